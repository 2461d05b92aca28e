/* References, differences, anchors and the alignment of two circles. */
#include "check.h"

enum { M = 600 };
static char design[M], other[M], clone[M];

static void references(circpm_options *options) {
    circpm_circle circles[] = {{other, M}, {design, M}};
    size_t count;
    circpm_references *set, *refused;
    circpm_placement placement;
    circpm_shared_start start;
    circpm_diff *diff, *none;
    const circpm_difference *rows;
    /* The design without 200..240, cut open at 100, on the other strand. */
    memcpy(clone, design, 200), memcpy(clone + 200, design + 240, M - 240);
    OK(circpm_turn(clone, M - 40, 100, CIRCPM_STRAND_REVERSE));
    OK(circpm_references_new(circles, 2, options, &set));

    OK(circpm_references_place(set, clone, M - 40, UINT64_MAX, &placement));
    CHECK(placement.reference == 1 && placement.strand == CIRCPM_STRAND_REVERSE && placement.rotation == 100);
    CHECK(placement.distance == 40 && placement.is_related);
    CHECK(circpm_references_place(set, clone, M - 40, 39, &placement) == CIRCPM_NOT_FOUND);
    OK(circpm_references_start_like(set, clone, M - 40, &start));
    CHECK(start.reference == 1 && start.strand == CIRCPM_STRAND_REVERSE && start.rotation == 100 && start.shared > 500);
    CHECK(circpm_references_start_like(set, NULL, 0, &start) == CIRCPM_NOT_FOUND);
    OK(circpm_references_diff(set, clone, M - 40, UINT64_MAX, &diff));
    none = diff;
    CHECK(circpm_references_diff(set, clone, M - 40, 39, &none) == CIRCPM_NOT_FOUND && none == NULL);

    FAILS(circpm_references_new(circles, 0, options, &refused), CIRCPM_ERR_ARGUMENT, "no reference");
    CHECK(refused == NULL);
    FAILS(circpm_references_new(NULL, 2, options, &refused), CIRCPM_ERR_ARGUMENT, "circles");
    FAILS(circpm_references_new(circles, 2, options, NULL), CIRCPM_ERR_ARGUMENT, "out");
    circles[1].len = 0;
    FAILS(circpm_references_new(circles, 2, options, &refused), CIRCPM_ERR_ARGUMENT, "reference 1 is empty");
    circles[0].letters = NULL;
    FAILS(circpm_references_new(circles, 1, options, &refused), CIRCPM_ERR_ARGUMENT, "is NULL");
    FAILS(circpm_references_place(NULL, clone, 9, 0, &placement), CIRCPM_ERR_ARGUMENT, "references");
    FAILS(circpm_references_place(set, NULL, 9, 0, &placement), CIRCPM_ERR_ARGUMENT, "circle");
    FAILS(circpm_references_place(set, clone, 9, 0, NULL), CIRCPM_ERR_ARGUMENT, "out");
    FAILS(circpm_references_start_like(NULL, clone, 9, &start), CIRCPM_ERR_ARGUMENT, "references");
    FAILS(circpm_references_start_like(set, NULL, 9, &start), CIRCPM_ERR_ARGUMENT, "circle");
    FAILS(circpm_references_start_like(set, clone, 9, NULL), CIRCPM_ERR_ARGUMENT, "out");
    FAILS(circpm_references_diff(NULL, clone, 9, 0, &none), CIRCPM_ERR_ARGUMENT, "references");
    FAILS(circpm_references_diff(set, NULL, 9, 0, &none), CIRCPM_ERR_ARGUMENT, "circle");
    FAILS(circpm_references_diff(set, clone, 9, 0, NULL), CIRCPM_ERR_ARGUMENT, "out");
    FAILS(circpm_diff_placement(NULL, &placement), CIRCPM_ERR_ARGUMENT, "diff");
    FAILS(circpm_diff_placement(diff, NULL), CIRCPM_ERR_ARGUMENT, "out");
    FAILS(circpm_diff_differences(NULL, &rows, &count), CIRCPM_ERR_ARGUMENT, "diff");
    FAILS(circpm_diff_differences(diff, NULL, &count), CIRCPM_ERR_ARGUMENT, "differences");
    FAILS(circpm_diff_differences(diff, &rows, NULL), CIRCPM_ERR_ARGUMENT, "count");
    FAILS(circpm_turn(clone, 9, 0, CIRCPM_STRAND_BOTH), CIRCPM_ERR_ARGUMENT, "strand");
    FAILS(circpm_turn(NULL, 9, 0, CIRCPM_STRAND_FORWARD), CIRCPM_ERR_ARGUMENT, "circle");
    circpm_references_free(set), circpm_references_free(NULL);

    OK(circpm_diff_placement(diff, &placement));
    OK(circpm_diff_differences(diff, &rows, &count));
    CHECK(placement.distance == 40 && count == 1 && rows->kind == CIRCPM_DIFFERENCE_DELETION);
    CHECK(rows->start <= 200 && rows->end == rows->start + 40 && rows->inserted_len == 0);
    CHECK(memcmp(rows->removed, design + rows->start, 40) == 0);
    circpm_diff_free(diff), circpm_diff_free(NULL);
}

