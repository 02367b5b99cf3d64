/* What a comb saves, judged on a sample of the values. */
#ifndef RFA_SEARCH_COMB_COST_H
#define RFA_SEARCH_COMB_COST_H

#include "packet/methods/ranks.h"

#define SAMPLE 4096

/* Fewer values than this prove nothing. */
#define FEW 256

typedef struct sample {
    int32_t values[SAMPLE];
    size_t count;
    size_t frames; /* that they were taken from */
} sample;

typedef struct comb_fit {
    value_map map;
    int32_t saving; /* Q7 bits a value, less what its exceptions cost */
    int exact;      /* none was seen */
} comb_fit;

comb_fit rfa_judge_comb(const comb *teeth, const sample *some);

/* The frame at which the values come onto the comb or leave it, as at a fade; 0 if there is none.
 */
size_t rfa_comb_edge(const comb *teeth, const int32_t *x, size_t frames);

#endif
