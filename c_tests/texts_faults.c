/* Each allocation of a search of many texts, and of a stop flag, fails in turn. */
#include "faults.h"

static void mix_rows(const circpm_list *list, const size_t *counts, size_t texts, size_t row_size) {
    const void *items;
    size_t count;
    OK(circpm_list_items(list, &items, &count));
    CHECK(count > 0);
    mix(items, count * row_size), mix(counts, texts * sizeof *counts);
}

/* The variant says whether patterns are linear. */
static void many(uint32_t variant) {
    enum { READS = 40 };
    const circpm_pattern primers[] = {{text + 3, 24, 5}, {text + 900, 24, 5}, {text + 1500, 25, 5}};
    circpm_options *options = dna_options(CIRCPM_ENGINE_AUTO);
    circpm_matcher *matcher = NULL;
    circpm_list *list = NULL;
    circpm_stop *stop = NULL;
    circpm_text reads[READS];
    size_t counts[READS];
    for (size_t i = 0; i < READS; i++) reads[i] = (circpm_text){text + i * m, m, i % 2};
    STEP(circpm_stop_new(&stop));
    STEP(circpm_list_new(&list));
    STEP(circpm_options_set_linear_pattern(options, variant));
    STEP(circpm_matcher_new_many(primers, 3, CIRCPM_METRIC_EDIT, options, &matcher));
    STEP_THEN(circpm_find_many(matcher, CIRCPM_REPORT_LOCI, reads, READS, list, counts),
              mix_rows(list, counts, READS, sizeof(circpm_locus)));
    STEP_THEN(circpm_find_many(matcher, CIRCPM_REPORT_COPIES, reads, READS, list, counts),
              mix_rows(list, counts, READS, sizeof(circpm_match)));
    circpm_matcher_free(matcher), circpm_options_free(options), circpm_list_free(list), circpm_stop_free(stop);
}

int main(void) {
    (void)table, fill_inputs();
    fail_each_of(many, 2);
    CHECK(survived > fixed_in_size);
    return 0;
}
