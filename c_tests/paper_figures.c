/* The examples of the paper's first two figures. */
#include "check.h"

static int mark(const circpm_range *range, void *starts) {
    for (uint64_t start = range->first; start <= range->last; start++) *(uint32_t *)starts |= 1u << start;
    return 0;
}

/* The starts within 2 errors, as bits. */
static uint32_t starts_of(const char *pattern, const char *text, uint32_t metric) {
    circpm_matcher *matcher;
    uint32_t starts = 0;
    OK(circpm_matcher_new(pattern, strlen(pattern), metric, 2, NULL, &matcher));
    OK(circpm_find_starts(matcher, text, strlen(text), 0, mark, &starts));
    circpm_matcher_free(matcher);
    return starts;
}

int main(void) {
    CHECK(starts_of("abcbbbb", "aaccbcbbabbb", CIRCPM_METRIC_HAMMING) & 1u << 4);
    CHECK(starts_of("abcbbbb", "aacbbcbacbcb", CIRCPM_METRIC_EDIT) & 1u << 3);
    CHECK(!(starts_of("abcbbbb", "aacbbcbacbcb", CIRCPM_METRIC_HAMMING) & 1u << 3));

    const uint32_t pair_match = 1u << 2 | 1u << 4 | 1u << 5;
    CHECK((starts_of("abcabac", "cabbabbcadcaa", CIRCPM_METRIC_HAMMING) & pair_match) == pair_match);
    return 0;
}