static void anchors(circpm_options *options) {
    circpm_anchor given[] = {{LETTERS("GGGGGGGGGG"), 0, CIRCPM_ANCHOR_PLAIN},
                             {LETTERS("MSEKEIW"), 1, CIRCPM_ANCHOR_PROTEIN}};
    circpm_anchors *set, *refused;
    circpm_anchor_match found;
    OK(circpm_anchors_new(given, 2, options, &set));
    OK(circpm_anchors_find(set, LETTERS("AAAGAAATTTGGCCCCCCGTGTCGGAA"), &found));
    CHECK(found.anchor == 1 && found.rotation == 18 && found.strand == CIRCPM_STRAND_FORWARD);
    CHECK(found.distance == 1 && found.places == 1);
    CHECK(circpm_anchors_find(set, NULL, 0, &found) == CIRCPM_NOT_FOUND);

    FAILS(circpm_anchors_find(NULL, LETTERS("A"), &found), CIRCPM_ERR_ARGUMENT, "anchors");
    FAILS(circpm_anchors_find(set, LETTERS("A"), NULL), CIRCPM_ERR_ARGUMENT, "out");
    FAILS(circpm_anchors_find(set, NULL, 1, &found), CIRCPM_ERR_ARGUMENT, "circle");
    FAILS(circpm_anchors_new(NULL, 2, options, &refused), CIRCPM_ERR_ARGUMENT, "anchors");
    FAILS(circpm_anchors_new(given, 2, options, NULL), CIRCPM_ERR_ARGUMENT, "out");
    FAILS(circpm_anchors_new(given, 2, NULL, &refused), CIRCPM_ERR_ARGUMENT, "alphabet");
    CHECK(circpm_anchors_new(given, 0, options, &refused) == CIRCPM_ERR_ARGUMENT && refused == NULL);
    given[1].k = 7;
    FAILS(circpm_anchors_new(given, 2, options, &refused), CIRCPM_ERR_ARGUMENT, "anchor 1");
    given[0].kind = 2;
    FAILS(circpm_anchors_new(given, 1, options, &refused), CIRCPM_ERR_ARGUMENT, "kind");
    given[0].letters = NULL;
    FAILS(circpm_anchors_new(given, 1, options, &refused), CIRCPM_ERR_ARGUMENT, "an anchor is NULL");
    circpm_anchors_free(set), circpm_anchors_free(NULL);
}

static void alignment(void) {
    circpm_match match;
    char cigar[16];
    size_t needed;
#define PAIR LETTERS("CATTAGGAGATCC"), LETTERS("GATCCCATGA"), CIRCPM_METRIC_EDIT
    OK(circpm_cyclic_distance(PAIR, UINT64_MAX, NULL, &match));
    OK(circpm_cyclic_align(PAIR, &match, NULL, cigar, sizeof cigar, &needed));
    CHECK(strcmp(cigar, "8=3I2=") == 0 && needed == strlen(cigar) + 1);
    FAILS(circpm_cyclic_align(PAIR, &match, NULL, NULL, 0, &needed), CIRCPM_ERR_LIMIT, "capacity");
    FAILS(circpm_cyclic_align(PAIR, NULL, NULL, cigar, sizeof cigar, &needed), CIRCPM_ERR_ARGUMENT, "match");
    FAILS(circpm_cyclic_align(PAIR, &match, NULL, NULL, sizeof cigar, &needed), CIRCPM_ERR_ARGUMENT, "cigar");
    FAILS(circpm_cyclic_align(PAIR, &match, NULL, cigar, sizeof cigar, NULL), CIRCPM_ERR_ARGUMENT, "needed");
    FAILS(circpm_cyclic_align(NULL, 1, "A", 1, 0, &match, NULL, NULL, 0, &needed), CIRCPM_ERR_ARGUMENT, "a is NULL");
    FAILS(circpm_cyclic_align("A", 1, NULL, 1, 0, &match, NULL, NULL, 0, &needed), CIRCPM_ERR_ARGUMENT, "b is NULL");
    FAILS(circpm_cyclic_align("A", 1, "A", 1, 7, &match, NULL, NULL, 0, &needed), CIRCPM_ERR_ARGUMENT, "metric");
    match.distance--;
    FAILS(circpm_cyclic_align(PAIR, &match, NULL, cigar, sizeof cigar, &needed), CIRCPM_ERR_ARGUMENT, "distance");
    match.rotation = 13;
    FAILS(circpm_cyclic_align(PAIR, &match, NULL, cigar, sizeof cigar, &needed), CIRCPM_ERR_ARGUMENT, "rotation 13");
    match.strand = CIRCPM_STRAND_BOTH;
    FAILS(circpm_cyclic_align(PAIR, &match, NULL, cigar, sizeof cigar, &needed), CIRCPM_ERR_ARGUMENT, "strand");
}

static void linear_patterns_are_refused(circpm_options *options) {
    const circpm_circle circle = {design, M};
    const circpm_anchor anchor = {design, 30, 1, CIRCPM_ANCHOR_PLAIN};
    circpm_references *set;
    circpm_anchors *anchor_set;
    OK(circpm_options_set_linear_pattern(options, true));
    FAILS(circpm_references_new(&circle, 1, options, &set), CIRCPM_ERR_UNSUPPORTED, "linear");
    FAILS(circpm_anchors_new(&anchor, 1, options, &anchor_set), CIRCPM_ERR_UNSUPPORTED, "linear");
}

int main(void) {
    circpm_options *options;
    fill_with_bases(design, M, 1), fill_with_bases(other, M, 2);
    OK(circpm_options_new(&options));
    OK(circpm_options_set_alphabet(options, CIRCPM_ALPHABET_DNA));
    OK(circpm_options_set_strands(options, CIRCPM_STRAND_BOTH));
    references(options), anchors(options), alignment(), linear_patterns_are_refused(options);
    circpm_options_free(options);
    return 0;
}
