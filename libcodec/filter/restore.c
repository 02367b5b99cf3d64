/* Restoring needs each sample before the next, so it is scalar, and the same on every path. */
#include "filter/filter.h"

KERNEL_INLINE void restore_order(const predictor *p, int32_t *x, size_t count, int order)
{
    const predictor copy = *p;
    int64_t half = predictor_half(&copy);
    int64_t last = x[-1];
    for (int32_t *end = x + count; x < end; x++) {
        int64_t sum = half;
        UNROLLED for (int i = order - 1; i > 0; i--)
        {
            sum += (int64_t)copy.coefficients[i] * x[-1 - i];
        }
        sum += copy.coefficients[0] * last;
        last = *x =
            wrap_shl(wrap_add(*x, (int32_t)(sum >> (copy.shift + copy.unused))), copy.unused);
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
