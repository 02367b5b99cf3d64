/* Restoring needs each sample before the next, so it is scalar, and the same on every path. */
#include "filter/filter.h"

/* This many sums share each load of an earlier sample. */
#define GROUP 4

/* Keeps the compiler from regrouping the sums and carrying samples along, which ends in spills. */
#define SETTLE(value) __asm__("" : "+r"(value))

KERNEL_INLINE void restore_order(const predictor *p, int32_t *x, size_t count, int order,
                                 int unused)
{
    const int shift = p->shift + p->unused;
    const uint64_t half = (uint64_t)predictor_half(p);
    int64_t taps[MAX_ORDER];
    for (int k = 0; k < order; k++) {
        taps[k] = p->coefficients[k];
    }
    for (const int32_t *end = x + count; x < end; x += GROUP) {
        uint64_t sums[GROUP];
        SETTLE(x);
        /* With the residual in the sum, a sample waits for the last through fewer steps. */
        UNROLLED for (int i = 0; i < GROUP; i++)
        {
            sums[i] = half + ((uint64_t)x[i] << shift);
        }
        UNROLLED for (int at = -order; at < GROUP; at++)
        {
            int32_t value = x[at];
            if (at >= 0) {
                x[at] = value = wrap_shl((int32_t)(sums[at] >> shift), unused);
            }
            UNROLLED for (int i = 0; i < GROUP; i++)
            {
                if (i > at && i - 1 - at < order) {
                    sums[i] += (uint64_t)((int64_t)(int32_t)taps[i - 1 - at] * value);
                    SETTLE(sums[i]);
                }
            }
        }
    }
}

KERNEL_INLINE void restore_any(const predictor *p, int32_t *x, size_t count, int unused)
{
    if (p->order <= 2) {
        restore_order(p, x, count, 2, unused);
    } else if (p->order <= 5) {
        restore_order(p, x, count, 5, unused);
    } else if (p->order <= 8) {
        restore_order(p, x, count, 8, unused);
    } else if (p->order <= 12) {
        restore_order(p, x, count, 12, unused);
    } else if (p->order <= 20) {
        restore_order(p, x, count, 20, unused);
    } else {
        restore_order(p, x, count, MAX_ORDER, unused);
    }
}

void rfa_restore(const predictor *p, int32_t *x, size_t count)
{
    if (p->unused) {
        restore_any(p, x, count, p->unused);
    } else {
        restore_any(p, x, count, 0);
    }
}
