/* The loops of the encoder's search for repeats. None of this is part of the format. */
#ifndef RFA_JOINT_SEARCH_KERNEL_H
#define RFA_JOINT_SEARCH_KERNEL_H

#include "joint/solve_kernel.h"

#define LEVEL_STRETCH 64

/* try_taps fits this many rows at a time, and a fit must save this many bits to count. */
#define BAND_ROWS 32
#define BAND_COST 6

static void flatten(const int32_t *values, size_t count, uint32_t *level, int16_t *flat)
{
    for (size_t at = 0; at < count; at += LEVEL_STRETCH) {
        vec sizes = vec_set(0);
        for (size_t i = 0; i < LEVEL_STRETCH; i += LANES) {
            vec size = vec_abs(vec_load(values + at + i));
            sizes = vec_add(sizes, vec_min_unsigned(size, vec_set(1 << 24)));
        }
        uint32_t sum = vec_sum(sizes);
        *level += sum / 4 - *level / 4;
        uint32_t spread = (sum > *level ? (sum + *level) / 2 : *level) + 16;
        int excess = max_int(bit_length(spread) - 16, 0);
        vec gain = vec_set((int32_t)((32U * LEVEL_STRETCH << 15) / (spread >> excess)));
        int32_t scaled[LEVEL_STRETCH];
        for (size_t i = 0; i < LEVEL_STRETCH; i += LANES) {
            vec x = vec_mul_round(vec_load(values + at + i), gain, 15 + excess);
            vec_store(scaled + i, vec_clamp(x, -255, 255));
        }
        for (size_t i = 0; i < LEVEL_STRETCH; i++) {
            flat[at + i] = (int16_t)scaled[i];
        }
    }
}

static int32_t flat_dot(const int16_t *a, const int16_t *b, size_t count)
{
    vec sum = vec_set(0);
    for (size_t i = 0; i < count; i += 2 * LANES) {
        sum = vec_add(sum, vec_dot16(vec_load(a + i), vec_load(b + i)));
    }
    return (int32_t)vec_sum(sum);
}

static void correlate(const int32_t *a, const int32_t *b, size_t count, int32_t *re, int32_t *im)
{
    for (size_t i = 0; i < count; i += LANES) {
        vec a_re = vec_load(a + i);
        vec a_im = vec_load(a + count + i);
        vec b_re = vec_load(b + i);
        vec b_im = vec_load(b + count + i);
        wide real = wide_add_product(wide_add_product(wide_set(0), a_re, b_re), a_im, b_im);
        wide imaginary =
            wide_add_product(wide_add_product(wide_set(0), a_re, b_im), vec_neg(a_im), b_re);
        vec_store(re + i, vec_add(vec_load(re + i), wide_narrow(real, 18)));
        vec_store(im + i, vec_add(vec_load(im + i), wide_narrow(imaginary, 18)));
    }
}

static int exceeds(const int32_t *values, size_t count, int32_t limit)
{
    vec largest = vec_set(0);
    for (size_t i = 0; i < count; i += LANES) {
        largest = vec_max(largest, vec_abs(vec_load(values + i)));
    }
    return vec_any_above(largest, limit);
}

/* Each bin is weighted by its own size, so that all count alike. */
KERNEL_INLINE void fit_band(const int32_t *const variables[3], ptrdiff_t first, ptrdiff_t end,
                            vec *gains)
{
    int32_t sums[SUM_COUNT(2) * LANES] = {0};
    for (ptrdiff_t row = first; row < end; row++) {
        vec x[3];
        vec spread = vec_set(4);
        UNROLLED for (int i = 0; i < 3; i++)
        {
            x[i] = row_at(variables[i], row);
            spread = vec_add(spread, vec_min_unsigned(vec_abs(x[i]), vec_set(1 << 28)));
        }
        vec weight = bin_weight(spread);
        UNROLLED for (int j = 0; j < 3; j++)
        {
            x[j] = scaled_product(x[j], weight, 19);
            UNROLLED for (int i = 0; i <= j; i++)
            {
                vec_store(sums + SUM_AT(j, i) * LANES,
                          vec_add(sum_at(sums, j, i), vec_mul(x[i], x[j])));
            }
        }
    }
    solve_gains(sums, 2, vec_set(1), gains);
}

static int64_t try_taps(const int32_t *values, const int32_t *const taps[2], ptrdiff_t rows,
                        int32_t *residual)
{
    const int32_t *const variables[3] = {values, taps[0], taps[1]};
    int64_t total = 0;
    for (ptrdiff_t first = 0; first < rows; first += BAND_ROWS) {
        const ptrdiff_t end = first + BAND_ROWS < rows ? first + BAND_ROWS : rows;
        vec gains[MAX_TAPS + 1];
        vec saving = vec_set(-(BAND_COST << LOG_BITS));
        fit_band(variables, first, end, gains);
        for (ptrdiff_t pair = first; pair < end; pair += 2) {
            vec before = vec_set(4);
            vec after = before;
            for (ptrdiff_t row = pair; row < pair + 2; row++) {
                const vec x[3] = {row_at(values, row), row_at(taps[0], row), row_at(taps[1], row)};
                vec left = vec_sub(x[0], apply_gains(gains, x, 2));
                vec_store(residual + row * LANES, left);
                before = vec_add(before, magnitude(x[0]));
                after = vec_add(after, magnitude(left));
            }
            saving = vec_add(saving, vec_shl(vec_sub(vec_log2(before), vec_log2(after)), 1));
        }
        total += vec_sum(vec_max(saving, vec_set(0)));
    }
    return total;
}

#endif
