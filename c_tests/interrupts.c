/* The interrupt ends each kind of long call, and is not asked again once it has said so. */
#include "check.h"

enum { N = 600000 };
static char text[N];
static uint64_t table[N];
static int calls, stops;

static int interrupt(uint64_t done, uint64_t total, void *options) {
    CHECK(done <= total || total == 0);
    /* A running call has its own copy of the options. */
    if (stops) OK(circpm_options_set_interrupt(options, NULL, NULL));
    calls++;
    return stops;
}

static int go_on(const circpm_match *match, void *user) { return (void)match, (void)user, 0; }

#define STOPS(call)                                                                                                    \
    do {                                                                                                               \
        calls = 0, stops = 1;                                                                                          \
        CHECK((call) == CIRCPM_STOPPED && calls == 1);                                                                 \
        stops = 0;                                                                                                     \
        OK(circpm_options_set_interrupt(options, interrupt, options));                                                 \
    } while (0)

int main(void) {
    circpm_options *options;
    circpm_matcher *matcher;
    circpm_match match = {0, N, 0, 0, 0, CIRCPM_STRAND_FORWARD};
    circpm_substring substring;
    uint32_t strand;
    size_t size;
    char cigar[16];
    fill_with_bases(text, N, 1);
    OK(circpm_options_new(&options));
    OK(circpm_options_set_interrupt(options, interrupt, options));

    STOPS(circpm_matcher_new(text, N, CIRCPM_METRIC_EDIT, 1, options, &matcher));
    CHECK(matcher == NULL);
    OK(circpm_matcher_new(text, N, CIRCPM_METRIC_EDIT, 1, options, &matcher));
    STOPS(circpm_align(matcher, text, N, 0, &match, cigar, sizeof cigar, &size));
    STOPS(circpm_find_copies(matcher, text, N, CIRCPM_TEXT_CIRCULAR, go_on, NULL));
    OK(circpm_align(matcher, text, N, 0, &match, cigar, sizeof cigar, &size));
    circpm_matcher_free(matcher);

    STOPS(circpm_cyclic_distance(text, N, text, N, CIRCPM_METRIC_HAMMING, UINT64_MAX, options, &match));
    STOPS(circpm_mismatch_profile(text, 100, text, N, options, table, N));
    STOPS(circpm_prefix_match(text, 100, text, N / 4, 2, options, table, N));
    STOPS(circpm_common_substrings(text, 100, text + 100, N - 100, 0, options, &substring, 1));
    STOPS(circpm_least_rotation(text, N, options, table, &strand));
    STOPS(circpm_primitive_root_len(text, N, options, &size));
    circpm_options_free(options);
    return 0;
}
