/* Running a test on each CPU path that this machine has. */
#ifndef RFA_TESTS_PATHS_H
#define RFA_TESTS_PATHS_H

#include "rfa.h"
#include "support/check.h"

#define PI 3.14159265358979323846

/* Steps through the paths, portable first: for (rfa_cpu cpu = RFA_CPU_AUTO; next_path(&cpu);) */
static inline int next_path(rfa_cpu *cpu)
{
    for (int next = (int)*cpu + 1; rfa_cpu_name((rfa_cpu)next); next++) {
        if (rfa_cpu_resolve((rfa_cpu)next, cpu) == RFA_OK) {
            return 1;
        }
    }
    return 0;
}

typedef enum fill {
    FILL_RANDOM,
    FILL_EXTREMES,
    FILL_HIGHEST,
    FILL_LOWEST,
    FILL_ALTERNATING,
    FILLS
} fill;

/* Values from low to high. */
static inline void fill_values(int32_t *values, size_t count, fill kind, int32_t low, int32_t high,
                               uint64_t *seed)
{
    for (size_t n = 0; n < count; n++) {
        uint32_t random = next_random(seed);
        int is_high = kind == FILL_EXTREMES      ? (int)(random >> 31)
                      : kind == FILL_ALTERNATING ? (int)(n % 2)
                                                 : kind == FILL_HIGHEST;
        values[n] = kind == FILL_RANDOM ? (int32_t)(low + random % ((int64_t)high - low + 1))
                    : is_high           ? high
                                        : low;
    }
}

#endif
