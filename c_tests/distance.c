/* The cyclic distance. */
#include "check.h"

static circpm_match found;

static circpm_status edits(const char *a, const char *b, uint64_t bound, const circpm_options *options) {
    return circpm_cyclic_distance(a, strlen(a), b, strlen(b), CIRCPM_METRIC_EDIT, bound, options, &found);
}

static void short_circles(circpm_options *options) {
    OK(edits("GATTACA", "ACAGAT", UINT64_MAX, NULL));
    CHECK(found.distance == 1 && found.rotation == 3 && found.strand == CIRCPM_STRAND_FORWARD);
    CHECK(found.start == 0 && found.end == 6 && found.pattern == 0);
    OK(edits("GATTACA", "ACAGAT", 1, NULL));
    CHECK(edits("GATTACA", "ACAGAT", 0, NULL) == CIRCPM_NOT_FOUND);
    OK(circpm_cyclic_distance(NULL, 0, LETTERS("ACG"), CIRCPM_METRIC_EDIT, UINT64_MAX, NULL, &found));
    CHECK(found.distance == 3 && found.rotation == 0);
    OK(circpm_cyclic_distance(LETTERS("GATTACA"), LETTERS("ACAGATC"), CIRCPM_METRIC_HAMMING, 1, NULL, &found));
    CHECK(found.distance == 1 && found.rotation == 4);

    OK(circpm_options_set_alphabet(options, CIRCPM_ALPHABET_IUPAC));
    OK(circpm_options_set_strands(options, CIRCPM_STRAND_BOTH));
    OK(edits("GATNACA", "aaucugu", 0, options));
    CHECK(found.rotation == 4 && found.strand == CIRCPM_STRAND_REVERSE);
    CHECK(edits("aaucugu", "GATNACA", 0, options) == CIRCPM_NOT_FOUND);
    OK(circpm_options_set_linear_pattern(options, true));
    OK(edits("GATTACA", "ATTACAG", UINT64_MAX, options));
    CHECK(found.distance == 2 && found.rotation == 0);
}

static void long_circles(void) {
    enum { LEN = 20000, TURN = 7001, FLAWS = 40 };
    static char a[LEN + 1], b[LEN + 1];
    fill_with_bases(a, LEN, 1);
    for (size_t i = 0; i < LEN; i++) b[i] = i % (LEN / FLAWS) == 99 ? 'x' : a[(i + TURN) % LEN];
    for (uint32_t metric = CIRCPM_METRIC_HAMMING; metric <= CIRCPM_METRIC_EDIT; metric++) {
        OK(circpm_cyclic_distance(a, LEN, b, LEN, metric, UINT64_MAX, NULL, &found));
        CHECK(found.distance == FLAWS && found.rotation == TURN);
        CHECK(circpm_cyclic_distance(a, LEN, b, LEN, metric, FLAWS - 1, NULL, &found) == CIRCPM_NOT_FOUND);
    }
}

static void bad_arguments(circpm_options *options) {
    const uint32_t edit = CIRCPM_METRIC_EDIT, hamming = CIRCPM_METRIC_HAMMING;
    FAILS(circpm_cyclic_distance(NULL, 1, LETTERS("A"), edit, 9, NULL, &found), CIRCPM_ERR_ARGUMENT, "a is NULL");
    FAILS(circpm_cyclic_distance(LETTERS("A"), NULL, 1, edit, 9, NULL, &found), CIRCPM_ERR_ARGUMENT, "b is NULL");
    FAILS(circpm_cyclic_distance(LETTERS("A"), LETTERS("A"), edit, 9, NULL, NULL), CIRCPM_ERR_ARGUMENT, "out");
    FAILS(circpm_cyclic_distance(LETTERS("A"), LETTERS("A"), 7, 9, NULL, &found), CIRCPM_ERR_ARGUMENT, "metric");
    FAILS(circpm_cyclic_distance(LETTERS("A"), LETTERS("AC"), hamming, 9, NULL, &found), CIRCPM_ERR_ARGUMENT, "1 and 2");
    OK(circpm_options_set_engine(options, CIRCPM_ENGINE_WORST_CASE));
    OK(edits("A", "A", 9, options));
    OK(circpm_options_set_threads(options, 2));
    FAILS(edits("A", "A", 9, options), CIRCPM_ERR_UNSUPPORTED, "thread");
    OK(circpm_options_set_alphabet(options, CIRCPM_ALPHABET_BYTES));
    FAILS(edits("A", "A", 9, options), CIRCPM_ERR_ARGUMENT, "strands");
}

int main(void) {
    circpm_options *options;
    OK(circpm_options_new(&options));
    short_circles(options);
    long_circles();
    bad_arguments(options);
    circpm_options_free(options);
    return 0;
}
