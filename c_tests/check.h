/* What the C tests share. A failed check names its line and ends the program. */
#ifndef CHECK_H
#define CHECK_H

#include <circpm.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition)                                                                                       \
    do {                                                                                                       \
        if (!(condition)) {                                                                                    \
            fprintf(stderr, "%s:%d: failed: %s\nlast error: %s\n", __FILE__, __LINE__, #condition,             \
                    circpm_last_error());                                                                      \
            exit(1);                                                                                           \
        }                                                                                                      \
    } while (0)

#define OK(call) CHECK((call) == CIRCPM_OK)

/* The call gives this error, and its message holds these words. */
#define FAILS(call, status, words) CHECK((call) == (status) && strstr(circpm_last_error(), (words)) != NULL)

/* A string literal as the two arguments that the library takes. */
#define LETTERS(literal) (literal), (sizeof(literal) - 1)

/* Seeded random bases. */
static inline void fill_with_bases(char *letters, size_t len, uint64_t seed) {
    for (size_t i = 0; i < len; i++) {
        seed = seed * 6364136223846793005u + 1442695040888963407u;
        letters[i] = "ACGT"[seed >> 62];
    }
}

#endif
