/* The rounded DCT-IV on the core FFT, and the bijections that use it as a lifting step. */
#ifndef RFA_DCT_KERNEL_H
#define RFA_DCT_KERNEL_H

#include "intfft/fft_kernel.h"

KERNEL_INLINE part coarse_magnitude(const int32_t *at)
{
    return part_shr(part_abs(part_load(at)), 10);
}

/* No value inside the FFT passes sqrt(2) times the sum of magnitudes, which this keeps under 2^30.
 */
static inline int headroom(const int32_t *values, size_t count)
{
    const size_t half = count / (2 * LANES) * LANES;
    vec sums = vec_set(0);
    for (size_t n = 0; n < half; n += LANES) {
        EACH_PART (i) {
            const int32_t *at = values + n + i * PART_LANES;
            sums.p[i] =
                part_add(sums.p[i],
                         part_settled(part_add(coarse_magnitude(at), coarse_magnitude(at + half))));
        }
    }
    for (size_t n = 2 * half; n < count; n += PART_LANES) {
        sums.p[0] = part_add(sums.p[0], coarse_magnitude(values + n));
    }
    return 20 - bit_length((uint32_t)(vec_sum(sums) + count));
}

KERNEL_INLINE part dot_q31(part a, part b, part c, part d)
{
    return wide_part_narrow(wide_part_add_product(wide_part_product(a, b), c, d), 31);
}

/* x times cosine + i sine. This turn is inside a lifting step, so it need not be reversible. */
KERNEL_INLINE complex_part spin(complex_part x, factor_table turns, size_t at)
{
    part cosine = part_load(turns.first + at);
    part sine = part_load(turns.second + at);
    return (complex_part){dot_q31(x.re, cosine, part_neg(x.im), sine),
                          dot_q31(x.re, sine, x.im, cosine)};
}

/* Times 2^shift, to the nearest. `up` says whether the shift is positive or zero. */
KERNEL_INLINE part scale(part x, int shift, int up)
{
    return up ? part_shl(x, shift) : part_sar(part_add(x, part_set(1 << (-shift - 1))), -shift);
}

KERNEL_INLINE part load_alternate(const int32_t *from, int parity)
{
    return part_unzip(part_load(from), part_load(from + PART_LANES), parity);
}

KERNEL_INLINE part load_reversed(const int32_t *end)
{
    return part_reverse(part_load(end - PART_LANES));
}

KERNEL_INLINE void store_reversed(int32_t *end, part x)
{
    part_store(end - PART_LANES, part_reverse(x));
}

KERNEL_INLINE void lift_pairs(int32_t *to, part even, part odd, lift_mode mode)
{
    UNROLLED for (int half = 0; half < 2; half++)
    {
        part x = part_zip(even, odd, half);
        int32_t *at = to + half * PART_LANES;
        part_store(at,
                   mode == LIFT_SET ? x : part_add_or_sub(part_load(at), x, mode == LIFT_SUBTRACT));
    }
}

/* z[n] = x[2n] - i x[size - 1 - 2n] is turned, transformed and turned again; then X[2k] is the real
 * part and X[size - 1 - 2k] the imaginary one. */
KERNEL_INLINE void spin_in(const int32_t *from, size_t size, int shift, int up, factor_table turns,
                           complex_array points)
{
    for (size_t n = 0; n < size / 2; n += PART_LANES) {
        part re = scale(load_alternate(from + 2 * n, 0), shift, up);
        part im =
            scale(part_reverse(load_alternate(from + size - 2 * (n + PART_LANES), 1)), shift, up);
        store_point(points, n, spin((complex_part){re, part_neg(im)}, turns, n));
    }
}

