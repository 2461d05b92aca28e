/* Nothing but wrong calls of options, matchers, searches and lists. */
#include "check.h"

#define REFUSED(call, words) FAILS(call, CIRCPM_ERR_ARGUMENT, words)
#define EDIT CIRCPM_METRIC_EDIT

static void options_and_matchers(void) {
    circpm_options *options;
    circpm_matcher *matcher = (circpm_matcher *)&options;
    REFUSED(circpm_options_new(NULL), "out");
    OK(circpm_options_new(&options));
    REFUSED(circpm_options_set_alphabet(options, 99), "99");
    REFUSED(circpm_options_set_strands(options, 0), "strands");
    REFUSED(circpm_options_set_engine(options, 2), "engine");
    FAILS(circpm_options_set_threads(options, UINT32_MAX), CIRCPM_ERR_LIMIT, "4294967295");
    REFUSED(circpm_options_set_alphabet(NULL, 0), "options");
    REFUSED(circpm_options_set_strands(NULL, 1), "options");
    REFUSED(circpm_options_set_engine(NULL, 0), "options");
    REFUSED(circpm_options_set_threads(NULL, 1), "options");
    REFUSED(circpm_options_set_linear_pattern(NULL, true), "options");
    REFUSED(circpm_options_set_interrupt(NULL, NULL, NULL), "options");

    REFUSED(circpm_matcher_new(NULL, 4, EDIT, 1, NULL, &matcher), "NULL");
    CHECK(matcher == NULL);
    REFUSED(circpm_matcher_new(NULL, 0, EDIT, 0, NULL, &matcher), "empty");
    REFUSED(circpm_matcher_new(LETTERS("ACGT"), 7, 1, NULL, &matcher), "metric");
    REFUSED(circpm_matcher_new(LETTERS("ACGT"), EDIT, 4, NULL, &matcher), "k = 4");
    REFUSED(circpm_matcher_new(LETTERS("ACGT"), EDIT, SIZE_MAX, NULL, &matcher), "k =");
    REFUSED(circpm_matcher_new(LETTERS("ACGT"), EDIT, 1, NULL, NULL), "out");
    FAILS(circpm_matcher_new("ACGT", SIZE_MAX, EDIT, 1, NULL, &matcher), CIRCPM_ERR_LIMIT, "length");
    FAILS(circpm_matcher_new("ACGT", SIZE_MAX / 4, EDIT, 1, NULL, &matcher), CIRCPM_ERR_LIMIT, "limit");
    OK(circpm_options_set_strands(options, CIRCPM_STRAND_BOTH));
    REFUSED(circpm_matcher_new(LETTERS("ACGT"), EDIT, 1, options, &matcher), "DNA");

    const circpm_pattern patterns[] = {{LETTERS("ACGT"), 1}, {LETTERS("AC"), 2}};
    REFUSED(circpm_matcher_new_many(patterns, 0, EDIT, NULL, &matcher), "at least one");
    REFUSED(circpm_matcher_new_many(NULL, 1, EDIT, NULL, &matcher), "patterns");
    REFUSED(circpm_matcher_new_many(patterns, 2, EDIT, NULL, &matcher), "pattern 1");
    FAILS(circpm_matcher_new_many(patterns, SIZE_MAX, EDIT, NULL, &matcher), CIRCPM_ERR_LIMIT, "patterns");
    circpm_options_free(options);
    circpm_options_free(NULL);
    circpm_matcher_free(NULL);
}

#define WRONG_SEARCHES(find, ...)                                                                                      \
    REFUSED(find(NULL, LETTERS("ACGT"), 0, __VA_ARGS__), "matcher");                                                   \
    REFUSED(find(matcher, NULL, 4, 0, __VA_ARGS__), "text");                                                           \
    REFUSED(find(matcher, LETTERS("ACGT"), 2, __VA_ARGS__), "flags");                                                  \
    FAILS(find(matcher, "ACGT", SIZE_MAX - 1, 0, __VA_ARGS__), CIRCPM_ERR_LIMIT, "length")

