/* The one FFT: bit reversal, then radix-2 stages, with three floored lifting steps a twiddle. The
 * values are those of the scalar algorithm, bit for bit.
 *
 * The points are seen as sixteen rows. The first four stages are then FFTs down the columns, one to
 * a lane, which share their twiddles. Each column is stored as a run of sixteen at its bit-reversed
 * place, and the later stages have lanes along the runs. Several FFTs can lie end to end. */
#ifndef RFA_FFT_KERNEL_H
#define RFA_FFT_KERNEL_H

#include "intfft/table_kernel.h"

typedef struct complex_part {
    part re, im;
} complex_part;

/* reversed[n][i] is i with its low n bits reversed. */
static const uint8_t reversed[TILE_LOG + 1][TILE_POINTS] = {
    {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15},
    {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15},
    {0, 2, 1, 3, 4, 6, 5, 7, 8, 10, 9, 11, 12, 14, 13, 15},
    {0, 4, 2, 6, 1, 5, 3, 7, 8, 12, 10, 14, 9, 13, 11, 15},
    {0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15}};

/* The run that a column becomes, where each FFT has 2^bits columns. */
KERNEL_INLINE size_t run_of(size_t column, int bits)
{
    const uint8_t *nibbles = reversed[4];
    size_t twelve = (size_t)nibbles[column & 15] << 8 | (size_t)nibbles[column >> 4 & 15] << 4 |
                    nibbles[column >> 8];
    return (column >> bits << bits) + (twelve >> (12 - bits));
}

KERNEL_INLINE complex_array array_from(complex_array x, size_t at)
{
    return (complex_array){x.re + at, x.im + at};
}

KERNEL_INLINE complex_part load_point(complex_array x, size_t at)
{
    return (complex_part){part_load(x.re + at), part_load(x.im + at)};
}

KERNEL_INLINE void store_point(complex_array x, size_t at, complex_part value)
{
    part_store(x.re + at, value.re);
    part_store(x.im + at, value.im);
}

KERNEL_INLINE complex_part negated(complex_part x)
{
    return (complex_part){part_neg(x.re), part_neg(x.im)};
}

/* Step 0, 1 or 2 of a turn, whose factor is the sine for step 1 and otherwise the tangent. That of
 * a right angle is INT32_MIN. */
KERNEL_INLINE void lift(complex_part *x, int step, part factor, int has_right_angle, direction way)
{
    part from = step == 1 ? x->re : x->im;
    part amount = has_right_angle ? part_mul_q31(from, factor) : part_mul_factor(from, factor);
    if (step == 1) {
        x->im = part_settled(part_add_or_sub(x->im, amount, way == INVERSE));
    } else {
        x->re = part_settled(part_add_or_sub(x->re, amount, way == FORWARD));
    }
}

/* (x, y) becomes (x + y, x - y). */
KERNEL_INLINE void join(complex_part *x, complex_part *y)
{
    complex_part sum = {part_add(x->re, y->re), part_add(x->im, y->im)};
    *y = (complex_part){part_sub(x->re, y->re), part_sub(x->im, y->im)};
    *x = sum;
}

/* Gathers the bits that its halving drops in *odd. */
KERNEL_INLINE void unjoin(complex_part *x, complex_part *y, part *odd)
{
    complex_part twice = {part_sub(x->re, y->re), part_sub(x->im, y->im)};
    *odd = part_or(*odd, part_or(twice.re, twice.im));
    *y = (complex_part){part_sar(twice.re, 1), part_sar(twice.im, 1)};
    *x = (complex_part){part_sub(x->re, y->re), part_sub(x->im, y->im)};
}

/* Turns the upper half of a group within a column. No turn and a right angle need no multiplies.
 * w is the table for halves of eight. */
