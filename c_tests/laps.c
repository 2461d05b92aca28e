/* Trimming, consensus and tiling. */
#include <math.h>

#include "check.h"

enum { M = 100, N = 350 };
static char record[N], unit[N];

static void trim(circpm_options *both) {
    const double rate = CIRCPM_DEFAULT_MAX_ERROR_RATE;
    circpm_lap lap;
    OK(circpm_trim(record, N, CIRCPM_DEFAULT_MIN_OVERLAP, rate, NULL, &lap));
    CHECK(lap.end - lap.start == M && lap.laps == 3.5 && lap.overlap == N - M && lap.errors == 2);
    CHECK(circpm_trim(record, 2 * M, 20, 0, NULL, &lap) == CIRCPM_NOT_FOUND);
    CHECK(circpm_trim(record, M + 19, 20, rate, NULL, &lap) == CIRCPM_NOT_FOUND);
    CHECK(circpm_trim(NULL, 0, 20, rate, NULL, &lap) == CIRCPM_NOT_FOUND);

    FAILS(circpm_trim(NULL, 1, 20, rate, NULL, &lap), CIRCPM_ERR_ARGUMENT, "record");
    FAILS(circpm_trim(record, N, 20, rate, NULL, NULL), CIRCPM_ERR_ARGUMENT, "out");
    FAILS(circpm_trim(record, N, 0, rate, NULL, &lap), CIRCPM_ERR_ARGUMENT, "overlap");
    FAILS(circpm_trim(record, N, 20, NAN, NULL, &lap), CIRCPM_ERR_ARGUMENT, "NaN");
    FAILS(circpm_trim(record, N, 20, 0.31, NULL, &lap), CIRCPM_ERR_ARGUMENT, "0.31");
    FAILS(circpm_trim(record, N, 20, rate, both, &lap), CIRCPM_ERR_UNSUPPORTED, "strand");
}

static void consensus(circpm_options *both) {
    const double copies = CIRCPM_DEFAULT_MIN_COPIES;
    circpm_repeat found;
    OK(circpm_consensus(record, N, NULL, 0, CIRCPM_DEFAULT_MIN_UNIT, copies, NULL, unit, M, &found));
    CHECK(found.unit_len == M && found.start == 0 && found.end == N && found.copies == 3.5 && found.errors == 1);
    CHECK(found.strand == CIRCPM_STRAND_FORWARD && memcmp(unit, record, M) == 0);
    OK(circpm_consensus(record, N, record + 210, M, 30, copies, both, unit, N, &found));
    CHECK(found.unit_len == M && memcmp(unit, record + 10, M) == 0);
    CHECK(circpm_consensus(record, N, NULL, 0, 30, 4, NULL, unit, N, &found) == CIRCPM_NOT_FOUND);
    CHECK(circpm_consensus(NULL, 0, NULL, 0, 30, copies, NULL, NULL, 0, &found) == CIRCPM_NOT_FOUND);

    found.unit_len = 0;
    FAILS(circpm_consensus(record, N, NULL, 0, 30, copies, NULL, NULL, 0, &found), CIRCPM_ERR_LIMIT, "capacity");
    CHECK(found.unit_len == M);
    FAILS(circpm_consensus(NULL, 1, NULL, 0, 30, copies, NULL, unit, N, &found), CIRCPM_ERR_ARGUMENT, "read");
    FAILS(circpm_consensus(record, N, NULL, 1, 30, copies, NULL, unit, N, &found), CIRCPM_ERR_ARGUMENT, "template");
    FAILS(circpm_consensus(record, N, record, 9, 30, copies, NULL, unit, N, &found), CIRCPM_ERR_ARGUMENT, "template");
    FAILS(circpm_consensus(record, N, NULL, 0, 9, copies, NULL, unit, N, &found), CIRCPM_ERR_ARGUMENT, "unit");
    FAILS(circpm_consensus(record, N, NULL, 0, 30, NAN, NULL, unit, N, &found), CIRCPM_ERR_ARGUMENT, "copies");
    FAILS(circpm_consensus(record, N, NULL, 0, 30, copies, NULL, NULL, N, &found), CIRCPM_ERR_ARGUMENT, "unit");
    FAILS(circpm_consensus(record, N, NULL, 0, 30, copies, NULL, unit, N, NULL), CIRCPM_ERR_ARGUMENT, "out");
    FAILS(circpm_consensus(record, N, NULL, 0, 30, copies, both, unit, N, &found), CIRCPM_ERR_UNSUPPORTED, "strand");
}

/* Adds the tile's pattern to a string, and stops after the third. */
static int spell(const circpm_match *tile, void *word) {
    strcat(word, tile->pattern ? "b" : "a");
    return strlen(word) == 3;
}

static void tiling(void) {
    const circpm_pattern monomers[] = {{LETTERS("GATTACA"), 2}, {LETTERS("GATCCCA"), 2}};
    circpm_matcher *matcher;
    char word[8] = "";
    OK(circpm_matcher_new_many(monomers, 2, CIRCPM_METRIC_EDIT, NULL, &matcher));
    OK(circpm_find_tiling(matcher, LETTERS("GATCCCAGATTACA"), 0, spell, word));
    CHECK(strcmp(word, "ba") == 0);
    CHECK(circpm_find_tiling(matcher, LETTERS("GATTACAGATTACA"), CIRCPM_TEXT_CIRCULAR, spell, word) == CIRCPM_STOPPED);
    CHECK(strcmp(word, "baa") == 0);
    FAILS(circpm_find_tiling(NULL, LETTERS("A"), 0, spell, word), CIRCPM_ERR_ARGUMENT, "matcher");
    FAILS(circpm_find_tiling(matcher, NULL, 1, 0, spell, word), CIRCPM_ERR_ARGUMENT, "text");
    FAILS(circpm_find_tiling(matcher, LETTERS("A"), 64, spell, word), CIRCPM_ERR_ARGUMENT, "flags");
    FAILS(circpm_find_tiling(matcher, LETTERS("A"), 0, NULL, word), CIRCPM_ERR_ARGUMENT, "report");
    circpm_matcher_free(matcher);
}

int main(void) {
    circpm_options *both;
    fill_with_bases(record, M, 1);
    for (size_t i = M; i < N; i++) record[i] = record[i - M];
    record[170] = 'N';
    OK(circpm_options_new(&both));
    OK(circpm_options_set_alphabet(both, CIRCPM_ALPHABET_DNA));
    OK(circpm_options_set_strands(both, CIRCPM_STRAND_BOTH));
    trim(both), consensus(both), tiling();
    circpm_options_free(both);
    return 0;
}
