/* Restoring needs each sample before the next, so it is scalar, and the same on every path. */
#include "filter/filter.h"

/* This many sums share each load of an earlier sample. */
#define GROUP 4

/* Keeps the compiler from regrouping the sums and carrying samples along, which ends in spills. */
#define SETTLE(value) __asm__("" : "+r"(value))

KERNEL_INLINE void restore_order(const predictor *p, int32_t *x, size_t count, int order)
{
    const int shift = p->shift + p->unused;
    const int unused = p->unused;
    const int64_t half = predictor_half(p);
    int64_t taps[MAX_ORDER];
    for (int k = 0; k < order; k++) {
        taps[k] = p->coefficients[k];
    }
    for (const int32_t *end = x + count; x < end; x += GROUP) {
        int64_t sums[GROUP] = {half, half, half, half};
        SETTLE(x);
        UNROLLED for (int at = -order; at < GROUP; at++)
        {
            int32_t value = x[at];
            if (at >= 0) {
                x[at] = value = wrap_shl(wrap_add(value, (int32_t)(sums[at] >> shift)), unused);
            }
            UNROLLED for (int i = 0; i < GROUP; i++)
            {
                if (i > at && i - 1 - at < order) {
                    sums[i] += (int64_t)(int32_t)taps[i - 1 - at] * value;
                    SETTLE(sums[i]);
                }
            }
        }
    }
}

void rfa_restore(const predictor *p, int32_t *x, size_t count)
{
    if (p->order <= 2) {
        restore_order(p, x, count, 2);
    } else if (p->order <= 5) {
        restore_order(p, x, count, 5);
    } else if (p->order <= 8) {
        restore_order(p, x, count, 8);
    } else if (p->order <= 12) {
        restore_order(p, x, count, 12);
    } else if (p->order <= 20) {
        restore_order(p, x, count, 20);
    } else {
        restore_order(p, x, count, MAX_ORDER);
    }
}
