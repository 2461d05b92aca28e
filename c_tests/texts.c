/* A search of many texts gives the rows of each alone, and refuses bad arguments. */
#include "check.h"

enum { READS = 600, LEN = 150, PRIMERS = 8 };
static char letters[READS * LEN];
static circpm_text texts[READS];
static size_t counts[READS];

static size_t items_of(const circpm_list *list, const char **items) {
    size_t count;
    OK(circpm_list_items(list, (const void **)items, &count));
    return count;
}

static size_t search_alone(const circpm_matcher *matcher, uint32_t report, circpm_text text, circpm_list *list) {
    circpm_match best;
    OK(circpm_list_clear(list));
    switch (report) {
    case CIRCPM_REPORT_STARTS:
        OK(circpm_find_starts(matcher, text.letters, text.len, text.flags, circpm_list_add_range, list));
        return sizeof(circpm_range);
    case CIRCPM_REPORT_LOCI:
        OK(circpm_find_loci(matcher, text.letters, text.len, text.flags, circpm_list_add_locus, list));
        return sizeof(circpm_locus);
    case CIRCPM_REPORT_MATCHES:
        OK(circpm_find_matches(matcher, text.letters, text.len, text.flags, circpm_list_add_match, list));
        break;
    case CIRCPM_REPORT_COPIES:
        OK(circpm_find_copies(matcher, text.letters, text.len, text.flags, circpm_list_add_match, list));
        break;
    default:
        if (circpm_find_best(matcher, text.letters, text.len, text.flags, &best) == CIRCPM_OK)
            OK(circpm_list_add_match(&best, list));
    }
    return sizeof(circpm_match);
}

int main(void) {
    circpm_pattern primers[PRIMERS];
    circpm_options *options;
    circpm_matcher *matcher;
    circpm_list *rows, *alone;
    circpm_stop *stop;
    const char *got, *expected;
    fill_with_bases(letters, sizeof letters, 1);
    for (size_t i = 0; i < READS; i++) texts[i] = (circpm_text){letters + i * LEN, LEN - i % 3, i % 2};
    for (size_t i = 0; i < PRIMERS; i++) primers[i] = (circpm_pattern){letters + i * 10037, 24, 5};
    texts[5] = (circpm_text){NULL, 0, 0};
    OK(circpm_list_new(&rows));
    OK(circpm_list_new(&alone));
    OK(circpm_stop_new(&stop));
    OK(circpm_options_new(&options));
    OK(circpm_options_set_threads(options, 2));
    OK(circpm_options_set_linear_pattern(options, true));
    OK(circpm_options_set_interrupt(options, circpm_stop_poll, stop));
    OK(circpm_matcher_new_many(primers, PRIMERS, CIRCPM_METRIC_EDIT, options, &matcher));

    for (uint32_t report = CIRCPM_REPORT_STARTS; report <= CIRCPM_REPORT_BEST; report++) {
        OK(circpm_find_many(matcher, report, texts, READS, rows, counts));
        size_t left = items_of(rows, &got);
        CHECK(left >= PRIMERS / 2);
        for (size_t i = 0; i < READS; i++) {
            const size_t bytes = counts[i] * search_alone(matcher, report, texts[i], alone);
            CHECK(items_of(alone, &expected) == counts[i] && (bytes == 0 || memcmp(got, expected, bytes) == 0));
            got += bytes, left -= counts[i];
        }
        CHECK(left == 0);
    }
    OK(circpm_find_many(matcher, CIRCPM_REPORT_LOCI, NULL, 0, rows, NULL));
    CHECK(items_of(rows, &got) == 0);

    FAILS(circpm_find_many(NULL, 0, texts, 1, rows, counts), CIRCPM_ERR_ARGUMENT, "matcher");
    FAILS(circpm_find_many(matcher, 99, texts, 1, rows, counts), CIRCPM_ERR_ARGUMENT, "99");
    FAILS(circpm_find_many(matcher, 0, NULL, 1, rows, counts), CIRCPM_ERR_ARGUMENT, "texts");
    FAILS(circpm_find_many(matcher, 0, texts, 1, NULL, counts), CIRCPM_ERR_ARGUMENT, "rows");
    FAILS(circpm_find_many(matcher, 0, texts, 1, rows, NULL), CIRCPM_ERR_ARGUMENT, "row_counts");
    FAILS(circpm_find_many(matcher, 0, texts, SIZE_MAX, rows, counts), CIRCPM_ERR_LIMIT, "texts");
    FAILS(circpm_find_many(matcher, 0, &(circpm_text){NULL, 1, 0}, 1, rows, counts), CIRCPM_ERR_ARGUMENT, "NULL");
    FAILS(circpm_find_many(matcher, 0, &(circpm_text){"A", 1, 2}, 1, rows, counts), CIRCPM_ERR_ARGUMENT, "flags");

    OK(circpm_stop_request(stop));
    CHECK(circpm_find_many(matcher, CIRCPM_REPORT_LOCI, texts, READS, rows, counts) == CIRCPM_STOPPED);
    circpm_matcher_free(matcher), circpm_options_free(options), circpm_stop_free(stop);
    circpm_list_free(rows), circpm_list_free(alone);
    return 0;
}
