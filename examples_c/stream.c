/* Search a FASTA file line by line, in constant memory: stream [PATTERN FILE] */
#include <circpm.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static int print_locus(const circpm_locus *locus, void *user) {
    (void)user;
    printf("%" PRIu64 "\t%" PRIu64 "\t%" PRIu64 "\n", locus->best.start, locus->best.end, locus->best.distance);
    return 0;
}

int main(int argc, char **argv) {
    const char *pattern = argc == 3 ? argv[1] : "CTATTAACCACTCACGGGAGGATCACAGGTCTATCACC";
    const char *path = argc == 3 ? argv[2] : "data/MT-human.fa";
    FILE *file = fopen(path, "r");
    if (!file) return perror(path), 1;

    circpm_matcher *matcher;
    circpm_stream *stream = NULL;
    circpm_status status = circpm_matcher_new(pattern, strlen(pattern), CIRCPM_METRIC_EDIT, 2, NULL, &matcher);
    if (status == CIRCPM_OK) status = circpm_stream_loci(matcher, print_locus, NULL, &stream);
    circpm_matcher_free(matcher); /* the stream keeps it alive */

    char piece[4096];
    for (bool in_header = false; status == CIRCPM_OK && fgets(piece, sizeof piece, file);) {
        in_header |= piece[0] == '>';
        status = in_header ? circpm_stream_finish(stream) : circpm_stream_feed(stream, piece, strcspn(piece, "\r\n"));
        if (strchr(piece, '\n')) in_header = false;
    }
    if (status == CIRCPM_OK) status = circpm_stream_finish(stream);
    if (status < 0) fprintf(stderr, "%s\n", circpm_last_error());
    circpm_stream_free(stream);
    fclose(file);
    return status < 0;
}
