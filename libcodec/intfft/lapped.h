/* The lapped transform over a run of valid blocks. */
#ifndef RFA_LAPPED_H
#define RFA_LAPPED_H

#include "intfft/plan.h"

typedef struct partition {
    const rfa_block *blocks;
    size_t count;
} partition;

/* Rounded down. */
static inline int size_log(uint32_t size)
{
    return bit_length(size >> 1);
}

/* b is NULL for a lone channel. An inverse may continue an earlier one, through its first overlap.
 */
void rfa_lapped_forward(fft_plan *plan, partition cuts, int32_t *a, int32_t *b);
void rfa_lapped_inverse(fft_plan *plan, partition cuts, int32_t *a, int32_t *b);

/* The MDST of the signal that has these MDCT spectra. The run may start inside a longer one: its
 * first overlap is left out. */
void rfa_lapped_mdst(fft_plan *plan, partition cuts, const int32_t *spectra, int32_t *to);

#endif
