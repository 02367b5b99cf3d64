/* Assertions and seeded random numbers for the C tests. */
#ifndef RFA_TESTS_CHECK_H
#define RFA_TESTS_CHECK_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static inline _Noreturn void check_failed(const char *file, int line, const char *text)
{
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, text);
    exit(1);
}

static inline void check_equal(long long got, long long expected, const char *file, int line,
                               const char *text)
{
    if (got != expected) {
        fprintf(stderr, "got %lld, expected %lld\n", got, expected);
        check_failed(file, line, text);
    }
}

#define CHECK(condition) ((condition) ? (void)0 : check_failed(__FILE__, __LINE__, #condition))
#define CHECK_EQUAL(got, expected)                                                                 \
    check_equal((long long)(got), (long long)(expected), __FILE__, __LINE__, #got " == " #expected)

/* Zeroed memory, or a failed test. */
static inline void *check_alloc(size_t size)
{
    void *memory = calloc(size ? size : 1, 1);
    CHECK(memory != NULL);
    return memory;
}

/* The top half of a 64-bit linear congruential generator. */
static inline uint32_t next_random(uint64_t *state)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*state >> 32);
}

#endif
