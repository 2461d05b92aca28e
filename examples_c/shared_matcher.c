/* One matcher serves many threads at once, with no lock. */
#include <circpm.h>
#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

struct job {
    const char *read;
    circpm_match best;
    circpm_status status;
    pthread_t thread;
};

static circpm_matcher *matcher;

static void *search(void *argument) {
    struct job *job = argument;
    job->status = circpm_find_best(matcher, job->read, strlen(job->read), 0, &job->best);
    return NULL;
}

int main(void) {
    struct job jobs[] = {{.read = "TTTACAGGCTCGATTT"}, {.read = "CCCCCCCCCCCCCCCC"}, {.read = "AAGCTCGATTACTGAA"}};
    if (circpm_matcher_new("GATTACAGGCTC", 12, CIRCPM_METRIC_HAMMING, 1, NULL, &matcher) != CIRCPM_OK)
        return fprintf(stderr, "%s\n", circpm_last_error()), 1;

    for (int i = 0; i < 3; i++)
        if (pthread_create(&jobs[i].thread, NULL, search, &jobs[i]) != 0) return 1;
    for (int i = 0; i < 3; i++) {
        pthread_join(jobs[i].thread, NULL);
        if (jobs[i].status == CIRCPM_OK) printf("read %d: rotation %" PRIu64 "\n", i, jobs[i].best.rotation);
        else printf("read %d: %s\n", i, circpm_status_string(jobs[i].status));
    }
    circpm_matcher_free(matcher);
    return 0;
}
