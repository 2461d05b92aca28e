/* Makes each allocation of a scenario fail in turn. It replaces glibc's allocator, so it counts leaks itself.
 *
 * Rust cannot recover when a reference count cannot be allocated. Every scenario therefore runs on two inputs of
 * different sizes, and the allocations that end the process must be small, and the same few on both. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "allocator.h"
#include "check.h"

enum { SMALL = 512 };
static long allocations, threads_allowed = -1, threads_asked, survived, fixed_in_size;
static size_t fatal_bytes;
static bool is_failing, has_failed;

/* While allocations are failing, each splits the process: it fails in the child, and the parent goes on. */
static bool fails(size_t size) {
    int status;
    __atomic_fetch_add(&allocations, 1, __ATOMIC_RELAXED);
    if (!is_failing) return false;
    is_failing = false;
    if (fork() == 0) return has_failed = true;
    CHECK(wait(&status) > 0);
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT && size <= SMALL) fixed_in_size++, fatal_bytes += size;
    else if (status == 0) survived++;
    else fprintf(stderr, "after failing to allocate %zu bytes: status %d\n", size, status), exit(1);
    is_failing = true;
    return false;
}

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*start)(void *), void *argument) {
    int (*real)(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
    *(void **)&real = dlsym(RTLD_NEXT, "pthread_create");
    return threads_asked++ == threads_allowed ? EAGAIN : real(thread, attributes, start, argument);
}

enum { MOST = 80000 };
static char text[MOST], repeat[MOST];
static uint64_t table[MOST], usual[32], pending;
static size_t m, n, step;

static inline int mix(const void *row, size_t size) {
    for (size_t i = 0; i < size; i++) pending = pending * 131 + ((const unsigned char *)row)[i];
    return 0;
}
static inline int on_range(const circpm_range *row, void *user) { return (void)user, mix(row, sizeof *row); }
static inline int on_match(const circpm_match *row, void *user) { return (void)user, mix(row, sizeof *row); }
static inline int on_locus(const circpm_locus *row, void *user) { return (void)user, mix(row, sizeof *row); }

/* One call of a scenario, whose results go to `pending`. After ERR_MEMORY the same call, on the same handles, must
 * work and give the usual answer. A child then skips the other steps, and only frees its handles. */
#define STEP_THEN(call, then)                                                                                          \
    do {                                                                                                               \
        if (has_failed) break;                                                                                         \
        pending = 0;                                                                                                   \
        circpm_status status = (call);                                                                                 \
        if (status == CIRCPM_ERR_MEMORY && has_failed) pending = 0, status = (call);                                   \
        CHECK(status == CIRCPM_OK);                                                                                    \
        then;                                                                                                          \
        CHECK(!(is_failing || has_failed) || pending == usual[step]);                                                  \
        usual[step++] = pending;                                                                                       \
    } while (0)
#define STEP(call) STEP_THEN(call, (void)0)
#define STEP_INTO(out, call) STEP_THEN(call, mix(&(out), sizeof(out)))

static inline circpm_options *dna_options(uint32_t engine) {
    circpm_options *options = NULL;
    STEP(circpm_options_new(&options));
    STEP(circpm_options_set_alphabet(options, CIRCPM_ALPHABET_DNA));
    STEP(circpm_options_set_engine(options, engine));
    return options;
}

/* Fails each allocation of a scenario. Gives the total size of those that were fatal. */
static inline size_t fail_each(void (*scenario)(uint32_t), uint32_t variant) {
    step = 0, scenario(variant);
    const long live_before = live_blocks;
    step = 0, fatal_bytes = 0, is_failing = true;
    scenario(variant);
    is_failing = false;
    CHECK(live_blocks == live_before);
    if (has_failed) _exit(0);
    return fatal_bytes;
}

static inline void fail_each_of(void (*scenario)(uint32_t), uint32_t variants) {
    for (uint32_t variant = 0; variant < variants; variant++) {
        m = 70, n = 400;
        const size_t fatal = fail_each(scenario, variant);
        m = 131, n = 710;
        CHECK(fail_each(scenario, variant) == fatal);
    }
}

static inline void fill_inputs(void) {
    fill_with_bases(text, MOST, 1);
    for (size_t i = 0; i < MOST; i++) repeat[i] = i % 97 == 50 ? 'G' : "AC"[i % 2];
    memcpy(text + 200, text + 7, 70), memcpy(text + 270, text + 9, 60);
}