static void searches(const circpm_matcher *matcher) {
    circpm_match out;
    WRONG_SEARCHES(circpm_find_starts, circpm_list_add_range, NULL);
    WRONG_SEARCHES(circpm_find_matches, circpm_list_add_match, NULL);
    WRONG_SEARCHES(circpm_find_loci, circpm_list_add_locus, NULL);
    WRONG_SEARCHES(circpm_find_copies, circpm_list_add_match, NULL);
    WRONG_SEARCHES(circpm_find_best, &out);
    WRONG_SEARCHES(circpm_find_any, &out);
    REFUSED(circpm_find_starts(matcher, NULL, 0, 0, NULL, NULL), "report");
    REFUSED(circpm_find_matches(matcher, NULL, 0, 0, NULL, NULL), "report");
    REFUSED(circpm_find_loci(matcher, NULL, 0, 0, NULL, NULL), "report");
    REFUSED(circpm_find_copies(matcher, NULL, 0, 0, NULL, NULL), "report");
    REFUSED(circpm_find_best(matcher, NULL, 0, 0, NULL), "out");
    REFUSED(circpm_find_any(matcher, NULL, 0, 0, NULL), "out");
    CHECK(circpm_find_best(matcher, NULL, 0, CIRCPM_TEXT_CIRCULAR, &out) == CIRCPM_NOT_FOUND);
}

static void forged_matches(const circpm_matcher *matcher) {
    const circpm_match real = {1, 5, 0, 0, 0, CIRCPM_STRAND_FORWARD};
    const circpm_match forged[] = {
        {1, 5, 0, 0, 1, 1}, {1, 5, 0, 0, 0, 2},  {1, 5, 0, 0, 0, 3},          {1, 5, 4, 0, 0, 1},
        {1, 5, 1, 0, 0, 1}, {1, 5, 0, 1, 0, 1},  {1, 5, 0, 9, 0, 1},          {5, 1, 0, 0, 0, 1},
        {1, 2, 0, 1, 0, 1}, {6, 10, 0, 0, 0, 1}, {1, UINT64_MAX, 0, 0, 0, 1}, {UINT64_MAX - 4, UINT64_MAX, 0, 0, 0, 1},
    };
    char cigar[16];
    size_t needed;
    for (uint32_t flags = 0; flags <= CIRCPM_TEXT_CIRCULAR; flags++) {
        OK(circpm_align(matcher, LETTERS("-ACGT-"), flags, &real, cigar, sizeof cigar, &needed));
        for (size_t i = 0; i < sizeof forged / sizeof *forged; i++)
            REFUSED(circpm_align(matcher, LETTERS("-ACGT-"), flags, &forged[i], cigar, sizeof cigar, &needed), "match");
    }
    WRONG_SEARCHES(circpm_align, &real, cigar, sizeof cigar, &needed);
    REFUSED(circpm_align(matcher, LETTERS("-ACGT-"), 0, NULL, cigar, sizeof cigar, &needed), "match");
    REFUSED(circpm_align(matcher, LETTERS("-ACGT-"), 0, &real, NULL, sizeof cigar, &needed), "cigar");
    REFUSED(circpm_align(matcher, LETTERS("-ACGT-"), 0, &real, cigar, sizeof cigar, NULL), "needed");
}

static void lists(const circpm_matcher *matcher) {
    circpm_list *list;
    const void *items;
    size_t count;
    REFUSED(circpm_list_new(NULL), "out");
    OK(circpm_list_new(&list));
    REFUSED(circpm_list_items(NULL, &items, &count), "list");
    REFUSED(circpm_list_items(list, NULL, &count), "items");
    REFUSED(circpm_list_items(list, &items, NULL), "count");
    REFUSED(circpm_list_clear(NULL), "list");
    REFUSED(circpm_list_add_range(NULL, list), "item");
    REFUSED(circpm_list_add_match(NULL, list), "item");
    REFUSED(circpm_list_add_locus(NULL, list), "item");
    OK(circpm_list_items(list, &items, &count));
    CHECK(items == NULL && count == 0);
    CHECK(circpm_find_loci(matcher, LETTERS("ACGT"), 0, circpm_list_add_locus, NULL) == CIRCPM_STOPPED);
    OK(circpm_find_loci(matcher, LETTERS("ACGT"), 0, circpm_list_add_locus, list));
    CHECK(circpm_find_starts(matcher, LETTERS("ACGT"), 0, circpm_list_add_range, list) == CIRCPM_STOPPED);
    REFUSED(circpm_list_items(list, &items, &count), "one kind");
    circpm_list_free(list);
    circpm_list_free(NULL);
}

int main(void) {
    circpm_matcher *matcher;
    CHECK(strcmp(circpm_status_string(CIRCPM_ERR_MEMORY), "out of memory") == 0);
    CHECK(strcmp(circpm_status_string(INT32_MIN), "unknown status") == 0);
    options_and_matchers();
    OK(circpm_matcher_new(LETTERS("ACGT"), EDIT, 1, NULL, &matcher));
    searches(matcher);
    forged_matches(matcher);
    lists(matcher);
    circpm_matcher_free(matcher);
    return 0;
}
