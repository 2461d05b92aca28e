/* Find a circle in a text, wherever the circle was opened. */
#include <circpm.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static int print_locus(const circpm_locus *locus, void *user) {
    const circpm_match *best = &locus->best;
    (void)user;
    printf("%" PRIu64 "..%" PRIu64 ": rotation %" PRIu64 ", distance %" PRIu64 "\n",
           best->start, best->end, best->rotation, best->distance);
    return 0; /* go on */
}

int main(void) {
    const char *pattern = "GATTACAGGCTC", *text = "TTTTTAGGCTCGATTTACTTTT";
    circpm_matcher *matcher;
    circpm_status status = circpm_matcher_new(pattern, strlen(pattern), CIRCPM_METRIC_EDIT, 1, NULL, &matcher);
    if (status == CIRCPM_OK) status = circpm_find_loci(matcher, text, strlen(text), 0, print_locus, NULL);
    if (status < 0) fprintf(stderr, "%s\n", circpm_last_error());
    circpm_matcher_free(matcher);
    return status < 0;
}
