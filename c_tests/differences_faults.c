/* Each allocation of references, differences, anchors and the cyclic alignment fails in turn. */
#include "faults.h"

static char circle[MOST];

/* The first n letters of the text with a stretch replaced and a stretch deleted, and turned. */
static size_t edited(void) {
    memcpy(circle, text, n - 30), memcpy(circle + 100, text + 5000, 40), memcpy(circle + 300, text + 330, n - 330);
    OK(circpm_turn(circle, n - 30, m, CIRCPM_STRAND_REVERSE));
    return n - 30;
}

static circpm_options *both_strands(void) {
    circpm_options *options = dna_options(CIRCPM_ENGINE_AUTO);
    STEP(circpm_options_set_strands(options, CIRCPM_STRAND_BOTH));
    return options;
}

static void mix_rows(const circpm_diff *diff) {
    const circpm_difference *rows;
    size_t count;
    OK(circpm_diff_differences(diff, &rows, &count));
    CHECK(count > 0);
    for (size_t i = 0; i < count; i++) mix(&rows[i].start, 16), mix(rows[i].inserted, rows[i].inserted_len);
}

static void references(uint32_t variant) {
    const circpm_circle circles[] = {{repeat, m}, {text, n}};
    const size_t len = edited();
    circpm_options *options = both_strands();
    circpm_references *set = NULL;
    circpm_placement placement;
    circpm_shared_start start;
    circpm_diff *diff = NULL;
    (void)variant;
    STEP(circpm_references_new(circles, 2, options, &set));
    STEP_INTO(placement.rotation, circpm_references_place(set, circle, len, 100, &placement));
    STEP_THEN(circpm_references_diff(set, circle, len, UINT64_MAX, &diff), mix_rows(diff));
    STEP_INTO(start, circpm_references_start_like(set, circle, len, &start));
    circpm_diff_free(diff), circpm_references_free(set), circpm_options_free(options);
}

static void anchors(uint32_t variant) {
    const circpm_anchor given[] = {{LETTERS("MSEKEIW"), 0, CIRCPM_ANCHOR_PROTEIN},
                                   {text + 20, 40, 2, CIRCPM_ANCHOR_PLAIN}};
    const size_t len = edited();
    circpm_options *options = both_strands();
    circpm_anchors *set = NULL;
    circpm_anchor_match found;
    memcpy(circle + m, "ATGTCGGAAAAAGAAATTTGG", 21);
    STEP(circpm_anchors_new(&given[variant], 1, options, &set));
    STEP_INTO(found, circpm_anchors_find(set, circle, len, &found));
    circpm_anchors_free(set), circpm_options_free(options);
}

static void alignment(uint32_t variant) {
    char *cigar = (char *)table;
    const size_t len = edited();
    circpm_options *options = both_strands();
    circpm_match match;
    size_t needed;
    (void)variant;
    STEP(circpm_cyclic_distance(text, n, circle, len, CIRCPM_METRIC_EDIT, UINT64_MAX, options, &match));
    STEP_THEN(circpm_cyclic_align(text, n, circle, len, CIRCPM_METRIC_EDIT, &match, options,
                                  cigar, sizeof table, &needed),
              mix(cigar, needed));
    circpm_options_free(options);
}

int main(void) {
    fill_inputs();
    fail_each_of(references, 1);
    fail_each_of(anchors, 2);
    fail_each_of(alignment, 1);
    CHECK(survived > fixed_in_size);
    return 0;
}