KERNEL_INLINE void spin_out(complex_array bins, size_t size, int shift, int up, factor_table turns,
                            int32_t *to, lift_mode mode)
{
    for (size_t k = 0; k < size / 4; k += PART_LANES) {
        size_t mirror = size / 2 - PART_LANES - k;
        complex_part x = spin(load_point(bins, k), turns, k);
        complex_part y = spin(load_point(bins, mirror), turns, mirror);
        lift_pairs(to + 2 * k, scale(x.re, shift, up), part_reverse(scale(y.im, shift, up)), mode);
        if (PART_LANES < TILE_POINTS || mirror != k) {
            lift_pairs(to + 2 * mirror, scale(y.re, shift, up),
                       part_reverse(scale(x.im, shift, up)), mode);
        }
    }
}

static void dct_batch(fft_plan *plan, const block_batch *blocks, const int32_t *from, int32_t *to,
                      lift_mode mode)
{
    const factor_table turns = plan_table(plan, TABLE_TURNS, blocks->log);
    const size_t size = (size_t)1 << blocks->log;
    const size_t count = blocks->count;
    int shifts[sizeof blocks->starts / sizeof *blocks->starts];
    for (size_t i = 0; i < count; i++) {
        shifts[i] = headroom(from + blocks->starts[i], size);
    }
    for (size_t i = 0; i < count; i++) {
        complex_array points = array_from(plan->points, i * size / 2);
        if (shifts[i] >= 0) {
            spin_in(from + blocks->starts[i], size, shifts[i], 1, turns, points);
        } else {
            spin_in(from + blocks->starts[i], size, shifts[i], 0, turns, points);
        }
    }
    fft_batch(plan, blocks->log - 1, count);
    for (size_t i = 0; i < count; i++) {
        complex_array bins = array_from(plan->bins, i * size / 2);
        int shift = -shifts[i] - (blocks->log - 1) / 2;
        if (shift >= 0) {
            spin_out(bins, size, shift, 1, turns, to + blocks->starts[i], mode);
        } else {
            spin_out(bins, size, shift, 0, turns, to + blocks->starts[i], mode);
        }
    }
}

static void dct(fft_plan *plan, int log, const int32_t *from, int32_t *to, lift_mode mode)
{
    dct_batch(plan, &(block_batch){.log = log, .count = 1}, from, to, mode);
}

/* The DCT-IV T is its own inverse, so b += T a; a -= T b; b += T a leaves (b, -a) = (T a, T b). */
static void lift_thrice(fft_plan *plan, const block_batch *blocks, int32_t *a, int32_t *b,
                        direction way)
{
    dct_batch(plan, blocks, a, b, way == FORWARD ? LIFT_ADD : LIFT_SUBTRACT);
    dct_batch(plan, blocks, b, a, way == FORWARD ? LIFT_SUBTRACT : LIFT_ADD);
    dct_batch(plan, blocks, a, b, way == FORWARD ? LIFT_ADD : LIFT_SUBTRACT);
}

/* (a, b) becomes (b, -a). */
static void exchange(const block_batch *blocks, int32_t *a, int32_t *b)
{
    for (size_t i = 0; i < blocks->count; i++) {
        const size_t end = blocks->starts[i] + ((size_t)1 << blocks->log);
        for (size_t n = blocks->starts[i]; n < end; n += PART_LANES) {
            part first = part_load(a + n);
            part_store(a + n, part_load(b + n));
            part_store(b + n, part_neg(first));
        }
    }
}

static void dct_pair(fft_plan *plan, const block_batch *blocks, int32_t *a, int32_t *b,
                     direction way)
{
    if (way == INVERSE) {
        exchange(blocks, b, a);
    }
    lift_thrice(plan, blocks, a, b, way);
    if (way == FORWARD) {
        exchange(blocks, a, b);
    }
}

/* A turn whose lifting steps round to the nearest, for values that are not scaled up. */
KERNEL_INLINE complex_part rotate(complex_part x, part tangent, part sine, direction way)
{
    x.re = part_add_or_sub(x.re, part_mul_factor_round(x.im, tangent), way == FORWARD);
    x.im = part_add_or_sub(x.im, part_mul_factor_round(x.re, sine), way == INVERSE);
    x.re = part_add_or_sub(x.re, part_mul_factor_round(x.im, tangent), way == FORWARD);
    return x;
}

