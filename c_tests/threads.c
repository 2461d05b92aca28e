/* Eight threads share one matcher, one search uses several threads, and the interrupt ends a search. */
#include <pthread.h>

#include "check.h"

enum { LEN = 400000, M = 60, COPIES = 40, THREADS = 8 };
static char text[LEN], pattern[M];

struct tally {
    pthread_t caller;
    uint64_t loci;
};

static int count(const circpm_locus *locus, void *user) {
    struct tally *tally = user;
    CHECK(pthread_equal(tally->caller, pthread_self()));
    CHECK(locus->best.start == tally->loci++ * (LEN / COPIES) + 1 && locus->best.distance == 0);
    return 0;
}

static void *search(void *matcher) {
    struct tally tally = {pthread_self(), 0};
    CHECK(circpm_last_error()[0] == '\0');
    OK(circpm_find_loci(matcher, text, LEN, 0, count, &tally));
    CHECK(tally.loci == COPIES);
    return NULL;
}

static int interrupt(uint64_t done, uint64_t total, void *calls) {
    CHECK(done <= total);
    return ++*(int *)calls;
}

int main(void) {
    fill_with_bases(text, LEN, 1);
    fill_with_bases(pattern, M, 2);
    for (size_t at = 0; at < LEN; at += LEN / COPIES) text[at] = 'N', memcpy(text + at + 1, pattern, M);

    circpm_options *options;
    circpm_matcher *matcher;
    pthread_t threads[THREADS];
    OK(circpm_matcher_new(pattern, M, CIRCPM_METRIC_EDIT, 4, NULL, &matcher));
    /* The other threads must not see this error. */
    FAILS(circpm_options_new(NULL), CIRCPM_ERR_ARGUMENT, "out");
    for (int i = 0; i < THREADS; i++) CHECK(pthread_create(&threads[i], NULL, search, matcher) == 0);
    for (int i = 0; i < THREADS; i++) CHECK(pthread_join(threads[i], NULL) == 0);
    circpm_matcher_free(matcher);

    OK(circpm_options_new(&options));
    OK(circpm_options_set_threads(options, 3));
    OK(circpm_matcher_new(pattern, M, CIRCPM_METRIC_EDIT, 11, options, &matcher));
    CHECK(pthread_create(threads, NULL, search, matcher) == 0 && pthread_join(threads[0], NULL) == 0);
    circpm_matcher_free(matcher);

    int calls = 0;
    circpm_match best;
    OK(circpm_options_set_interrupt(options, interrupt, &calls));
    OK(circpm_options_set_engine(options, CIRCPM_ENGINE_WORST_CASE));
    OK(circpm_matcher_new(LETTERS("GATTACAGATTACAGGGGGTTTTTACGTACGT"), CIRCPM_METRIC_EDIT, 4, options, &matcher));
    CHECK(circpm_find_best(matcher, text, LEN, 0, &best) == CIRCPM_STOPPED && calls == 1);
    circpm_matcher_free(matcher);
    circpm_options_free(options);
    return 0;
}
