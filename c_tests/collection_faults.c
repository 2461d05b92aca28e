/* Fails each allocation of searches with long patterns, in borrowed packed letters and in a grammar. */
#include "faults.h"

static void count_both_ways(const circpm_collection *strings, circpm_fragment pattern, circpm_fragment whole) {
    for (uint32_t metric = CIRCPM_METRIC_HAMMING; metric <= CIRCPM_METRIC_EDIT; metric++)
        STEP_INTO(table[0], circpm_collection_count(strings, &pattern, &whole, metric, 1, table));
}

/* The bytes of `text`, or zeros, read as 2-bit letters. The pattern is a part of them, or has a code of its own. */
static void borrowed_packed(uint32_t variant) {
    static const uint8_t zeros[MOST];
    const uint8_t *bytes = variant == 0 ? (const uint8_t *)text : zeros;
    circpm_options *options = NULL;
    circpm_collection *strings = NULL;
    circpm_fragment pattern, whole;
    STEP(circpm_options_new(&options));
    STEP(circpm_options_set_engine(options, CIRCPM_ENGINE_WORST_CASE));
    STEP(circpm_collection_new(CIRCPM_COLLECTION_PACKED, options, &strings));
    STEP(circpm_collection_add_borrowed_packed(strings, bytes, 4 * n, 16 * n, LETTERS("ACGT"), &whole));
    STEP(circpm_collection_add_borrowed_packed(strings, bytes + 9, 4 * m, 16 * m, variant == 2 ? "NCGT" : "ACTG", 4, &pattern));
    count_both_ways(strings, pattern, whole);
    circpm_collection_free(strings), circpm_options_free(options);
}

/* Runs of ab that end in a flaw, too long to be spelled out. */
static void giant(uint32_t variant) {
    circpm_rule rules[41] = {{'a', 'b'}};
    circpm_collection *strings = NULL;
    circpm_fragment whole = {0, 0, 0};
    for (uint64_t i = 1; i < 41; i++) rules[i] = (circpm_rule){CIRCPM_FIRST_RULE + i - 1, i == 39 ? 'c' : CIRCPM_FIRST_RULE + i - 1};
    STEP(circpm_collection_new(CIRCPM_COLLECTION_GRAMMAR, NULL, &strings));
    STEP(circpm_collection_add_program(strings, rules, 41, &whole));
    count_both_ways(strings, (circpm_fragment){whole.string, m, whole.end / 2 + n + variant}, whole);
    circpm_collection_free(strings);
}

int main(void) {
    fill_inputs();
    fail_each_of(borrowed_packed, 3);
    fail_each_of(giant, 1);
    CHECK(survived > fixed_in_size);
    return 0;
}
