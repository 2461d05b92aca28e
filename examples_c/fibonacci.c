/* Searches a Fibonacci word of over 10^12 letters, which is given as 58 rules and never written out. */
#include <circpm.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { RULES = 58, K = 2 };

static void check(circpm_status status) {
    if (status < 0) {
        fprintf(stderr, "%s\n", circpm_last_error());
        exit(1);
    }
}

int main(void) {
    /* ab, aba, abaab, ...: each word is the last one followed by the one before. */
    circpm_rule rules[RULES] = {{'a', 'b'}, {CIRCPM_FIRST_RULE, 'a'}};
    for (uint64_t i = 2; i < RULES; i++) {
        rules[i] = (circpm_rule){CIRCPM_FIRST_RULE + i - 1, CIRCPM_FIRST_RULE + i - 2};
    }
    circpm_collection *strings;
    circpm_fragment text;
    check(circpm_collection_new(CIRCPM_COLLECTION_GRAMMAR, NULL, &strings));
    check(circpm_collection_add_program(strings, rules, RULES, &text));
    printf("text: %" PRIu64 " letters\n", text.end);

    for (uint64_t len = 1000; len <= 1000000000; len *= 1000) {
        circpm_fragment pattern = {text.string, 12345, 12345 + len};
        uint64_t count;
        check(circpm_collection_count(strings, &pattern, &text, CIRCPM_METRIC_HAMMING, K, &count));
        printf("pattern of %" PRIu64 " letters: %" PRIu64 " starts within %d mismatches\n", len, count, K);
    }
    circpm_collection_free(strings);
    return 0;
}