KERNEL_INLINE void turn_in_tile(complex_part *y, int half, factor_table w, direction way)
{
    UNROLLED for (int k = half / 2 + 1; k < half; k++)
    {
        y[k] = way == FORWARD ? negated(y[k]) : y[k];
    }
    UNROLLED for (int i = 0; i < 3 * half; i++)
    {
        int k = i % half;
        if (k && 2 * k != half) {
            const int32_t *table = i / half == 1 ? w.second : w.first;
            lift(&y[k], i / half, part_set(table[k * 8 / half]), 0, way);
        }
    }
    UNROLLED for (int k = half / 2 + 1; k < half; k++)
    {
        y[k] = way == INVERSE ? negated(y[k]) : y[k];
    }
    if (half > 1) {
        complex_part x = y[half / 2];
        y[half / 2] = way == FORWARD ? (complex_part){part_neg(x.im), x.re}
                                     : (complex_part){x.im, part_neg(x.re)};
    }
}

KERNEL_INLINE void join_in_tile(complex_part *x, int half, factor_table w)
{
    turn_in_tile(x + half, half, w, FORWARD);
    UNROLLED for (int k = 0; k < half; k++)
    {
        join(&x[k], &x[half + k]);
    }
}

/* The FFTs down PART_LANES columns, to `tile`: its rows of real parts, then the imaginary ones.
 * Going depth first keeps few values live. */
KERNEL_APART void transform_columns(complex_array from, size_t stride, factor_table w,
                                    int32_t *restrict tile)
{
    complex_part x[TILE_POINTS];
    UNROLLED for (int i = 0; i < TILE_POINTS; i++)
    {
        x[i] = load_point(from, reversed[TILE_LOG][i] * stride);
        UNROLLED for (int log = 0; log < TILE_LOG; log++)
        {
            if ((i + 1) % (2 << log) == 0) {
                join_in_tile(x + i + 1 - (2 << log), 1 << log, w);
            }
        }
    }
    UNROLLED for (size_t i = 0; i < TILE_POINTS; i++)
    {
        store_point((complex_array){tile, tile + TILE_POINTS * PART_LANES}, i * PART_LANES, x[i]);
    }
}

/* Stores column i of a tile as the run `runs[i] << spread` from `to`. */
KERNEL_INLINE void store_runs(const int32_t *tile, const uint8_t *runs, int spread, int32_t *to)
{
    UNROLLED for (size_t row = 0; row < TILE_POINTS; row += PART_LANES)
    {
        part columns[PART_LANES];
        part_load_columns(columns, tile + row * PART_LANES, PART_LANES);
        UNROLLED for (size_t i = 0; i < PART_LANES; i++)
        {
            part_store(to + ((size_t)runs[i] << (spread + TILE_LOG)) + row, columns[i]);
        }
    }
}

KERNEL_INLINE void gather_rows(const int32_t *from, size_t width, int32_t *tile)
{
    for (size_t column = 0; column < PART_LANES; column += width) {
        UNROLLED for (size_t row = 0; row < TILE_POINTS; row++)
        {
            memcpy(tile + row * PART_LANES + column, from + column * TILE_POINTS + row * width,
                   width * sizeof *from);
        }
    }
}

/* Puts FFTs of 2^bits columns, which is fewer than a register has lanes, side by side. */
KERNEL_APART void gather_columns(const int32_t *from, int bits, int32_t *tile)
{
    UNROLLED for (size_t width = 1; width < PART_LANES; width *= 2)
    {
        if (width == (size_t)1 << bits) {
            gather_rows(from, width, tile);
        }
    }
}

/* The first four stages. Lanes past the last column hold nothing of use. */
KERNEL_INLINE void first_stages(fft_plan *plan, int log, size_t count)
{
    const factor_table w = plan_table(plan, TABLE_STAGE, TILE_LOG - 1);
    const int bits = log - TILE_LOG;
    const int lane_bits = min_int(bits, bit_length(PART_LANES) - 1);
    const size_t width = (size_t)1 << bits;
    _Alignas(ARENA_ALIGNMENT) int32_t tiles[2][2][TILE_POINTS * PART_LANES];
    for (size_t column = 0; column < count * width; column += PART_LANES) {
        complex_array from =
            array_from(plan->points, (column >> bits << log) + (column & (width - 1)));
        size_t stride = width;
        if (width < PART_LANES && count > 1) {
            gather_columns(from.re, bits, tiles[1][0]);
            gather_columns(from.im, bits, tiles[1][1]);
            from = (complex_array){tiles[1][0], tiles[1][1]};
            stride = PART_LANES;
        }
        transform_columns(from, stride, w, (int32_t *)tiles[0]);
        complex_array to = array_from(plan->bins, run_of(column, bits) * TILE_POINTS);
        store_runs(tiles[0][0], reversed[lane_bits], bits - lane_bits, to.re);
        store_runs(tiles[0][1], reversed[lane_bits], bits - lane_bits, to.im);
    }
}

