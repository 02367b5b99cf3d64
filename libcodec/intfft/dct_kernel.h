/* The rounded DCT-IV on the core FFT, and the bijections that use it as a lifting step. */
#ifndef RFA_DCT_KERNEL_H
#define RFA_DCT_KERNEL_H

#include "intfft/fft_kernel.h"

/* No value inside the FFT passes sqrt(2) times the sum of magnitudes, which this keeps under 2^30.
 */
static int headroom(const int32_t *values, size_t count)
{
    vec sum = vec_set(0);
    for (size_t i = 0; i < count; i += LANES) {
        sum = vec_add(sum, vec_shr(vec_abs(vec_load(values + i)), 10));
    }
    return 20 - bit_length((uint32_t)(vec_sum(sum) + count));
}

KERNEL_INLINE vec dot_q31(vec a, vec b, vec c, vec d)
{
    return wide_narrow(wide_add_product(wide_add_product(wide_set(0), a, b), c, d), 31);
}

/* x times cosine + i sine. This turn is inside a lifting step, so it need not be reversible. */
KERNEL_INLINE complex_vec multiply(complex_vec x, const int32_t *factors)
{
    vec cosine = vec_load(factors);
    vec sine = vec_load(factors + LANES);
    return (complex_vec){dot_q31(x.re, cosine, vec_neg(x.im), sine),
                         dot_q31(x.re, sine, x.im, cosine)};
}

/* Times 2^shift, for a shift of either sign; to the nearest if it has a `half`. */
typedef struct scaling {
    vec up, half, down;
} scaling;

KERNEL_INLINE scaling scaling_by(int shift)
{
    int down = max_int(-shift, 0);
    return (scaling){vec_set(max_int(shift, 0)), vec_set((1 << down) >> 1), vec_set(down)};
}

KERNEL_INLINE vec scale(vec x, scaling by)
{
    return vec_sar_each(vec_add(vec_shl_each(x, by.up), by.half), by.down);
}

KERNEL_INLINE void lift_pairs(int32_t *to, vec even, vec odd, lift_mode mode)
{
    UNROLLED for (int half = 0; half < 2; half++)
    {
        vec x = vec_zip(even, odd, half);
        int32_t *at = to + half * LANES;
        vec_store(at,
                  mode == LIFT_SET ? x : vec_add_or_sub(vec_load(at), x, mode == LIFT_SUBTRACT));
    }
}

KERNEL_INLINE vec load_alternate(const int32_t *from, int parity)
{
    return vec_unzip(vec_load(from), vec_load(from + LANES), parity);
}

/* z[n] = x[2n] - i x[size - 1 - 2n] is turned, transformed and turned again; then X[2k] is the real
 * part and X[size - 1 - 2k] the imaginary one. */
static void dct(fft_plan *plan, int log, const int32_t *from, int32_t *to, lift_mode mode)
{
    const int32_t *turns = plan_table(plan, TABLE_TURNS, log);
    size_t size = (size_t)1 << log;
    int shift = headroom(from, size);
    scaling in = scaling_by(shift);
    for (size_t at = 0; at < size; at += ROW) {
        vec re = scale(load_alternate(from + at, 0), in);
        vec im = scale(vec_reverse(load_alternate(from + size - ROW - at, 1)), in);
        store_row(reversed_row(plan, at / ROW, log - 1),
                  multiply((complex_vec){re, vec_neg(im)}, turns + at));
    }
    fft_of_rows(plan, log - 1);
    const int32_t *re = plan->re;
    const int32_t *im = plan->im;
    scaling out = scaling_by(-shift - (log - 1) / 2);
    for (size_t at = 0; at < size / 2; at += ROW) {
        size_t mirror = size - ROW - at;
        complex_vec x =
            multiply((complex_vec){vec_load(re + at / 2), vec_load(im + at / 2)}, turns + at);
        complex_vec y = multiply(
            (complex_vec){vec_load(re + mirror / 2), vec_load(im + mirror / 2)}, turns + mirror);
        lift_pairs(to + at, scale(x.re, out), vec_reverse(scale(y.im, out)), mode);
        if (mirror != at) {
            lift_pairs(to + mirror, scale(y.re, out), vec_reverse(scale(x.im, out)), mode);
        }
    }
}

