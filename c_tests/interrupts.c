/* The interrupt ends each kind of long call, and is not asked again once it has said so. */
#include "check.h"

enum { N = 600000 };
static char text[N];
static uint64_t table[N];
static circpm_options *options;
static int calls, stops;

static int interrupt(uint64_t done, uint64_t total, void *user) {
    CHECK(done <= total || total == 0);
    /* A running call has its own copy of the options. */
    if (stops) OK(circpm_options_set_interrupt(user, NULL, NULL));
    calls++;
    return stops;
}

static int go_on(const circpm_match *match, void *user) { return (void)match, (void)user, 0; }
static int next_pair(const circpm_circle_pair *pair, void *user) { return (void)pair, (void)user, 0; }

#define STOPS(call)                                                                                                    \
    do {                                                                                                               \
        calls = 0, stops = 1;                                                                                          \
        CHECK((call) == CIRCPM_STOPPED && calls == 1);                                                                 \
        stops = 0;                                                                                                     \
        OK(circpm_options_set_interrupt(options, interrupt, options));                                                 \
    } while (0)

static void turns(void) {
    const circpm_match same = {0, N, 0, 0, 0, CIRCPM_STRAND_FORWARD};
    circpm_references *references;
    circpm_anchors *anchors;
    circpm_placement placement;
    circpm_shared_start start;
    circpm_anchor_match found;
    circpm_diff *diff;
    size_t needed;
    char cigar[16];
    STOPS(circpm_references_new(&(circpm_circle){text, N}, 1, options, &references));
    STOPS(circpm_anchors_new(&(circpm_anchor){text, N, 1, CIRCPM_ANCHOR_PLAIN}, 1, options, &anchors));
    CHECK(references == NULL && anchors == NULL);
    OK(circpm_references_new(&(circpm_circle){text, 600}, 1, options, &references));
    OK(circpm_anchors_new(&(circpm_anchor){text, 30, 1, CIRCPM_ANCHOR_PLAIN}, 1, options, &anchors));
    STOPS(circpm_references_place(references, text, N, UINT64_MAX, &placement));
    STOPS(circpm_references_start_like(references, text, N, &start));
    STOPS(circpm_references_diff(references, text, N, UINT64_MAX, &diff));
    CHECK(diff == NULL);
    STOPS(circpm_anchors_find(anchors, text, N, &found));
    STOPS(circpm_cyclic_align(text, N, text, N, CIRCPM_METRIC_EDIT, &same, options, cigar, sizeof cigar, &needed));
    circpm_references_free(references), circpm_anchors_free(anchors);
}

static void laps(void) {
    circpm_lap lap;
    circpm_repeat repeat;
    STOPS(circpm_trim(text, N, 20, 0.1, options, &lap));
    STOPS(circpm_consensus(text, N, NULL, 0, 30, 2, options, (char *)table, N, &repeat));
    STOPS(circpm_consensus(text, N, text, 100, 30, 2, options, (char *)table, N, &repeat));
}

static void sets(void) {
    enum { COUNT = 300, LEN = N / COUNT };
    static circpm_circle set[COUNT];
    static circpm_circle_pair members[COUNT];
    static uint32_t strands[COUNT];
    const circpm_max_distance max = {5, 100};
    const uint32_t edit = CIRCPM_METRIC_EDIT;
    for (size_t i = 0; i < COUNT; i++) set[i] = (circpm_circle){text + i * LEN, LEN};
    STOPS(circpm_cyclic_distances(set, COUNT, set, COUNT, edit, &max, options, next_pair, NULL));
    STOPS(circpm_nearest(set, COUNT, set, COUNT, 2, edit, NULL, options, next_pair, NULL));
    STOPS(circpm_distance_matrix(set, COUNT, set, COUNT, edit, options, table, N));
    STOPS(circpm_cluster(set, COUNT, &max, options, members, COUNT));
    STOPS(circpm_common_origin(set, COUNT, options, table, strands, COUNT));
}

int main(void) {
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
    STOPS(circpm_find_tiling(matcher, text, N, 0, go_on, NULL));
    OK(circpm_align(matcher, text, N, 0, &match, cigar, sizeof cigar, &size));
    circpm_matcher_free(matcher);

    STOPS(circpm_cyclic_distance(text, N, text, N, CIRCPM_METRIC_HAMMING, UINT64_MAX, options, &match));
    STOPS(circpm_mismatch_profile(text, 100, text, N, options, table, N));
    STOPS(circpm_prefix_match(text, 100, text, N / 4, 2, options, table, N));
    STOPS(circpm_common_substrings(text, 100, text + 100, N - 100, 0, options, &substring, 1));
    STOPS(circpm_least_rotation(text, N, options, table, &strand));
    STOPS(circpm_primitive_root_len(text, N, options, &size));
    turns(), laps(), sets();
    OK(circpm_options_set_threads(options, 2));
    sets();
    circpm_options_free(options);
    return 0;
}
