/* A search with threads gives its answer or ERR_MEMORY wherever the address space ends. */
#define _POSIX_C_SOURCE 200809L
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

enum { N = 40000 };
static char text[N];

/* The exit status of a process that may grow by so many kilobytes: 0 for the answer, and 2 for ERR_MEMORY. */
static int search_with_room(const circpm_matcher *matcher, rlim_t kilobytes) {
    int status;
    if (fork() == 0) {
        circpm_match best;
        unsigned long pages;
        CHECK(fscanf(fopen("/proc/self/statm", "r"), "%lu", &pages) == 1);
        const rlim_t limit = pages * sysconf(_SC_PAGESIZE) + (kilobytes << 10);
        CHECK(setrlimit(RLIMIT_AS, &(struct rlimit){limit, limit}) == 0);
        const circpm_status found = circpm_find_best(matcher, text, N, 0, &best);
        _exit(found == CIRCPM_ERR_MEMORY ? 2 : !(found == CIRCPM_OK && best.start == N - 100));
    }
    CHECK(wait(&status) > 0 && WIFEXITED(status) && WEXITSTATUS(status) != 1);
    return WEXITSTATUS(status);
}

int main(void) {
    circpm_options *options;
    circpm_matcher *matcher;
    if (access("/proc/self/statm", R_OK) != 0) return 0;
    fill_with_bases(text, N, 1);
    text[N - 101] = '-';
    OK(circpm_options_new(&options));
    OK(circpm_options_set_threads(options, 3));
    OK(circpm_options_set_engine(options, CIRCPM_ENGINE_WORST_CASE));
    OK(circpm_matcher_new(text + N - 100, 60, CIRCPM_METRIC_EDIT, 3, options, &matcher));
    /* Finely where one or two stacks would just fit, and coarsely up to where all threads start. */
    for (rlim_t kilobytes = 0; kilobytes < 300000; kilobytes += kilobytes < 5000 ? 20 : 5000)
        CHECK(search_with_room(matcher, kilobytes) == 0 || kilobytes < 5000);
    circpm_matcher_free(matcher), circpm_options_free(options);
    return 0;
}
