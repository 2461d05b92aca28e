/* The best match in each read of a BAM, SAM, FASTQ or FASTA file: reads PATTERN K FILE
 * Each read is searched once, as it was sequenced.
 * cc reads.c $(pkg-config --cflags --libs circpm htslib) */
#include <circpm.h>
#include <htslib/sam.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void require(bool holds, const char *complaint) {
    if (!holds) fprintf(stderr, "%s\n", complaint ? complaint : circpm_last_error()), exit(1);
}

int main(int argc, char **argv) {
    require(argc == 4, "usage: reads PATTERN K FILE");
    circpm_options *options;
    circpm_matcher *matcher;
    require(!circpm_options_new(&options) && !circpm_options_set_alphabet(options, CIRCPM_ALPHABET_DNA) &&
            !circpm_options_set_strands(options, CIRCPM_STRAND_BOTH) &&
            !circpm_matcher_new(argv[1], strlen(argv[1]), CIRCPM_METRIC_EDIT, atoi(argv[2]), options, &matcher), NULL);
    circpm_options_free(options);

    samFile *file = sam_open(argv[3], "r");
    sam_hdr_t *header = file ? sam_hdr_read(file) : NULL;
    bam1_t *read = bam_init1();
    require(header && read, "cannot open the file");
    kstring_t bases = KS_INITIALIZE;
    int outcome;
    while ((outcome = sam_read1(file, header, read)) >= 0) {
        if (read->core.flag & (BAM_FSECONDARY | BAM_FSUPPLEMENTARY)) continue;
        const int len = read->core.l_qseq;
        require(ks_resize(&bases, len) == 0, "out of memory");
        /* A read that maps to the reverse strand is stored as its reverse complement. */
        for (int i = 0; i < len; i++)
            bases.s[i] = bam_is_rev(read) ? "=TGKCYSBAWRDMHVN"[bam_seqi(bam_get_seq(read), len - 1 - i)]
                                          : seq_nt16_str[bam_seqi(bam_get_seq(read), i)];
        circpm_match best;
        circpm_status status = circpm_find_best(matcher, bases.s, len, 0, &best);
        require(status >= 0, NULL);
        if (status == CIRCPM_OK)
            printf("%s\t%" PRIu64 "\t%c\t%" PRIu64 "\n", bam_get_qname(read), best.start,
                   best.strand == CIRCPM_STRAND_FORWARD ? '+' : '-', best.distance);
    }
    require(outcome == -1, "the file is cut or corrupt");
    ks_free(&bases), bam_destroy1(read), sam_hdr_destroy(header), circpm_matcher_free(matcher);
    return sam_close(file) != 0;
}
