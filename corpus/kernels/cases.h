/* One call of each kernel, for the benchmark to time and for the tests to compare across paths. */
#ifndef RFA_KERNEL_CASES_H
#define RFA_KERNEL_CASES_H

#include "packet/coder.h"

#define CASE_VALUES 8192

/* A case reads and changes the coder's planes, and whatever else it makes goes in `result`. */
typedef struct workbench {
    void *memory;
    rfa_packet_coder *coder;
    size_t block; /* the block size, from 64 to CASE_VALUES */
    uint64_t result;
} workbench;

typedef struct kernel_case {
    const char *name;
    int channels; /* it handles CASE_VALUES for each */
    int variant;
    void (*run)(workbench *bench, int variant);
    void (*prepare)(workbench *bench, int variant); /* or NULL */
} kernel_case;

extern const kernel_case kernel_cases[];
extern const size_t kernel_case_count;

/* Returns 0 if memory ran out. Free bench->memory. */
int workbench_open(workbench *bench, rfa_cpu cpu, size_t block);

/* Seeded noise below 2^(bits - 1), whose level wanders; with `extreme`, many values at the limits.
 */
void workbench_fill(workbench *bench, uint64_t seed, int bits, int extreme);

#endif
