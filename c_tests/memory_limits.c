/* How much memory packed strings, deep grammars and streams take at their peak. */
#include "allocator.h"
#include "check.h"

/* Long enough to dwarf the megabyte that scanning one block of a repeat takes. */
enum { N = 7000000, RULES = 1000000 };
static char letters[N];
static circpm_rule rules[RULES];

static bool fails(size_t size) { return (void)size, false; }

static long peak_of(void (*work)(void)) {
    const long before = peak_bytes = live_bytes;
    work();
    return peak_bytes - before;
}

static void search_packed(void) {
    circpm_collection *strings;
    circpm_fragment text;
    uint64_t count;
    OK(circpm_collection_new(CIRCPM_COLLECTION_PACKED, NULL, &strings));
    OK(circpm_collection_add(strings, letters, N, &text));
    for (uint64_t m = 100; m < N; m *= 14000) {
        OK(circpm_collection_count(strings, &(circpm_fragment){text.string, 5, 5 + m}, &text, CIRCPM_METRIC_HAMMING, 3,
                                   &count));
        CHECK(count > 0);
    }
    circpm_collection_free(strings);
}

static void find_own_part_and_free(circpm_collection *strings, circpm_fragment text) {
    uint64_t start;
    OK(circpm_collection_find_any(strings, &(circpm_fragment){text.string, 700500, 700540}, &text,
                                  CIRCPM_METRIC_HAMMING, 0, &start));
    CHECK(start / 1000 == 700);
    circpm_collection_free(strings);
}

static void load_a_chain_of_rules(void) {
    circpm_collection *strings;
    circpm_fragment text;
    for (uint64_t i = 0; i < RULES; i++) rules[i] = (circpm_rule){CIRCPM_FIRST_RULE + i - 1, letters[i]};
    OK(circpm_collection_new(CIRCPM_COLLECTION_GRAMMAR, NULL, &strings));
    OK(circpm_collection_add_program(strings, rules, RULES, &text));
    find_own_part_and_free(strings, text);
}

static void prepend_letter_by_letter(void) {
    circpm_collection *strings;
    circpm_fragment source;
    OK(circpm_collection_new(CIRCPM_COLLECTION_GRAMMAR, NULL, &strings));
    OK(circpm_collection_add(strings, letters, RULES, &source));
    circpm_fragment text = {source.string, 0, 0};
    for (uint64_t at = RULES; at > 0; at--)
        OK(circpm_collection_concat(strings, &(circpm_fragment){source.string, at - 1, at}, &text, &text));
    find_own_part_and_free(strings, text);
}

static int count_locus(const circpm_locus *locus, void *loci) { return (void)locus, ++*(int *)loci, 0; }

static void stream_70_megabases(void) {
    circpm_matcher *matcher;
    circpm_stream *stream;
    int loci = 0;
    OK(circpm_matcher_new(letters + 5000, 1000, CIRCPM_METRIC_EDIT, 10, NULL, &matcher));
    OK(circpm_stream_loci(matcher, count_locus, &loci, &stream));
    for (size_t at = 0; at < 10 * N; at += 1000) OK(circpm_stream_feed(stream, letters + at % N, 1000));
    OK(circpm_stream_finish(stream));
    CHECK(loci == 10);
    circpm_stream_free(stream), circpm_matcher_free(matcher);
}

int main(void) {
    fill_with_bases(letters, N, 2);
    CHECK(peak_of(stream_70_megabases) <= 1 << 20);
    CHECK(peak_of(load_a_chain_of_rules) <= 128 << 20);
    CHECK(peak_of(prepend_letter_by_letter) <= 128 << 20);
    const long random = peak_of(search_packed);
    for (size_t i = 0; i < N; i++) letters[i] = "ACGTTGA"[i % 7];
    const long repeat = peak_of(search_packed);
    printf("packed: %.2f bytes a base if random, %.2f for a repeat\n", (double)random / N, (double)repeat / N);
    CHECK(random <= N / 2 && repeat <= N / 2);
    return 0;
}