KERNEL_INLINE complex_part rotate_by(complex_part x, factor_table w, size_t at, direction way)
{
    return rotate(x, part_load(w.first + at), part_load(w.second + at), way);
}

/* Negates the values at odd places, where x begins at place n. */
KERNEL_INLINE part alternate_signs(part x, size_t n)
{
    part places = PART_LANES > 1 ? part_lane_numbers(0) : part_set((int32_t)n);
    return part_neg_where(x, part_neg(part_and(places, part_set(1))));
}

/* Between samples and the sums and differences of the even and odd ones: a turn by an eighth. */
KERNEL_INLINE void pair_samples(int32_t *x, size_t half, factor_table w, int32_t *sums,
                                int32_t *differences, direction way)
{
    const part tangent = part_set(w.first[2]);
    const part sine = part_set(w.second[2]);
    for (size_t n = 0; n < half; n += PART_LANES) {
        if (way == FORWARD) {
            complex_part z = {load_alternate(x + 2 * n, 0), load_alternate(x + 2 * n, 1)};
            z = rotate(z, tangent, sine, FORWARD);
            part_store(sums + n, z.im);
            part_store(differences + n, alternate_signs(z.re, n));
        } else {
            complex_part z = {alternate_signs(part_load(differences + n), n), part_load(sums + n)};
            z = rotate(z, tangent, sine, INVERSE);
            lift_pairs(x + 2 * n, z.re, z.im, LIFT_SET);
        }
    }
}

/* Between what lift_thrice makes of the sums and differences, and the block's spectrum. */
KERNEL_INLINE void merge_spectra(int32_t *x, size_t half, factor_table merge, int32_t *a,
                                 int32_t *b, direction way)
{
    for (size_t k = 0; k < half; k += PART_LANES) {
        if (way == FORWARD) {
            complex_part z = {part_neg(load_reversed(a + half - k)), part_load(b + k)};
            z = rotate_by(z, merge, k, FORWARD);
            part_store(x + k, z.im);
            store_reversed(x + 2 * half - k, z.re);
        } else {
            complex_part z = {load_reversed(x + 2 * half - k), part_load(x + k)};
            z = rotate_by(z, merge, k, INVERSE);
            part_store(b + k, z.im);
            store_reversed(a + half - k, part_neg(z.re));
        }
    }
}

/* A lone block pairs with itself: the sums and differences of its even and odd samples are
 * transformed as a pair, and one more turn joins their spectra. */
static void dct_lone(fft_plan *plan, const block_batch *blocks, int32_t *x, direction way)
{
    const factor_table merge = plan_table(plan, TABLE_MERGE, blocks->log);
    const factor_table eighths = plan_table(plan, TABLE_STAGE, TILE_LOG - 1);
    const size_t half = (size_t)1 << (blocks->log - 1);
    block_batch halves = {.log = blocks->log - 1, .count = blocks->count};
    int32_t *a = plan->halves;
    int32_t *b = a + halves.count * half;
    for (size_t i = 0; i < halves.count; i++) {
        size_t at = halves.starts[i] = i * half;
        if (way == FORWARD) {
            pair_samples(x + blocks->starts[i], half, eighths, a + at, b + at, FORWARD);
        } else {
            merge_spectra(x + blocks->starts[i], half, merge, a + at, b + at, INVERSE);
        }
    }
    lift_thrice(plan, &halves, a, b, way);
    for (size_t i = 0; i < halves.count; i++) {
        size_t at = halves.starts[i];
        if (way == FORWARD) {
            merge_spectra(x + blocks->starts[i], half, merge, a + at, b + at, FORWARD);
        } else {
            pair_samples(x + blocks->starts[i], half, eighths, a + at, b + at, INVERSE);
        }
    }
}

#endif
