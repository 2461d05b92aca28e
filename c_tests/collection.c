/* Collections: every kind's answers, the calls of single kinds, and bad arguments. */
#include "check.h"

#include <pthread.h>

enum { HAMMING = CIRCPM_METRIC_HAMMING, EDIT = CIRCPM_METRIC_EDIT, THREADS = 4 };

typedef struct {
    circpm_collection *strings;
    circpm_fragment pattern, text;
} job;

static int expect_3_to_4_and_stop(const circpm_range *range, void *user) {
    job *asked = user;
    circpm_fragment added;
    uint64_t count;
    CHECK(range->first == 3 && range->last == 4 && range->pattern == 0 && range->strand == CIRCPM_STRAND_FORWARD);
    OK(circpm_collection_count(asked->strings, &asked->pattern, &asked->pattern, HAMMING, 0, &count));
    CHECK(count == 1);
    FAILS(circpm_collection_add(asked->strings, LETTERS("A"), &added), CIRCPM_ERR_ARGUMENT, "only access");
    return 1;
}

static void *search(void *user) {
    job *asked = user;
    uint64_t answer;
    for (uint32_t metric = HAMMING; metric <= EDIT; metric++) {
        OK(circpm_collection_count(asked->strings, &asked->pattern, &asked->text, metric, 0, &answer));
        CHECK(answer == 3);
        OK(circpm_collection_find_any(asked->strings, &asked->pattern, &asked->text, metric, 0, &answer));
        CHECK(answer == 3 || answer == 4 || answer == 10);
    }
    return NULL;
}

static void bad_arguments(job *asked) {
    circpm_collection *strings = asked->strings;
    circpm_fragment *pattern = &asked->pattern, *text = &asked->text, out;
    circpm_fragment forged[] = {{99, 0, 1}, {UINT64_MAX, 0, 0}, {0, 0, 5}, {0, 3, 2}, {0, UINT64_MAX, UINT64_MAX}};
    circpm_fragment empty = {0, 2, 2};
    uint64_t answer;
    for (size_t i = 0; i < sizeof forged / sizeof *forged; i++) {
        FAILS(circpm_collection_count(strings, &forged[i], text, HAMMING, 0, &answer), CIRCPM_ERR_ARGUMENT, "pattern");
        FAILS(circpm_collection_find_any(strings, pattern, &forged[i], EDIT, 0, &answer), CIRCPM_ERR_ARGUMENT, "text");
        FAILS(circpm_collection_find_starts(strings, pattern, &forged[i], EDIT, 0, circpm_list_add_range, NULL),
              CIRCPM_ERR_ARGUMENT, "text");
        FAILS(circpm_collection_concat(strings, pattern, &forged[i], &out), CIRCPM_ERR_ARGUMENT, "right");
    }
    FAILS(circpm_collection_count(NULL, pattern, text, HAMMING, 0, &answer), CIRCPM_ERR_ARGUMENT, "collection");
    FAILS(circpm_collection_count(strings, NULL, text, HAMMING, 0, &answer), CIRCPM_ERR_ARGUMENT, "pattern");
    FAILS(circpm_collection_count(strings, pattern, NULL, HAMMING, 0, &answer), CIRCPM_ERR_ARGUMENT, "text");
    FAILS(circpm_collection_count(strings, pattern, text, 7, 0, &answer), CIRCPM_ERR_ARGUMENT, "metric");
    FAILS(circpm_collection_count(strings, pattern, text, HAMMING, 4, &answer), CIRCPM_ERR_ARGUMENT, "k = 4");
    FAILS(circpm_collection_count(strings, &empty, text, HAMMING, 0, &answer), CIRCPM_ERR_ARGUMENT, "empty");
    FAILS(circpm_collection_count(strings, pattern, text, HAMMING, 0, NULL), CIRCPM_ERR_ARGUMENT, "count");
    FAILS(circpm_collection_find_any(strings, pattern, text, HAMMING, 0, NULL), CIRCPM_ERR_ARGUMENT, "start");
    FAILS(circpm_collection_find_starts(strings, pattern, text, EDIT, 0, NULL, NULL), CIRCPM_ERR_ARGUMENT, "report");
    FAILS(circpm_collection_add(NULL, LETTERS("A"), &out), CIRCPM_ERR_ARGUMENT, "collection");
    FAILS(circpm_collection_add(strings, NULL, 1, &out), CIRCPM_ERR_ARGUMENT, "letters");
    FAILS(circpm_collection_add(strings, LETTERS("A"), NULL), CIRCPM_ERR_ARGUMENT, "out");
    FAILS(circpm_collection_add(strings, "A", SIZE_MAX, &out), CIRCPM_ERR_LIMIT, "letters");
    if (sizeof(size_t) == 8) {
        FAILS(circpm_collection_add(strings, "A", SIZE_MAX / 4 + 2, &out), CIRCPM_ERR_LIMIT, "limit");
        FAILS(circpm_collection_add_borrowed(strings, "A", SIZE_MAX / 4 + 2, &out), CIRCPM_ERR_LIMIT, "limit");
    }
    FAILS(circpm_collection_add_borrowed(strings, NULL, 1, &out), CIRCPM_ERR_ARGUMENT, "letters");
    FAILS(circpm_collection_add_wide(strings, NULL, 1, &out), CIRCPM_ERR_ARGUMENT, "letters");
    FAILS(circpm_collection_add_program(strings, NULL, 1, &out), CIRCPM_ERR_ARGUMENT, "rules");
    FAILS(circpm_collection_concat(strings, NULL, text, &out), CIRCPM_ERR_ARGUMENT, "left");
    CHECK(circpm_collection_find_any(strings, pattern, &empty, EDIT, 3, &answer) == CIRCPM_NOT_FOUND);
    OK(circpm_collection_add(strings, NULL, 0, &out));
    CHECK(out.string == 2 && out.start == 0 && out.end == 0);
}

