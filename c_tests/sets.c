/* The calls on sets of circles, and their bad arguments. */
#include "check.h"

static const circpm_circle set[] = {{LETTERS("GATTACAGGCTC")}, {LETTERS("CCCCCCCCCCCC")}, {LETTERS("AGGCTCGATTTC")}};
static const circpm_max_distance one = {1, 0}, tenth = {10, 100}, whole = {100, 100};
static const uint32_t EDIT = CIRCPM_METRIC_EDIT;
static circpm_circle_pair found[9];
static uint64_t matrix[9], rotations[3];
static uint32_t strands[3];
static size_t count;

static int keep(const circpm_circle_pair *pair, void *stop) { return found[count++] = *pair, stop != NULL; }

static bool is(size_t at, uint64_t a, uint64_t b, uint64_t distance, uint64_t rotation) {
    const circpm_circle_pair want = {a, b, distance, rotation, CIRCPM_STRAND_FORWARD, 0};
    return memcmp(&found[at], &want, sizeof want) == 0;
}

static void answers(void) {
    OK(circpm_cyclic_distances(set, 3, NULL, CIRCPM_SAME_SET, EDIT, &tenth, NULL, keep, NULL));
    CHECK(count == 1 && is(0, 0, 2, 1, 6));
    count = 0;
    OK(circpm_cyclic_distances(set, 3, NULL, 0, EDIT, NULL, NULL, keep, NULL));
    OK(circpm_cyclic_distances(set, 3, set, 2, EDIT, NULL, NULL, keep, NULL));
    CHECK(count == 6 && is(4, 2, 0, 1, 6));
    count = 0;
    CHECK(circpm_cyclic_distances(set, 3, set, 3, EDIT, NULL, NULL, keep, &count) == CIRCPM_STOPPED && count == 1);

    circpm_list *list;
    const void *items;
    OK(circpm_list_new(&list));
    OK(circpm_nearest(set, 3, NULL, CIRCPM_SAME_SET, 1, EDIT, &one, NULL, circpm_list_add_circle_pair, list));
    OK(circpm_list_items(list, &items, &count));
    CHECK(count == 2);
    memcpy(found, items, 2 * sizeof *found);
    CHECK(is(0, 0, 2, 1, 6) && is(1, 2, 0, 1, 6));
    CHECK(circpm_list_add_circle_pair(found, NULL) != 0 && circpm_list_add_circle_pair(NULL, list) != 0);
    circpm_list_free(list);

    OK(circpm_distance_matrix(set, 3, NULL, CIRCPM_SAME_SET, CIRCPM_METRIC_HAMMING, NULL, matrix, 9));
    CHECK(memcmp(matrix, (uint64_t[]){0, 9, 1, 9, 0, 9, 1, 9, 0}, sizeof matrix) == 0);
    OK(circpm_cluster(set, 3, &one, NULL, found, 3));
    CHECK(is(0, 0, 0, 0, 0) && is(1, 1, 1, 0, 0) && is(2, 2, 0, 1, 6));
    OK(circpm_common_origin(set, 3, NULL, rotations, strands, 3));
    CHECK(strands[0] == CIRCPM_STRAND_FORWARD && strands[1] == 0 && (rotations[0] + 6) % 12 == rotations[2]);
    OK(circpm_cluster(NULL, 0, &one, NULL, NULL, 0));
    OK(circpm_common_origin(NULL, 0, NULL, NULL, NULL, 0));
}

