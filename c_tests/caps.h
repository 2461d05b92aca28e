/* What a test of limits may use. Include it first. */
#define _POSIX_C_SOURCE 200809L
#include <sys/resource.h>

#include "check.h"

static inline void cap_memory_and_time(void) {
    CHECK(setrlimit(RLIMIT_AS, &(struct rlimit){256 << 20, 256 << 20}) == 0);
    CHECK(setrlimit(RLIMIT_CPU, &(struct rlimit){10, 10}) == 0);
}
