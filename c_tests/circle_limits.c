/* One step past each limit of the calls on whole circles comes a refusal, within 256 MB and 10 s of CPU time. The
 * arrays are far shorter than they are said to be, so it must come before they are read. */
#include "caps.h"

enum { TOO_LONG = (1 << 27) + 1, TOO_MANY = (1 << 24) + 1, TOO_MANY_CIRCLES = (1 << 26) + 1, TOO_WIDE = (1 << 20) + 1 };
static const char letters[] = "GATTACAGGCTC";
static const uint32_t EDIT = CIRCPM_METRIC_EDIT;

/* The message names the number that is too large. */
static bool is_refused(circpm_status status, size_t number) {
    char digits[24];
    snprintf(digits, sizeof digits, "%zu", number);
    return status == CIRCPM_ERR_LIMIT && strstr(circpm_last_error(), digits) != NULL;
}
#define REFUSES(call, number) CHECK(is_refused(call, number))

static int go_on(const circpm_circle_pair *pair, void *user) { return (void)pair, (void)user, 0; }

static void references(void) {
    const circpm_circle circle = {letters, 12}, long_circle = {letters, TOO_LONG};
    const circpm_match match = {0, 12, 0, 0, 0, CIRCPM_STRAND_FORWARD};
    circpm_references *set;
    circpm_placement placement;
    circpm_shared_start start;
    circpm_diff *diff;
    size_t needed;
    REFUSES(circpm_references_new(&circle, TOO_MANY, NULL, &set), TOO_MANY);
    REFUSES(circpm_references_new(&long_circle, 1, NULL, &set), TOO_LONG);
    OK(circpm_references_new(&circle, 1, NULL, &set));
    REFUSES(circpm_references_place(set, letters, TOO_LONG, 0, &placement), TOO_LONG);
    REFUSES(circpm_references_start_like(set, letters, TOO_LONG, &start), TOO_LONG);
    REFUSES(circpm_references_diff(set, letters, TOO_LONG, 0, &diff), TOO_LONG);
    circpm_references_free(set);
    REFUSES(circpm_cyclic_align(letters, TOO_LONG, letters, 12, EDIT, &match, NULL, NULL, 0, &needed), TOO_LONG);
    REFUSES(circpm_cyclic_align(letters, 12, letters, TOO_LONG, EDIT, &match, NULL, NULL, 0, &needed), TOO_LONG);
}

static void anchors(void) {
    const circpm_anchor given[] = {{letters, 12, 0, CIRCPM_ANCHOR_PLAIN},
                                   {letters, TOO_LONG - 12, 0, CIRCPM_ANCHOR_PLAIN}};
    circpm_anchors *set;
    REFUSES(circpm_anchors_new(given, TOO_MANY, NULL, &set), TOO_MANY);
    REFUSES(circpm_anchors_new(given, 2, NULL, &set), TOO_LONG);
    REFUSES(circpm_anchors_new(&(circpm_anchor){letters, TOO_LONG - 1, TOO_WIDE, CIRCPM_ANCHOR_PLAIN}, 1, NULL, &set),
            TOO_WIDE);
}

static void laps(void) {
    circpm_lap lap;
    circpm_repeat repeat;
    REFUSES(circpm_consensus(letters, TOO_LONG, NULL, 0, 30, 2, NULL, NULL, 0, &repeat), TOO_LONG);
    REFUSES(circpm_consensus(letters, 12, letters, TOO_LONG, 30, 2, NULL, NULL, 0, &repeat), TOO_LONG);
    /* Only memory limits a record. */
    CHECK(circpm_trim(letters, (size_t)1 << 30, 20, 0.1, NULL, &lap) == CIRCPM_ERR_MEMORY);
}

static void sets(const circpm_circle *set, size_t count, size_t too_large) {
    const circpm_circle small = {letters, 12};
    const circpm_max_distance one = {1, 0};
    circpm_circle_pair member;
    uint64_t number;
    uint32_t strand;
    REFUSES(circpm_cyclic_distances(set, count, &small, 1, EDIT, NULL, NULL, go_on, NULL), too_large);
    REFUSES(circpm_cyclic_distances(&small, 1, set, count, EDIT, NULL, NULL, go_on, NULL), too_large);
    REFUSES(circpm_nearest(&small, 1, set, count, 1, EDIT, NULL, NULL, go_on, NULL), too_large);
    REFUSES(circpm_distance_matrix(&small, 1, set, count, EDIT, NULL, &number, count), too_large);
    REFUSES(circpm_cluster(set, count, &one, NULL, &member, count), too_large);
    REFUSES(circpm_common_origin(set, count, NULL, &number, &strand, count), too_large);
}

static void borrowed_packed(void) {
    const uint8_t *const bytes = (const uint8_t *)letters;
    circpm_collection *strings;
    circpm_fragment out;
    OK(circpm_collection_new(CIRCPM_COLLECTION_PACKED, NULL, &strings));
    if (sizeof(size_t) == 8) {
        const size_t len = SIZE_MAX / 4 + 2;
        REFUSES(circpm_collection_add_borrowed_packed(strings, bytes, len / 8 + 1, len, LETTERS("01"), &out), len);
    }
    circpm_collection_free(strings);
}

int main(void) {
    cap_memory_and_time();
    references(), anchors(), laps(), borrowed_packed();
    sets(&(circpm_circle){letters, 12}, TOO_MANY_CIRCLES, TOO_MANY_CIRCLES);
    sets(&(circpm_circle){letters, TOO_LONG}, 1, TOO_LONG);
    return 0;
}
