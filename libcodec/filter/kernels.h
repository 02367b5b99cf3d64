/* The filter kernels. Restoring needs each sample before the next, so it alone is scalar. */
#ifndef RFA_FILTER_KERNELS_H
#define RFA_FILTER_KERNELS_H

#include "filter/filter.h"

static void predict(const predictor *p, const int32_t *x, size_t count, int32_t *residual)
{
    const predictor copy = *p;
    for (size_t n = 0; n < count; n += LANES) {
        wide sum = wide_set(predictor_half(&copy));
        for (int i = 0; i < copy.order; i++) {
            sum = wide_add_product(sum, vec_load(x + n - 1 - i), vec_set(copy.coefficients[i]));
        }
        vec_store(residual + n, vec_sub(vec_sar(vec_load(x + n), copy.unused),
                                        wide_narrow(sum, copy.shift + copy.unused)));
    }
}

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

static void restore(const predictor *p, int32_t *x, size_t count)
{
    if (p->order <= 2) {
        restore_order(p, x, count, 2);
    } else if (p->order <= 5) {
        restore_order(p, x, count, 5);
    } else if (p->order <= 8) {
        restore_order(p, x, count, 8);
    } else if (p->order <= 12) {
        restore_order(p, x, count, 12);
    } else {
        restore_order(p, x, count, MAX_ORDER);
    }
}

/* The filter has no fractions, so this needs only running sums. */
static void unwhiten(int order, int32_t *x, size_t count)
{
    int32_t slope = 0;
    int32_t value = 0;
    for (size_t n = 0; order == 1 && n < count; n++) {
        x[n] = value = wrap_add(value, x[n]);
    }
    for (size_t n = 0; order == 2 && n < count; n++) {
        slope = wrap_add(slope, x[n]);
        x[n] = value = wrap_add(value, slope);
    }
}

/* The taper is 3 t^2 - 2 t^3 over the first and last quarter. Values are scaled to 24 bits. */
static void autocorrelate(const int32_t *x, size_t count, int order, int32_t *scratch,
                          int64_t *sums)
{
    int shift = 25 - rfa_signed_width(x, count);
    int32_t slope = (int32_t)(count / 4 + 1);
    memset(scratch - MAX_ORDER, 0, MAX_ORDER * sizeof *scratch);
    for (size_t n = 0; n < count; n += LANES) {
        vec place = vec_add(vec_lane_numbers(), vec_set((int32_t)n));
        vec inside = vec_min(vec_add(place, vec_set(1)), vec_sub(vec_set((int32_t)count), place));
        vec t = vec_mul(vec_clamp(inside, 0, slope), vec_set(INT32_MAX / slope));
        vec taper = vec_mul_q31(vec_mul_q31(t, t), vec_sub(vec_set(3 << 29), vec_shr(t, 1)));
        vec value =
            vec_sar(vec_shl(vec_load(x + n), max_int(shift + 2, 0)), max_int(-shift - 2, 0));
        vec_store(scratch + n, vec_mul_q31(value, taper));
    }
    for (int lag = 0; lag <= order; lag++) {
        wide sum = wide_set(0);
        for (size_t n = 0; n < count; n += LANES) {
            sum = wide_add_product(sum, vec_load(scratch + n), vec_load(scratch + n - lag));
        }
        sums[lag] = wide_sum(sum);
    }
}

static void mix(const int32_t *a, int32_t a_gain, const int32_t *b, int32_t b_gain, size_t count,
                int32_t *to)
{
    for (size_t n = 0; n < count; n += LANES) {
        wide sum = wide_add_product(wide_set(0), vec_load(a + n), vec_set(a_gain));
        vec_store(to + n, wide_narrow(wide_add_product(sum, vec_load(b + n), vec_set(b_gain)), 8));
    }
}

static int64_t cost(const int32_t *x, size_t count, size_t step)
{
    vec total = vec_set(0);
    for (size_t n = 0; n < count; n += LANES) {
        vec middle = vec_abs(vec_load(x + n));
        vec sum = vec_add(vec_add(vec_abs(vec_load(x + n - step)), vec_abs(vec_load(x + n + step))),
                          vec_add(middle, middle));
        sum = vec_min_unsigned(sum, vec_set(1 << 28));
        total = vec_add(total, vec_log2(vec_add(vec_shl(sum, 2), vec_set(5))));
    }
    return vec_sum(total);
}

#define FILTER_KERNELS                                                                             \
    {                                                                                              \
        .predict = predict, .restore = restore, .unwhiten = unwhiten,                              \
        .autocorrelate = autocorrelate, .mix = mix, .cost = cost                                   \
    }

#endif
