/* Replaces glibc's allocator with one that keeps count, and asks the program's fails() before each allocation. */
#ifndef ALLOCATOR_H
#define ALLOCATOR_H

#include <errno.h>
#include <malloc.h>
#include <stdbool.h>

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
void *__libc_memalign(size_t, size_t);
void __libc_free(void *);

static bool fails(size_t size);

/* Only the count of blocks is safe with threads. */
static long live_blocks, live_bytes, peak_bytes;

static void *counted(void *block, long sign) {
    __atomic_fetch_add(&live_blocks, block ? sign : 0, __ATOMIC_RELAXED);
    live_bytes += sign * (long)malloc_usable_size(block);
    if (live_bytes > peak_bytes) peak_bytes = live_bytes;
    return block;
}

void *malloc(size_t size) { return fails(size) ? NULL : counted(__libc_malloc(size), 1); }
void *calloc(size_t count, size_t size) { return fails(count * size) ? NULL : counted(__libc_calloc(count, size), 1); }
void *realloc(void *old, size_t size) {
    return fails(size) ? NULL : counted(__libc_realloc(counted(old, -1), size), 1);
}
void free(void *block) { __libc_free(counted(block, -1)); }
int posix_memalign(void **out, size_t alignment, size_t size) {
    return fails(size) || !(*out = counted(__libc_memalign(alignment, size), 1)) ? ENOMEM : 0;
}

#endif
