/* Loops over many small calls, for benches/compare.py, so that Python's own cost per call is not timed. */
#include <circpm.h>
#include <edlib.h>
#include <stdlib.h>
#include <string.h>

static int count(const circpm_locus *locus, void *total) { return (void)locus, ++*(long *)total, 0; }

/* The loci in all the reads, which lie end to end. */
long loci_in_reads(const circpm_matcher *matcher, const char *reads, size_t len, size_t read_len) {
    long total = 0;
    for (size_t at = 0; at + read_len <= len; at += read_len)
        if (circpm_find_loci(matcher, reads + at, read_len, 0, count, &total) != CIRCPM_OK) return -1;
    return total;
}

/* Edlib's least distance of `a` to all of `b`, or with `anywhere` to a part of it; -1 above k. */
int edlib_distance(const char *a, int a_len, const char *b, int b_len, int k, bool anywhere, bool with_starts) {
    EdlibAlignTask task = with_starts ? EDLIB_TASK_LOC : EDLIB_TASK_DISTANCE;
    EdlibAlignResult result =
        edlibAlign(a, a_len, b, b_len, edlibNewAlignConfig(k, anywhere ? EDLIB_MODE_HW : EDLIB_MODE_NW, task, NULL, 0));
    edlibFreeAlignResult(result);
    return result.editDistance;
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
