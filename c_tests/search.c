/* Circular texts, linear patterns, ambiguity codes, sets, alignments and copies. */
#include "check.h"

static circpm_options *options;
static circpm_list *list;

static circpm_matcher *edit_matcher(const char *pattern, size_t k) {
    circpm_matcher *matcher;
    OK(circpm_matcher_new(pattern, strlen(pattern), CIRCPM_METRIC_EDIT, k, options, &matcher));
    OK(circpm_list_clear(list));
    return matcher;
}

static const void *listed(size_t expected) {
    const void *items;
    size_t count;
    OK(circpm_list_items(list, &items, &count));
    CHECK(count == expected);
    return items;
}

static void a_primer_across_the_origin_is_reported_once(void) {
    const char *plasmid = "CAGGTCNNNNNNNNNNNNNNNNNNNNNNNNNNGATTAG";
    OK(circpm_options_set_linear_pattern(options, true));
    circpm_matcher *matcher = edit_matcher("GATTAGCATGGTC", 2);
    OK(circpm_options_set_linear_pattern(options, false));
    OK(circpm_find_loci(matcher, plasmid, 38, CIRCPM_TEXT_CIRCULAR, circpm_list_add_locus, list));
    circpm_match best = ((const circpm_locus *)listed(1))->best;
    CHECK(best.start == 32 && best.end == 44 && best.rotation == 0 && best.distance == 1);
    CHECK(circpm_find_any(matcher, plasmid, 38, 0, &best) == CIRCPM_NOT_FOUND);

    char cigar[7];
    size_t needed = 0;
    FAILS(circpm_align(matcher, plasmid, 38, CIRCPM_TEXT_CIRCULAR, &best, cigar, 6, &needed), CIRCPM_ERR_LIMIT, "7");
    OK(circpm_align(matcher, plasmid, 38, CIRCPM_TEXT_CIRCULAR, &best, cigar, needed, &needed));
    CHECK(needed == 7 && strcmp(cigar, "8=1I4=") == 0);
    circpm_matcher_free(matcher);
}

static void codes_in_the_pattern_match_and_codes_in_the_text_do_not(void) {
    circpm_match best;
    OK(circpm_options_set_alphabet(options, CIRCPM_ALPHABET_IUPAC));
    circpm_matcher *matcher = edit_matcher("ACNRTT", 0);
    OK(circpm_find_best(matcher, LETTERS("--guuacc--"), 0, &best));
    CHECK(best.start == 2 && best.rotation == 3);
    CHECK(circpm_find_best(matcher, LETTERS("NNNNNNNNNNNN"), 0, &best) == CIRCPM_NOT_FOUND);
    circpm_matcher_free(matcher);
}

static void a_set_numbers_its_patterns_and_strands(void) {
    const circpm_pattern patterns[] = {{LETTERS("AAAACCC"), 0}, {LETTERS("GATTACAGATCC"), 0}};
    circpm_matcher *matcher;
    OK(circpm_options_set_strands(options, CIRCPM_STRAND_BOTH));
    OK(circpm_matcher_new_many(patterns, 2, CIRCPM_METRIC_HAMMING, options, &matcher));
    OK(circpm_list_clear(list));
    OK(circpm_find_matches(matcher, LETTERS("-TTACAGATCCGA-TGGGTTT-"), 0, circpm_list_add_match, list));
    const circpm_match *found = listed(2);
    CHECK(found[0].start == 1 && found[0].pattern == 1 && found[0].strand == CIRCPM_STRAND_FORWARD);
    CHECK(found[1].start == 14 && found[1].pattern == 0 && found[1].strand == CIRCPM_STRAND_REVERSE);
    CHECK(found[0].rotation == 2 && found[1].rotation == 1);
    circpm_matcher_free(matcher);
}

static void a_tandem_array_is_one_locus_and_three_copies(void) {
    circpm_matcher *matcher = edit_matcher("GATTACAGGC", 1);
    const char *read = "--TACAGGCGATTACAGGCGATTACAGGCGATTACAG--";
    OK(circpm_find_loci(matcher, read, strlen(read), 0, circpm_list_add_locus, list));
    listed(1);
    OK(circpm_list_clear(list));
    OK(circpm_find_copies(matcher, read, strlen(read), 0, circpm_list_add_match, list));
    const circpm_match *copies = listed(3);
    for (uint64_t i = 0; i < 3; i++) CHECK(copies[i].start == 2 + 10 * i && copies[i].rotation == 3);
    circpm_matcher_free(matcher);
}

int main(void) {
    CHECK(strcmp(circpm_version(), CIRCPM_VERSION) == 0);
    OK(circpm_options_new(&options));
    OK(circpm_list_new(&list));
    a_primer_across_the_origin_is_reported_once();
    codes_in_the_pattern_match_and_codes_in_the_text_do_not();
    a_set_numbers_its_patterns_and_strands();
    a_tandem_array_is_one_locus_and_three_copies();
    circpm_list_free(list);
    circpm_options_free(options);
    return 0;
}
