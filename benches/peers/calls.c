/* Loops over many small calls, for the benchmark scripts, so that Python's own cost per call is not timed. */
#include <circpm.h>
#include <edlib.h>
#include <stdlib.h>
#include <string.h>

enum { READS_AT_ONCE = 4096 };

static int count_locus(const circpm_locus *locus, void *total) { return (void)locus, ++*(long *)total, 0; }

/* The loci of one pattern in DNA, from making its matcher to freeing it; -1 on an error. */
long loci_in_text(const char *pattern, int m, int k, const char *text, int n, bool is_circular) {
    circpm_options *options = NULL;
    circpm_matcher *matcher = NULL;
    long total = 0;
    if (circpm_options_new(&options) || circpm_options_set_alphabet(options, CIRCPM_ALPHABET_DNA) ||
        circpm_matcher_new(pattern, m, CIRCPM_METRIC_EDIT, k, options, &matcher) ||
        circpm_find_loci(matcher, text, n, is_circular ? CIRCPM_TEXT_CIRCULAR : 0, count_locus, &total))
        total = -1;
    circpm_matcher_free(matcher), circpm_options_free(options);
    return total;
}

/* The loci in `total` reads, which lie end to end; -1 on an error. */
long loci_in_reads(const circpm_matcher *matcher, const char *reads, size_t total, int read_len) {
    static circpm_text texts[READS_AT_ONCE];
    static size_t counts[READS_AT_ONCE];
    circpm_list *rows;
    long loci = circpm_list_new(&rows) == CIRCPM_OK ? 0 : -1;
    for (size_t first = 0; first < total && loci >= 0; first += READS_AT_ONCE) {
        const size_t count = total - first < READS_AT_ONCE ? total - first : READS_AT_ONCE;
        for (size_t i = 0; i < count; i++) texts[i] = (circpm_text){reads + (first + i) * read_len, read_len, 0};
        if (circpm_find_many(matcher, CIRCPM_REPORT_LOCI, texts, count, rows, counts) != CIRCPM_OK) loci = -1;
        for (size_t i = 0; i < count && loci >= 0; i++) loci += counts[i];
    }
    circpm_list_free(rows);
    return loci;
}

/* Edlib's least distance of `a` to all of `b`, or with `anywhere` to a part of it; -1 above k. */
int edlib_distance(const char *a, int a_len, const char *b, int b_len, int k, bool anywhere, bool with_starts) {
    EdlibAlignTask task = with_starts ? EDLIB_TASK_LOC : EDLIB_TASK_DISTANCE;
    EdlibAlignResult result =
        edlibAlign(a, a_len, b, b_len, edlibNewAlignConfig(k, anywhere ? EDLIB_MODE_HW : EDLIB_MODE_NW, task, NULL, 0));
    edlibFreeAlignResult(result);
    return result.editDistance;
}

/* The sum of Edlib's distances of all pairs of strings as they are, with -1 for each that is above k. */
long sum_of_linear_pairs(const char **strings, int total, int k) {
    long sum = 0;
    for (int i = 0; i < total; i++)
        for (int j = i + 1; j < total; j++)
            sum += edlib_distance(strings[i], strlen(strings[i]), strings[j], strlen(strings[j]), k, false, false);
    return sum;
}

/* The sum of the cyclic distances of the pairs i < j, for every `stride`-th i. Each string is given twice over. */
long sum_of_pairs(const char **doubled, int total, int stride, bool by_edlib) {
    long sum = 0;
    for (int i = 0; i < total; i += stride)
        for (int j = i + 1; j < total; j++) {
            const int a_len = strlen(doubled[i]) / 2, b_len = strlen(doubled[j]) / 2;
            circpm_match best = {.distance = a_len + b_len};
            if (!by_edlib)
                circpm_cyclic_distance(doubled[i], a_len, doubled[j], b_len, CIRCPM_METRIC_EDIT, UINT64_MAX, NULL,
                                       &best);
            for (int x = 0; by_edlib && x < a_len; x++) {
                const int distance =
                    edlib_distance(doubled[i] + x, a_len, doubled[j], b_len, best.distance, false, false);
                if (distance >= 0) best.distance = distance;
            }
            sum += best.distance;
        }
    return sum;
}