static void one_kind(uint32_t kind, const circpm_options *options) {
    job asked;
    OK(circpm_collection_new(kind, options, &asked.strings));
    OK(circpm_collection_add(asked.strings, LETTERS("ACGT"), &asked.pattern));
    if (kind == CIRCPM_COLLECTION_READ_ONLY) {
        OK(circpm_collection_add_borrowed(asked.strings, LETTERS("ACxxxGTACGxxCGTA"), &asked.text));
    } else {
        FAILS(circpm_collection_add_borrowed(asked.strings, LETTERS("A"), &asked.text), CIRCPM_ERR_UNSUPPORTED, "borrow");
        OK(circpm_collection_add(asked.strings, LETTERS("ACxxxGTACGxxCGTA"), &asked.text));
    }
    asked.text.start = 2;
    CHECK(circpm_collection_find_starts(asked.strings, &asked.pattern, &asked.text, HAMMING, 0, expect_3_to_4_and_stop,
                                        &asked) == CIRCPM_STOPPED);
    bad_arguments(&asked);
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) CHECK(pthread_create(&threads[i], NULL, search, &asked) == 0);
    for (int i = 0; i < THREADS; i++) CHECK(pthread_join(threads[i], NULL) == 0);
    circpm_collection_free(asked.strings);
}

static void grammar(void) {
    circpm_collection *strings;
    circpm_fragment pattern, text, wide;
    circpm_rule rules[63] = {{'a', 'b'}}, forward[] = {{'a', 'b'}, {'a', CIRCPM_FIRST_RULE + 1}};
    const uint32_t letters[] = {'b', 'a', 70000};
    uint64_t count;
    for (uint64_t i = 1; i < 63; i++) rules[i] = (circpm_rule){CIRCPM_FIRST_RULE + i - 1, CIRCPM_FIRST_RULE + i - 1};
    OK(circpm_collection_new(CIRCPM_COLLECTION_GRAMMAR, NULL, &strings));
    FAILS(circpm_collection_add_program(strings, forward, 2, &text), CIRCPM_ERR_ARGUMENT, "rule 1 refers to symbol 257");
    FAILS(circpm_collection_add_program(strings, rules, 0, &text), CIRCPM_ERR_ARGUMENT, "no rules");
    FAILS(circpm_collection_add_program(strings, rules, 63, &text), CIRCPM_ERR_LIMIT, "rule 62");
    FAILS(circpm_collection_add_program(strings, rules, SIZE_MAX, &text), CIRCPM_ERR_LIMIT, "rules");
    OK(circpm_collection_add_program(strings, rules, 40, &text));
    OK(circpm_collection_add_program(strings, rules, 30, &pattern));
    OK(circpm_collection_count(strings, &pattern, &text, HAMMING, 1, &count));
    CHECK(text.end == UINT64_C(1) << 40 && count == text.end - pattern.end + 1);
    OK(circpm_collection_count(strings, &pattern, &text, EDIT, 1, &count));
    CHECK(count == text.end - pattern.end + 2);
    FAILS(circpm_collection_count(strings, &pattern, &text, EDIT, 1025, &count), CIRCPM_ERR_LIMIT, "1024 edits");
    FAILS(circpm_collection_count(strings, &pattern, &text, HAMMING, 2900000, &count), CIRCPM_ERR_LIMIT, "2900000");
    OK(circpm_collection_add_wide(strings, letters, 3, &wide));
    OK(circpm_collection_concat(strings, &text, &wide, &text));
    OK(circpm_collection_count(strings, &wide, &text, HAMMING, 0, &count));
    CHECK(count == 1);
    circpm_collection_free(strings);
}

