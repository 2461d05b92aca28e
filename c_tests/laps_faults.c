/* Each allocation of trimming, consensus and tiling fails in turn. */
#include "faults.h"

static void scenario(uint32_t variant) {
    static char read[1000];
    char *const unit = (char *)table;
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
    } else if (variant == 3) {
        const circpm_pattern monomers[] = {{text, m, m / 4}, {text + 1, m, m / 4}, {text + 2, m, m / 4}, {text, 40, 9}};
        circpm_options *options = NULL;
        STEP(circpm_options_new(&options));
        STEP(circpm_options_set_linear_pattern(options, true));
        STEP(circpm_matcher_new_many(monomers, 4, CIRCPM_METRIC_EDIT, options, &matcher));
        STEP(circpm_find_tiling(matcher, read, len, 0, on_match, NULL));
        circpm_options_free(options);
    } else {
        STEP(circpm_matcher_new(text, m, CIRCPM_METRIC_HAMMING, 4, NULL, &matcher));
        STEP(circpm_find_tiling(matcher, read, len, CIRCPM_TEXT_CIRCULAR, on_match, NULL));
    }
    circpm_matcher_free(matcher);
}

int main(void) {
    fill_inputs();
    fail_each_of(scenario, 5);
    CHECK(survived > 100);
    return 0;
}