KERNEL_INLINE void join_points(complex_array x, size_t at, size_t half, complex_part turned)
{
    complex_part low = load_point(x, at);
    join(&low, &turned);
    store_point(x, at, low);
    store_point(x, at + half, turned);
}

/* Negates the lanes whose twiddle, counted from k, is a right angle or more. */
KERNEL_INLINE complex_part negated_if_obtuse(complex_part y, size_t k, size_t half)
{
    part last_acute = part_set((int32_t)(half / 2) - 1 - (int32_t)k);
    part mask = part_sar(part_sub(last_acute, part_lane_numbers(0)), 31);
    return (complex_part){part_neg_where(y.re, mask), part_neg_where(y.im, mask)};
}

/* Twiddle k of a group, with the one a right angle further on. Their lifting steps
 * overlap. This is most of the FFT's work. */
KERNEL_INLINE void acute_and_obtuse(complex_array group, size_t half, size_t k, factor_table w)
{
    const size_t places[2] = {k, half / 2 + k};
    loose_part re[2];
    loose_part im[2];
    loose_part tangents[2];
    UNROLLED for (int i = 0; i < 2; i++)
    {
        re[i] = loosen(part_load(group.re + half + places[i]));
        im[i] = loosen(part_load(group.im + half + places[i]));
        if (i) {
            re[i] = loose_sub(loosen(part_set(0)), re[i]);
            im[i] = loose_sub(loosen(part_set(0)), im[i]);
        }
        tangents[i] = loosen(part_load(w.first + places[i]));
        re[i] = loose_sub(re[i], loose_mul_factor(im[i], tangents[i]));
    }
    UNROLLED for (int i = 0; i < 2; i++)
    {
        im[i] = loose_add(im[i], loose_mul_factor(re[i], loosen(part_load(w.second + places[i]))));
    }
    UNROLLED for (int i = 0; i < 2; i++)
    {
        re[i] = loose_sub(re[i], loose_mul_factor(im[i], tangents[i]));
    }
    UNROLLED for (int i = 0; i < 2; i++)
    {
        join_points(group, places[i], half, (complex_part){tighten(re[i]), tighten(im[i])});
    }
}

/* Any twiddles, of which some may be acute, some obtuse and one a right angle. */
KERNEL_INLINE void any_butterfly(complex_array group, size_t half, size_t k, factor_table w)
{
    complex_part y = negated_if_obtuse(load_point(group, half + k), k, half);
    UNROLLED for (int step = 0; step < 3; step++)
    {
        lift(&y, step, part_load((step == 1 ? w.second : w.first) + k), 1, FORWARD);
    }
    join_points(group, k, half, y);
}

KERNEL_APART void later_stage(complex_array bins, size_t points, factor_table w, size_t half)
{
    if (PART_LANES == TILE_POINTS && half == PART_LANES) {
        for (size_t at = 0; at < points; at += 2 * PART_LANES) {
            any_butterfly(array_from(bins, at), PART_LANES, 0, w);
        }
        return;
    }
    for (size_t at = 0; at < points; at += 2 * half) {
        if (PART_HAS_MUL_FACTOR) {
            any_butterfly(array_from(bins, at), half, 0, w);
            any_butterfly(array_from(bins, at), half, half / 2, w);
        }
        for (size_t k = PART_HAS_MUL_FACTOR * PART_LANES; k < half / 2; k += PART_LANES) {
            acute_and_obtuse(array_from(bins, at), half, k, w);
        }
    }
}

/* `count` FFTs of sixteen points or more. */
static void fft_batch(fft_plan *plan, int log, size_t count)
{
    first_stages(plan, log, count);
    for (int stage = TILE_LOG; stage < log; stage++) {
        later_stage(plan->bins, count << log, plan_table(plan, TABLE_STAGE, stage),
                    (size_t)1 << stage);
    }
}

#endif
