/* The mismatch profile, and its bad arguments. */
#include "check.h"

int main(void) {
    uint64_t out[5] = {9, 9, 9, 9, 9};
    const uint64_t forward[5] = {1, 0, 1, 2, 9};
    OK(circpm_mismatch_profile(LETTERS("abcd"), LETTERS("xcdabxx"), NULL, out, 5));
    CHECK(memcmp(out, forward, sizeof out) == 0);
    OK(circpm_mismatch_profile(LETTERS("abcd"), LETTERS("abc"), NULL, NULL, 0));
    OK(circpm_mismatch_profile(LETTERS("abcd"), NULL, 0, NULL, NULL, 0));

    FAILS(circpm_mismatch_profile(NULL, 0, LETTERS("abc"), NULL, out, 5), CIRCPM_ERR_ARGUMENT, "empty");
    FAILS(circpm_mismatch_profile(NULL, 2, LETTERS("abc"), NULL, out, 5), CIRCPM_ERR_ARGUMENT, "pattern");
    FAILS(circpm_mismatch_profile(LETTERS("ab"), NULL, 3, NULL, out, 5), CIRCPM_ERR_ARGUMENT, "text");
    FAILS(circpm_mismatch_profile(LETTERS("ab"), LETTERS("abc"), NULL, NULL, 2), CIRCPM_ERR_ARGUMENT, "out");
    FAILS(circpm_mismatch_profile(LETTERS("ab"), LETTERS("abc"), NULL, out, 1), CIRCPM_ERR_LIMIT, "needs 2");

    circpm_options *options;
    OK(circpm_options_new(&options));
    OK(circpm_options_set_strands(options, CIRCPM_STRAND_BOTH));
    FAILS(circpm_mismatch_profile(LETTERS("AAC"), LETTERS("tgt"), options, out, 1), CIRCPM_ERR_ARGUMENT, "alphabet");
    OK(circpm_options_set_alphabet(options, CIRCPM_ALPHABET_DNA));
    OK(circpm_mismatch_profile(LETTERS("AAC"), LETTERS("tgt"), options, out, 1));
    CHECK(out[0] == 0);
    OK(circpm_options_set_threads(options, 2));
    FAILS(circpm_mismatch_profile(LETTERS("AAC"), LETTERS("tgt"), options, out, 1), CIRCPM_ERR_UNSUPPORTED, "thread");
    circpm_options_free(options);
    return 0;
}