static void bad_arguments(void) {
    const circpm_circle missing = {NULL, 1}, empty = {NULL, 0};
    const circpm_status ARGUMENT = CIRCPM_ERR_ARGUMENT, LIMIT = CIRCPM_ERR_LIMIT;
    FAILS(circpm_cyclic_distances(NULL, 1, set, 3, EDIT, NULL, NULL, keep, NULL), ARGUMENT, "a is NULL");
    FAILS(circpm_cyclic_distances(set, 3, NULL, 1, EDIT, NULL, NULL, keep, NULL), ARGUMENT, "b is NULL");
    FAILS(circpm_cyclic_distances(set, 3, &missing, 1, EDIT, NULL, NULL, keep, NULL), ARGUMENT, "a circle is NULL");
    FAILS(circpm_cyclic_distances(set, 3, set, 3, 7, NULL, NULL, keep, NULL), ARGUMENT, "metric");
    FAILS(circpm_cyclic_distances(set, 3, set, 3, EDIT, &whole, NULL, keep, NULL), ARGUMENT, "100/100");
    FAILS(circpm_cyclic_distances(set, 3, set, 3, EDIT, NULL, NULL, NULL, NULL), ARGUMENT, "report");
    FAILS(circpm_cyclic_distances(set, 3, set, CIRCPM_SAME_SET, EDIT, NULL, NULL, keep, NULL), LIMIT, "circles");
    FAILS(circpm_nearest(set, 3, set, 3, 0, EDIT, NULL, NULL, keep, NULL), ARGUMENT, "at least 1");
    FAILS(circpm_nearest(NULL, 1, set, 3, 1, EDIT, NULL, NULL, keep, NULL), ARGUMENT, "a is NULL");
    FAILS(circpm_nearest(set, 3, NULL, 1, 1, EDIT, NULL, NULL, keep, NULL), ARGUMENT, "b is NULL");
    FAILS(circpm_nearest(set, 3, set, 3, 1, 7, NULL, NULL, keep, NULL), ARGUMENT, "metric");
    FAILS(circpm_nearest(set, 3, set, 3, 1, EDIT, NULL, NULL, NULL, NULL), ARGUMENT, "report");
    FAILS(circpm_distance_matrix(NULL, 1, set, 3, EDIT, NULL, matrix, 9), ARGUMENT, "a is NULL");
    FAILS(circpm_distance_matrix(set, 3, NULL, 1, EDIT, NULL, matrix, 9), ARGUMENT, "b is NULL");
    FAILS(circpm_distance_matrix(set, 3, set, 3, 7, NULL, matrix, 9), ARGUMENT, "metric");
    FAILS(circpm_distance_matrix(set, 3, &empty, 1, CIRCPM_METRIC_HAMMING, NULL, matrix, 9), ARGUMENT, "0 and 12");
    FAILS(circpm_distance_matrix(set, 3, set, 3, EDIT, NULL, matrix, 8), LIMIT, "3 by 3");
    FAILS(circpm_distance_matrix(set, 3, set, 3, EDIT, NULL, NULL, 9), ARGUMENT, "out");
    FAILS(circpm_cluster(set, 3, NULL, NULL, found, 3), ARGUMENT, "greatest distance");
    FAILS(circpm_cluster(set, 3, &whole, NULL, found, 3), ARGUMENT, "100/100");
    FAILS(circpm_cluster(NULL, 3, &one, NULL, found, 3), ARGUMENT, "circles");
    FAILS(circpm_cluster(set, 3, &one, NULL, NULL, 3), ARGUMENT, "out");
    FAILS(circpm_cluster(set, 3, &one, NULL, found, 2), LIMIT, "2 entries");
    FAILS(circpm_common_origin(NULL, 3, NULL, rotations, strands, 3), ARGUMENT, "circles");
    FAILS(circpm_common_origin(set, 3, NULL, NULL, strands, 3), ARGUMENT, "rotations");
    FAILS(circpm_common_origin(set, 3, NULL, rotations, NULL, 3), ARGUMENT, "strands");
    FAILS(circpm_common_origin(set, 3, NULL, rotations, strands, 2), LIMIT, "2 entries");

    circpm_options *options;
    OK(circpm_options_new(&options));
    OK(circpm_options_set_strands(options, CIRCPM_STRAND_REVERSE));
    FAILS(circpm_cluster(set, 3, &one, options, found, 3), ARGUMENT, "alphabet");
    OK(circpm_options_set_alphabet(options, CIRCPM_ALPHABET_DNA));
    FAILS(circpm_common_origin(set, 3, options, rotations, strands, 3), CIRCPM_ERR_UNSUPPORTED, "reverse strand");
    OK(circpm_options_set_index_memory(options, 1000));
    FAILS(circpm_cluster(set, 3, &one, options, found, 3), CIRCPM_ERR_UNSUPPORTED, "index memory");
    circpm_options_free(options);
}

int main(void) {
    answers();
    bad_arguments();
}
