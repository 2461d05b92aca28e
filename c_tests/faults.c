/* Allocations fail in turn, threads fail to start, and warm calls allocate nothing. */
#include "faults.h"

/* Bit 0 of the variant is the metric, bit 1 the engine; the rest picks a near copy, a noisy one, a repeat,
 * ambiguity codes, or a linear pattern. */
static void searches(uint32_t variant) {
    const char *letters = variant / 4 == 2 ? repeat : text;
    char pattern[256];
    memcpy(pattern, letters + 7, m);
    if (variant / 4 == 3) pattern[5] = 'N', pattern[40] = 'V', pattern[41] = 'N';
    const circpm_pattern patterns[] = {{pattern, m, variant / 4 == 1 ? m / 5 : 2}, {letters + 1, m / 3, 0}};
    circpm_options *options = dna_options(variant >> 1 & 1);
    circpm_matcher *matcher = NULL;
    circpm_match best, any;
    char cigar[256] = "";
    size_t needed;
    STEP(circpm_options_set_strands(options, CIRCPM_STRAND_BOTH));
    if (variant / 4 == 3) STEP(circpm_options_set_alphabet(options, CIRCPM_ALPHABET_IUPAC));
    STEP(circpm_options_set_linear_pattern(options, variant / 4 == 4));
    STEP(circpm_matcher_new_many(patterns, 2, variant & 1, options, &matcher));
    STEP(circpm_find_starts(matcher, letters, n, 0, on_range, NULL));
    STEP(circpm_find_loci(matcher, letters, n, CIRCPM_TEXT_CIRCULAR, on_locus, NULL));
    STEP(circpm_find_matches(matcher, letters, n, 0, on_match, NULL));
    if ((variant & 2) == 0) STEP(circpm_find_copies(matcher, letters, n, CIRCPM_TEXT_CIRCULAR, on_match, NULL));
    STEP_INTO(best, circpm_find_best(matcher, letters, n, 0, &best));
    STEP(circpm_find_any(matcher, letters, n, 0, &any));
    STEP_INTO(cigar, circpm_align(matcher, letters, n, 0, &any, cigar, sizeof cigar, &needed));
    circpm_matcher_free(matcher);
    circpm_options_free(options);
}

static circpm_status stream_into(circpm_stream *stream, circpm_list *list, size_t item_size) {
    const void *items;
    size_t count;
    OK(circpm_list_clear(list));
    circpm_stream_feed(stream, text, n);
    circpm_stream_feed(stream, text + n, MOST - n);
    circpm_status status = circpm_stream_finish(stream);
    if (status >= 0 && (status = circpm_list_items(list, &items, &count)) == CIRCPM_OK)
        mix(items, count * item_size);
    return status;
}

static int go_on(uint64_t done, uint64_t total, void *user) { return (void)done, (void)total, (void)user, 0; }

/* Bit 0 of the variant is the metric; the rest picks the report. */
static void streams(uint32_t variant) {
    const size_t item_sizes[] = {sizeof(circpm_range), sizeof(circpm_match), sizeof(circpm_locus)};
    circpm_options *options = dna_options(CIRCPM_ENGINE_AUTO);
    circpm_matcher *matcher = NULL;
    circpm_stream *stream = NULL;
    circpm_list *list = NULL;
    STEP(circpm_options_set_interrupt(options, go_on, NULL));
    STEP(circpm_matcher_new(text + 9, m, variant & 1, 3, options, &matcher));
    STEP(circpm_list_new(&list));
    if (variant / 2 == 0) STEP(circpm_stream_starts(matcher, circpm_list_add_range, list, &stream));
    if (variant / 2 == 1) STEP(circpm_stream_matches(matcher, circpm_list_add_match, list, &stream));
    if (variant / 2 == 2) STEP(circpm_stream_loci(matcher, circpm_list_add_locus, list, &stream));
    STEP(stream_into(stream, list, item_sizes[variant / 2]));
    circpm_stream_free(stream), circpm_list_free(list), circpm_matcher_free(matcher), circpm_options_free(options);
}

static void whole_strings(uint32_t engine) {
    circpm_options *options = dna_options(engine), *both = dna_options(CIRCPM_ENGINE_AUTO);
    circpm_substring substrings[3];
    circpm_match closest;
    uint32_t strand;
    size_t root;
    STEP(circpm_options_set_strands(both, CIRCPM_STRAND_BOTH));
    const size_t len = engine ? 4 * n : m;
    for (uint32_t metric = 0; metric < 2; metric++) {
        STEP_INTO(closest, circpm_cyclic_distance(text, len, text + 17, len, metric, UINT64_MAX, both, &closest));
        STEP_INTO(closest, circpm_cyclic_distance(repeat, len, repeat + 17, len, metric, UINT64_MAX, both, &closest));
    }
    STEP_INTO(table[0], circpm_least_rotation(text, n, both, table, &strand));
    STEP_INTO(root, circpm_primitive_root_len(text, n, NULL, &root));
    STEP_INTO(table[5], circpm_mismatch_profile(text + 9, m, text, n, both, table, MOST));
    STEP_INTO(table[20 * m], circpm_prefix_match(text + 9, m, text, m, m / 3, options, table, MOST));
    STEP_INTO(substrings, circpm_common_substrings(text, m / 2, text + m / 4, m, 2, options, substrings, 3));
    circpm_options_free(options), circpm_options_free(both);
}

