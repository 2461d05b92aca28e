/* Longest prefixes and longest common substrings. */
#include "check.h"

static void prefix_match(const circpm_options *linear) {
    const uint64_t want[10] = {2, 0, 0, 0, 0, 4, 2, 1, 1, 1};
    uint64_t out[10];
    OK(circpm_prefix_match(LETTERS("GATT"), LETTERS("GACT"), 1, NULL, out, 10));
    CHECK(memcmp(out, want, sizeof want) == 0);
    OK(circpm_prefix_match(LETTERS("GA"), NULL, 0, 3, NULL, out, 4));
    CHECK(out[0] == 0 && out[1] == 1 && out[2] == 2 && out[3] == 2);

    FAILS(circpm_prefix_match(LETTERS("GATT"), LETTERS("GACT"), 1, NULL, out, 9), CIRCPM_ERR_LIMIT, "10");
    FAILS(circpm_prefix_match(LETTERS("GATT"), LETTERS("GACT"), SIZE_MAX, NULL, out, 10), CIRCPM_ERR_LIMIT, "output");
    FAILS(circpm_prefix_match(NULL, 0, LETTERS("GACT"), 1, NULL, out, 10), CIRCPM_ERR_ARGUMENT, "empty");
    FAILS(circpm_prefix_match(NULL, 4, LETTERS("GACT"), 1, NULL, out, 10), CIRCPM_ERR_ARGUMENT, "pattern");
    FAILS(circpm_prefix_match(LETTERS("GATT"), NULL, 4, 1, NULL, out, 10), CIRCPM_ERR_ARGUMENT, "text");
    FAILS(circpm_prefix_match(LETTERS("GATT"), LETTERS("GACT"), 1, NULL, NULL, 10), CIRCPM_ERR_ARGUMENT, "out");
    FAILS(circpm_prefix_match(LETTERS("GATT"), LETTERS("GACT"), 1, linear, out, 10), CIRCPM_ERR_UNSUPPORTED, "linear");
}

static void common_substrings(const circpm_options *linear) {
    const circpm_substring want[2] = {{0, 4, 2, 6}, {0, 7, 2, 8}};
    circpm_substring out[2];
    OK(circpm_common_substrings(LETTERS("GATTACA"), LETTERS("xxGATTCAxx"), 1, NULL, out, 2));
    CHECK(memcmp(out, want, sizeof want) == 0);
    OK(circpm_common_substrings(NULL, 0, LETTERS("GA"), 1, NULL, out, 2));
    CHECK(out[0].a_end == 0 && out[1].a_end == 0);
    OK(circpm_common_substrings(LETTERS("GAT"), NULL, 0, 1, NULL, out, 2));
    CHECK(out[0].a_end == out[0].a_start && out[1].a_end == out[1].a_start + 1 && out[1].b_end == 0);

    FAILS(circpm_common_substrings(LETTERS("GA"), LETTERS("GA"), 2, NULL, out, 2), CIRCPM_ERR_LIMIT, "output");
    FAILS(circpm_common_substrings(LETTERS("GA"), LETTERS("GA"), SIZE_MAX, NULL, out, 2), CIRCPM_ERR_LIMIT, "output");
    FAILS(circpm_common_substrings(NULL, 2, LETTERS("GA"), 1, NULL, out, 2), CIRCPM_ERR_ARGUMENT, "a is NULL");
    FAILS(circpm_common_substrings(LETTERS("GA"), NULL, 2, 1, NULL, out, 2), CIRCPM_ERR_ARGUMENT, "b is NULL");
    FAILS(circpm_common_substrings(LETTERS("GA"), LETTERS("GA"), 1, NULL, NULL, 2), CIRCPM_ERR_ARGUMENT, "out");
    FAILS(circpm_common_substrings(LETTERS("GA"), LETTERS("GA"), 1, linear, out, 2), CIRCPM_ERR_UNSUPPORTED, "linear");
}

int main(void) {
    circpm_options *linear;
    OK(circpm_options_new(&linear));
    OK(circpm_options_set_linear_pattern(linear, true));
    prefix_match(linear);
    common_substrings(linear);
    circpm_options_free(linear);
    return 0;
}
