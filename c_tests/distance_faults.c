/* Each allocation of a distance fails in turn, for circles that seeds or a guide settle. */
#include "faults.h"

static void scenario(uint32_t is_long) {
    char *b = (char *)table;
    const size_t len = is_long ? 9000 + n : n, gap = is_long ? 600 : 3;
    circpm_options *options = dna_options(CIRCPM_ENGINE_AUTO);
    circpm_match found;
    STEP(circpm_options_set_strands(options, CIRCPM_STRAND_BOTH));
    for (size_t i = 0; i < len - gap; i++) b[i] = text[1000 + (i + m + (i > len / 8 ? gap : 0)) % len];
    STEP_THEN(circpm_cyclic_distance(text + 1000, len, b, len - gap, CIRCPM_METRIC_EDIT, UINT64_MAX, options, &found),
              CHECK(found.distance == gap && found.rotation <= m));
    circpm_options_free(options);
}

int main(void) {
    fill_inputs();
    fail_each_of(scenario, 2);
}