static void borrowed_packed(const circpm_options *options) {
    /* TCAGGA, as in a .2bit file and as in a BAM record. */
    static const uint8_t two[] = {0x1b, 0xe0}, four[] = {0x82, 0x14, 0x41};
    circpm_collection *strings;
    circpm_fragment pattern, texts[2], out;
    uint64_t answer;
    OK(circpm_collection_new(CIRCPM_COLLECTION_PACKED, options, &strings));
    OK(circpm_collection_add_borrowed_packed(strings, two, 2, 6, LETTERS("TCAG"), &texts[0]));
    OK(circpm_collection_add_borrowed_packed(strings, four, 3, 6, LETTERS("=ACMGRSVTWYHKDBN"), &texts[1]));
    OK(circpm_collection_add(strings, LETTERS("GGCA"), &pattern));
    for (int i = 0; i < 2; i++) {
        OK(circpm_collection_find_any(strings, &pattern, &texts[i], HAMMING, 0, &answer));
        CHECK(answer == 1 && texts[i].end == 6);
        OK(circpm_collection_count(strings, &texts[i], &texts[1 - i], HAMMING, 0, &answer));
        CHECK(answer == 1);
    }
    FAILS(circpm_collection_add_borrowed_packed(strings, two, 2, 9, LETTERS("TCAG"), &out), CIRCPM_ERR_ARGUMENT, "3 bytes");
    FAILS(circpm_collection_add_borrowed_packed(strings, two, 2, 6, LETTERS("TCA"), &out), CIRCPM_ERR_ARGUMENT, "not 3");
    FAILS(circpm_collection_add_borrowed_packed(strings, two, 2, 6, LETTERS("TCAT"), &out), CIRCPM_ERR_ARGUMENT, "twice");
    FAILS(circpm_collection_add_borrowed_packed(strings, NULL, 2, 6, LETTERS("TCAG"), &out), CIRCPM_ERR_ARGUMENT, "bytes");
    FAILS(circpm_collection_add_borrowed_packed(strings, two, 2, 6, NULL, 4, &out), CIRCPM_ERR_ARGUMENT, "code");
    FAILS(circpm_collection_add_borrowed_packed(strings, two, 2, 6, LETTERS("TCAG"), NULL), CIRCPM_ERR_ARGUMENT, "out");
    FAILS(circpm_collection_add_borrowed_packed(NULL, two, 2, 6, LETTERS("TCAG"), &out), CIRCPM_ERR_ARGUMENT, "collection");
    OK(circpm_collection_add_borrowed_packed(strings, NULL, 0, 0, LETTERS("01"), &out));
    CHECK(out.string == 3 && out.end == 0);
    circpm_collection_free(strings);
    OK(circpm_collection_new(CIRCPM_COLLECTION_READ_ONLY, options, &strings));
    FAILS(circpm_collection_add_borrowed_packed(strings, two, 2, 6, LETTERS("TCAG"), &out), CIRCPM_ERR_UNSUPPORTED, "packed");
    circpm_collection_free(strings);
}

int main(void) {
    circpm_options *options;
    circpm_collection *strings = (circpm_collection *)&options;
    circpm_matcher *matcher;
    FAILS(circpm_collection_new(4, NULL, &strings), CIRCPM_ERR_ARGUMENT, "kind");
    CHECK(strings == NULL);
    FAILS(circpm_collection_new(CIRCPM_COLLECTION_PACKED, NULL, NULL), CIRCPM_ERR_ARGUMENT, "out");
    circpm_collection_free(NULL);

    OK(circpm_options_new(&options));
    OK(circpm_options_set_engine(options, CIRCPM_ENGINE_WORST_CASE));
    for (uint32_t kind = CIRCPM_COLLECTION_INDEXED; kind <= CIRCPM_COLLECTION_GRAMMAR; kind++) {
        one_kind(kind, NULL);
        one_kind(kind, options);
    }
    borrowed_packed(NULL);
    borrowed_packed(options);
    FAILS(circpm_options_set_index_memory(NULL, 0), CIRCPM_ERR_ARGUMENT, "options");
    OK(circpm_options_set_index_memory(options, SIZE_MAX));
    one_kind(CIRCPM_COLLECTION_READ_ONLY, options);
    FAILS(circpm_collection_new(CIRCPM_COLLECTION_GRAMMAR, options, &strings), CIRCPM_ERR_UNSUPPORTED, "index memory");
    FAILS(circpm_matcher_new(LETTERS("A"), HAMMING, 0, options, &matcher), CIRCPM_ERR_UNSUPPORTED, "index memory");
    circpm_options_free(options);
    grammar();
    return 0;
}