/* The DCT-IV T is its own inverse, so b += T a; a -= T b; b += T a leaves (b, -a) = (T a, T b). */
static void dct_pair(fft_plan *plan, int log, int32_t *a, int32_t *b, direction way)
{
    if (way == FORWARD) {
        dct(plan, log, a, b, LIFT_ADD);
        dct(plan, log, b, a, LIFT_SUBTRACT);
        dct(plan, log, a, b, LIFT_ADD);
    }
    for (size_t i = 0; i < (size_t)1 << log; i += LANES) {
        vec first = vec_load(a + i);
        vec second = vec_load(b + i);
        vec_store(a + i, way == FORWARD ? second : vec_neg(second));
        vec_store(b + i, way == FORWARD ? vec_neg(first) : first);
    }
    if (way == INVERSE) {
        dct(plan, log, a, b, LIFT_SUBTRACT);
        dct(plan, log, b, a, LIFT_ADD);
        dct(plan, log, a, b, LIFT_SUBTRACT);
    }
}

/* A turn whose lifting steps round to the nearest, for values that are not scaled up. */
KERNEL_INLINE complex_vec rotate(complex_vec x, twiddle_vec w, direction way)
{
    x.re = vec_add_or_sub(x.re, vec_mul_round(x.im, w.tangent, 31), way == FORWARD);
    x.im = vec_add_or_sub(x.im, vec_mul_round(x.re, w.sine, 31), way == INVERSE);
    x.re = vec_add_or_sub(x.re, vec_mul_round(x.im, w.tangent, 31), way == FORWARD);
    return x;
}

KERNEL_INLINE vec alternate_signs(vec x)
{
    return vec_neg_where(x, vec_neg(vec_and(vec_lane_numbers(), vec_set(1))));
}

/* A lone block pairs with itself: the sums and differences of its even and odd samples are
 * transformed as a pair, and one more turn joins their spectra. */
static void dct_lone(fft_plan *plan, int log, int32_t *x, direction way)
{
    const int32_t *merge = plan_table(plan, TABLE_MERGE, log);
    twiddle_vec eighth = spread_twiddle(rfa_twiddle(RIGHT_ANGLE / 2));
    size_t half = (size_t)1 << (log - 1);
    int32_t *sums = plan->halves;
    int32_t *differences = sums + half;
    for (size_t i = 0; i < half; i += LANES) {
        if (way == FORWARD) {
            complex_vec z = {load_alternate(x + 2 * i, 0), load_alternate(x + 2 * i, 1)};
            z = rotate(z, eighth, FORWARD);
            vec_store(sums + i, z.im);
            vec_store(differences + i, alternate_signs(z.re));
        } else {
            complex_vec z = {vec_reverse(vec_load(x + 2 * half - LANES - i)), vec_load(x + i)};
            z = rotate(z, load_twiddles(merge + 2 * i), INVERSE);
            vec_store(sums + i, z.im);
            vec_store(differences + half - LANES - i, vec_reverse(z.re));
        }
    }
    dct_pair(plan, log - 1, sums, differences, way);
    for (size_t i = 0; i < half; i += LANES) {
        if (way == FORWARD) {
            complex_vec z = {vec_reverse(vec_load(differences + half - LANES - i)),
                             vec_load(sums + i)};
            z = rotate(z, load_twiddles(merge + 2 * i), FORWARD);
            vec_store(x + i, z.im);
            vec_store(x + 2 * half - LANES - i, vec_reverse(z.re));
        } else {
            complex_vec z = {alternate_signs(vec_load(differences + i)), vec_load(sums + i)};
            z = rotate(z, eighth, INVERSE);
            lift_pairs(x + 2 * i, z.re, z.im, LIFT_SET);
        }
    }
}

#endif
