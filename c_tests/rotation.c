/* The least rotation and the primitive root. */
#include "check.h"

int main(void) {
    circpm_options *options;
    uint64_t rotation;
    uint32_t strand;
    size_t root;
    OK(circpm_least_rotation(LETTERS("banana"), NULL, &rotation, &strand));
    CHECK(rotation == 5 && strand == CIRCPM_STRAND_FORWARD);
    OK(circpm_least_rotation(NULL, 0, NULL, &rotation, &strand));
    CHECK(rotation == 0);
    OK(circpm_primitive_root_len(LETTERS("ACTacuACT"), NULL, &root));
    CHECK(root == 9);
    OK(circpm_primitive_root_len(NULL, 0, NULL, &root));
    CHECK(root == 0);

    OK(circpm_options_new(&options));
    OK(circpm_options_set_alphabet(options, CIRCPM_ALPHABET_DNA));
    OK(circpm_primitive_root_len(LETTERS("ACTacuACT"), options, &root));
    CHECK(root == 3);
    OK(circpm_options_set_strands(options, CIRCPM_STRAND_BOTH));
    OK(circpm_least_rotation(LETTERS("GTuTCA"), options, &rotation, &strand));
    CHECK(rotation == 4 && strand == CIRCPM_STRAND_REVERSE);

    FAILS(circpm_least_rotation(NULL, 1, NULL, &rotation, &strand), CIRCPM_ERR_ARGUMENT, "circle");
    FAILS(circpm_least_rotation(LETTERS("A"), NULL, NULL, &strand), CIRCPM_ERR_ARGUMENT, "rotation");
    FAILS(circpm_least_rotation(LETTERS("A"), NULL, &rotation, NULL), CIRCPM_ERR_ARGUMENT, "strand");
    FAILS(circpm_primitive_root_len(NULL, 1, NULL, &root), CIRCPM_ERR_ARGUMENT, "circle");
    FAILS(circpm_primitive_root_len(LETTERS("A"), NULL, NULL), CIRCPM_ERR_ARGUMENT, "out");
    FAILS(circpm_primitive_root_len(LETTERS("A"), options, &root), CIRCPM_ERR_UNSUPPORTED, "strand");
    OK(circpm_options_set_linear_pattern(options, true));
    FAILS(circpm_least_rotation(LETTERS("A"), options, &rotation, &strand), CIRCPM_ERR_UNSUPPORTED, "linear");
    circpm_options_free(options);
    return 0;
}