static void collections(uint32_t variant) {
    const uint32_t kind = variant % 4;
    circpm_options *options = NULL;
    circpm_collection *strings = NULL;
    circpm_fragment pattern, whole, other;
    const circpm_rule rules[] = {{'A', 'C'}, {CIRCPM_FIRST_RULE, CIRCPM_FIRST_RULE}, {CIRCPM_FIRST_RULE + 1, 'G'}};
    const uint32_t wide[] = {7, 70000, 7};
    uint64_t number;
    STEP(circpm_options_new(&options));
    STEP(circpm_options_set_engine(options, variant / 4));
    STEP(circpm_collection_new(kind, options, &strings));
    STEP_INTO(pattern, circpm_collection_add(strings, repeat + 3, m, &pattern));
    STEP_INTO(whole, circpm_collection_add(strings, repeat, n / 2, &whole));
    if (kind == CIRCPM_COLLECTION_READ_ONLY) STEP(circpm_collection_add_borrowed(strings, text, n, &other));
    if (kind == CIRCPM_COLLECTION_INDEXED) STEP(circpm_collection_add_wide(strings, wide, 3, &other));
    if (kind == CIRCPM_COLLECTION_GRAMMAR) {
        STEP(circpm_collection_add_program(strings, rules, 3, &other));
        STEP_INTO(whole, circpm_collection_concat(strings, &whole, &other, &whole));
    }
    for (uint32_t metric = 0; metric < 2; metric++) {
        STEP(circpm_collection_find_starts(strings, &pattern, &whole, metric, 2, on_range, NULL));
        STEP(circpm_collection_find_any(strings, &pattern, &whole, metric, 2, &number));
        STEP_INTO(number, circpm_collection_count(strings, &pattern, &whole, metric, 2, &number));
    }
    circpm_collection_free(strings), circpm_options_free(options);
}

/* Comparisons so long that the search builds its index, if the variant gives it memory. */
static void indexes(uint32_t has_memory) {
    static char plain[MOST];
    circpm_options *options = NULL;
    circpm_collection *strings = NULL;
    circpm_fragment pattern, whole;
    uint64_t count;
    for (size_t i = 0; i < MOST; i++) plain[i] = i / 9 == 2 * m ? 'G' : "AC"[i % 2];
    STEP(circpm_options_new(&options));
    STEP(circpm_options_set_engine(options, CIRCPM_ENGINE_WORST_CASE));
    STEP(circpm_options_set_index_memory(options, has_memory << 20));
    STEP(circpm_collection_new(CIRCPM_COLLECTION_READ_ONLY, options, &strings));
    STEP(circpm_collection_add_borrowed(strings, plain, 30 * m, &pattern));
    STEP(circpm_collection_add_borrowed(strings, plain + 30 * m, 60 * m, &whole));
    STEP_INTO(count, circpm_collection_count(strings, &pattern, &whole, CIRCPM_METRIC_EDIT, 7, &count));
    circpm_collection_free(strings), circpm_options_free(options);
}

static long allocations_of(void (*scenario)(uint32_t), uint32_t variant) {
    const long before = allocations;
    step = 0, scenario(variant);
    return allocations - before;
}

static void warm_calls_allocate_nothing(uint32_t metric, size_t k) {
    circpm_matcher *matcher;
    circpm_match best;
    OK(circpm_matcher_new(text + 600, 32, metric, k, NULL, &matcher));
    for (int is_warm = 0; is_warm < 2; is_warm++) {
        const long before = allocations;
        for (const char *read = text; read < text + 3000; read += 50) {
            OK(circpm_find_loci(matcher, read, 150, 0, on_locus, NULL));
            OK(circpm_find_matches(matcher, read, 150, CIRCPM_TEXT_CIRCULAR, on_match, NULL));
            CHECK(circpm_find_best(matcher, read, 150, 0, &best) >= 0);
        }
        CHECK(!is_warm || allocations == before);
    }
    circpm_matcher_free(matcher);
}

static uint64_t loci_with_threads(uint32_t threads, long allowed) {
    circpm_options *options = dna_options(CIRCPM_ENGINE_WORST_CASE);
    circpm_matcher *matcher;
    OK(circpm_options_set_threads(options, threads));
    OK(circpm_matcher_new(text + 9, 60, CIRCPM_METRIC_EDIT, 9, options, &matcher));
    pending = 0, threads_asked = 0, threads_allowed = allowed;
    OK(circpm_find_loci(matcher, text, MOST, 0, on_locus, NULL));
    CHECK(threads_asked == (threads == 1 ? 0 : allowed + 1));
    circpm_matcher_free(matcher), circpm_options_free(options);
    return pending;
}

int main(void) {
    fill_inputs();
    fail_each_of(searches, 20);
    fail_each_of(streams, 6);
    fail_each_of(whole_strings, 2);
    fail_each_of(collections, 8);
    fail_each_of(indexes, 2);
    CHECK(allocations_of(indexes, 1) > allocations_of(indexes, 0) + 10);
    CHECK(survived > fixed_in_size);
    printf("%ld failed allocations were survived; %ld more were of fixed size\n", survived, fixed_in_size);

    for (uint32_t metric = 0; metric < 2; metric++)
        for (size_t k = 0; k < 9; k += 2) warm_calls_allocate_nothing(metric, k);
    const uint64_t alone = loci_with_threads(1, 0);
    CHECK(loci_with_threads(3, 0) == alone && loci_with_threads(3, 1) == alone);
    return 0;
}
