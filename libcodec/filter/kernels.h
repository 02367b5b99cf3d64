/* The filter kernels. */
#ifndef RFA_FILTER_KERNELS_H
#define RFA_FILTER_KERNELS_H

#include "filter/filter.h"

/* Wide sums take two registers a part, so this many are worked on at a time. */
#define SUMS_ABREAST 4

/* With no fraction to drop, the sum's low 32 bits are enough. */
static void predict_whole(const predictor *p, const int32_t *x, size_t count, int32_t *residual)
{
    const predictor copy = *p;
    for (size_t n = 0; n < count; n += LANES) {
        vec left = vec_load(x + n);
        for (int k = 0; k < copy.order; k++) {
            left = vec_sub(left, vec_mul(vec_load(x + n - 1 - k), vec_set(copy.coefficients[k])));
        }
        vec_store(residual + n, left);
    }
}

static void predict(const predictor *p, const int32_t *x, size_t count, int32_t *residual)
{
    if (p->shift + p->unused == 0) {
        predict_whole(p, x, count, residual);
        return;
    }
    const predictor copy = *p;
    const int parts = min_int(PARTS, SUMS_ABREAST);
    for (size_t n = 0; n < round_up(count, LANES); n += (size_t)parts * PART_LANES) {
        wide_part sums[SUMS_ABREAST];
        UNROLLED for (int i = 0; i < parts; i++)
        {
            sums[i] = wide_part_set(predictor_half(&copy));
        }
        for (ptrdiff_t k = 0; k < copy.order; k++) {
            UNROLLED for (int i = 0; i < parts; i++)
            {
                sums[i] = wide_part_add_product(sums[i], part_load(x + n + i * PART_LANES - 1 - k),
                                                part_set(copy.coefficients[k]));
            }
        }
        UNROLLED for (int i = 0; i < parts; i++)
        {
            part_store(residual + n + i * PART_LANES,
                       part_sub(part_sar(part_load(x + n + i * PART_LANES), copy.unused),
                                wide_part_narrow(sums[i], copy.shift + copy.unused)));
        }
    }
}

KERNEL_INLINE part carry_on(part x, part *carry)
{
    part sums = part_running_sums(x);
    part result = part_add(sums, *carry);
    *carry = part_add(*carry, part_spread_last(sums));
    return result;
}

/* The filter has no fractions, so this needs only running sums. */
static void unwhiten(int order, int32_t *x, size_t count)
{
    part slope = part_set(wrap_sub(x[-1], x[-2]));
    part value = part_set(x[-1]);
    count = round_up(count, LANES);
    for (size_t n = 0; order == 1 && n < count; n += PART_LANES) {
        part_store(x + n, carry_on(part_load(x + n), &value));
    }
    for (size_t n = 0; order == 2 && n < count; n += PART_LANES) {
        part_store(x + n, carry_on(carry_on(part_load(x + n), &slope), &value));
    }
}

/* The taper is 3 t^2 - 2 t^3 over the first and last quarter. Values are scaled to 24 bits. */
static void taper(const int32_t *x, size_t count, int32_t *to)
{
    const int shift = 27 - signed_width(x, count);
    const int32_t slope = (int32_t)(count / 4 + 1);
    for (size_t n = 0; n < round_up(count, LANES); n += PART_LANES) {
        part place = part_add(part_lane_numbers(0), part_set((int32_t)n));
        part inside =
            part_min(part_add(place, part_set(1)), part_sub(part_set((int32_t)count), place));
        part t = part_mul(part_clamp(inside, 0, slope), part_set(INT32_MAX / slope));
        part gain =
            part_mul_factor(part_mul_factor(t, t), part_sub(part_set(3 << 29), part_shr(t, 1)));
        part value = part_sar(part_shl(part_load(x + n), max_int(shift, 0)), max_int(-shift, 0));
        part_store(to + n, part_mul_factor(value, gain));
    }
}

KERNEL_INLINE void sum_lags(const int32_t *x, size_t count, int first, int lags, int64_t *sums)
{
    wide_part totals[SUMS_ABREAST];
    UNROLLED for (int i = 0; i < lags; i++)
    {
        totals[i] = wide_part_set(0);
    }
    for (size_t n = 0; n < count; n += PART_LANES) {
        UNROLLED for (int i = 0; i < lags; i++)
        {
            totals[i] =
                wide_part_add_product(totals[i], part_load(x + n), part_load(x + n - first - i));
        }
    }
    UNROLLED for (int i = 0; i < lags; i++)
    {
        sums[first + i] = wide_part_sum(totals[i]);
    }
}

static void autocorrelate(const int32_t *x, size_t count, int order, int32_t *scratch,
                          int64_t *sums)
{
    _Static_assert(MAX_ORDER % SUMS_ABREAST == 0, "the last lags must have room");
    memset(scratch - MAX_ORDER, 0, MAX_ORDER * sizeof *scratch);
    taper(x, count, scratch);
    sum_lags(scratch, count, 0, 1, sums);
    for (int lag = 1; lag <= order; lag += SUMS_ABREAST) {
        sum_lags(scratch, count, lag, SUMS_ABREAST, sums);
    }
}

static void mix(const int32_t *a, int32_t a_gain, const int32_t *b, int32_t b_gain, size_t count,
                int32_t *to)
{
    if (a_gain == 256 && (b_gain == 256 || b_gain == -256)) {
        for (size_t n = 0; n < round_up(count, LANES); n += PART_LANES) {
            part_store(to + n, part_add_or_sub(part_load(a + n), part_load(b + n), b_gain < 0));
        }
        return;
    }
    for (size_t n = 0; n < round_up(count, LANES); n += PART_LANES) {
        wide_part sum = wide_part_product(part_load(a + n), part_set(a_gain));
        part_store(to + n, wide_part_narrow(
                               wide_part_add_product(sum, part_load(b + n), part_set(b_gain)), 8));
    }
}

static int64_t cost(const int32_t *x, size_t count, size_t step)
{
    part total = part_set(0);
    for (size_t n = 0; n < round_up(count, LANES); n += PART_LANES) {
        part middle = part_abs(part_load(x + n));
        part sum =
            part_add(part_add(part_abs(part_load(x + n - step)), part_abs(part_load(x + n + step))),
                     part_add(middle, middle));
        sum = part_min_unsigned(sum, part_set(1 << 28));
        total = part_add(total, part_log2(part_add(part_shl(sum, 2), part_set(5))));
    }
    return part_sum(total);
}

#define FILTER_KERNELS                                                                             \
    {                                                                                              \
        .predict = predict, .unwhiten = unwhiten, .autocorrelate = autocorrelate,                  \
        .signed_width = signed_width, .mix = mix, .cost = cost                                     \
    }

#endif
