/* Each allocation of trimming, consensus and tiling fails in turn. */
#include "faults.h"

static void scenario(uint32_t variant) {
    static char read[1000], unit[1000];
    circpm_lap lap;
    circpm_repeat found;
    circpm_matcher *matcher = NULL;
    const size_t len = 3 * m;
    for (size_t i = 0; i < len; i++) read[i] = i % 59 == 58 ? 'A' : text[i % m];
    if (variant == 0) {
        STEP_INTO(lap, circpm_trim(read, len, 20, 0.1, NULL, &lap));
    } else if (variant <= 2) {
        const char *circle = variant == 1 ? NULL : text;
        STEP_THEN(circpm_consensus(read, len, circle, circle ? m : 0, 30, 2, NULL, unit, len, &found),
                  mix(unit, found.unit_len));
    } else {
        STEP(circpm_matcher_new(text, m, CIRCPM_METRIC_HAMMING, 4, NULL, &matcher));
        STEP(circpm_find_tiling(matcher, read, len, CIRCPM_TEXT_CIRCULAR, on_match, NULL));
    }
    circpm_matcher_free(matcher);
}

int main(void) {
    fill_inputs();
    fail_each_of(scenario, 4);
    CHECK(survived > 100);
    return 0;
}
