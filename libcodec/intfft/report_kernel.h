/* The FFT as the report has it: of any size, and with its inverse. The transform needs neither. */
#ifndef RFA_REPORT_KERNEL_H
#define RFA_REPORT_KERNEL_H

#include "intfft/fft_kernel.h"

/* Fewer than sixteen points are spread among zeros. The extra stages then add nothing to the first
 * bins, and the others repeat them. */
static void fft(fft_plan *plan, int log)
{
    for (size_t n = TILE_POINTS - 1; log < TILE_LOG && n > 0; n--) {
        size_t stride = TILE_POINTS >> log;
        plan->points.re[n] = n % stride ? 0 : plan->points.re[n / stride];
        plan->points.im[n] = n % stride ? 0 : plan->points.im[n / stride];
    }
    fft_batch(plan, max_int(log, TILE_LOG), 1);
}

/* Undoes the butterflies of twiddle k and of the one a right angle on or, where a register spans a
 * group's twiddles, those of two groups. */
KERNEL_INLINE void undo_two(complex_array group, size_t half, size_t k, factor_table w,
                            int spans_group, part *odd)
{
    const size_t places[2] = {k, spans_group ? 2 * half : half / 2 + k};
    complex_part y[2];
    UNROLLED for (int i = 0; i < 2; i++)
    {
        complex_part x = load_point(group, places[i]);
        y[i] = load_point(group, half + places[i]);
        unjoin(&x, &y[i], odd);
        store_point(group, places[i], x);
    }
    UNROLLED for (int n = 0; n < 3 * 2; n++)
    {
        const int32_t *table = n / 2 == 1 ? w.second : w.first;
        lift(&y[n % 2], n / 2, part_load(table + (spans_group ? 0 : places[n % 2])), 1, INVERSE);
    }
    store_point(group, half + places[0], spans_group ? negated_if_obtuse(y[0], 0, half) : y[0]);
    store_point(group, half + places[1],
                spans_group ? negated_if_obtuse(y[1], 0, half) : negated(y[1]));
}

static part undo_later_stage(complex_array bins, size_t points, factor_table w, size_t half,
                             part odd)
{
    const int spans_group = PART_LANES == TILE_POINTS && half == PART_LANES;
    for (size_t at = 0; spans_group && at < points; at += 4 * PART_LANES) {
        undo_two(array_from(bins, at), PART_LANES, 0, w, 1, &odd);
    }
    for (size_t at = 0; !spans_group && at < points; at += 2 * half) {
        for (size_t k = 0; k < half / 2; k += PART_LANES) {
            undo_two(array_from(bins, at), half, k, w, 0, &odd);
        }
    }
    return odd;
}

/* The inverse of store_runs. */
static void load_runs(const int32_t *from, const uint8_t *places, int spread, int32_t *tile)
{
    int32_t runs[PART_LANES * TILE_POINTS];
    UNROLLED for (size_t i = 0; i < PART_LANES; i++)
    {
        vec_store(runs + i * TILE_POINTS,
                  vec_load(from + ((size_t)places[i] << (spread + TILE_LOG))));
    }
    UNROLLED for (size_t row = 0; row < TILE_POINTS; row += PART_LANES)
    {
        part columns[PART_LANES];
        part_load_columns(columns, runs + row, TILE_POINTS);
        UNROLLED for (size_t i = 0; i < PART_LANES; i++)
        {
            part_store(tile + (row + i) * PART_LANES, columns[i]);
        }
    }
}

/* Where rows are narrower than a register, each store covers the spare lanes of the one before. */
KERNEL_APART part undo_columns(complex_array tile, factor_table w, complex_array to, size_t stride,
                               part odd)
{
    complex_part x[TILE_POINTS];
    UNROLLED for (size_t i = 0; i < TILE_POINTS; i++)
    {
        x[i] = load_point(tile, i * PART_LANES);
    }
    UNROLLED for (int log = TILE_LOG - 1; log >= 0; log--)
    {
        const int half = 1 << log;
        UNROLLED for (int group = 0; group < TILE_POINTS; group += 2 * half)
        {
            UNROLLED for (int k = group; k < group + half; k++)
            {
                unjoin(&x[k], &x[half + k], &odd);
            }
            turn_in_tile(x + group + half, half, w, INVERSE);
        }
    }
    UNROLLED for (size_t row = 0; row < TILE_POINTS; row++)
    {
        store_point(to, row * stride, x[reversed[TILE_LOG][row]]);
    }
    return odd;
}

/* Fewer than sixteen bins repeat, and past those, spare lanes find zeros. */
static void pad_bins(int32_t *bins, size_t size)
{
    for (size_t n = size; n < TILE_POINTS * PART_LANES; n++) {
        bins[n] = n < TILE_POINTS ? bins[n - size] : 0;
    }
}

static int unfft(fft_plan *plan, int log)
{
    const factor_table w = plan_table(plan, TABLE_STAGE, TILE_LOG - 1);
    const size_t size = (size_t)1 << log;
    const int bits = max_int(log - TILE_LOG, 0);
    const int lane_bits = min_int(bits, bit_length(PART_LANES) - 1);
    part odd = part_set(0);
    pad_bins(plan->bins.re, size);
    pad_bins(plan->bins.im, size);
    for (int stage = log - 1; stage >= TILE_LOG; stage--) {
        odd = undo_later_stage(plan->bins, size, plan_table(plan, TABLE_STAGE, stage),
                               (size_t)1 << stage, odd);
    }
    for (size_t column = 0; column < (size_t)1 << bits; column += PART_LANES) {
        _Alignas(ARENA_ALIGNMENT) int32_t tile[2][TILE_POINTS * PART_LANES];
        const complex_array from = array_from(plan->bins, run_of(column, bits) * TILE_POINTS);
        load_runs(from.re, reversed[lane_bits], bits - lane_bits, tile[0]);
        load_runs(from.im, reversed[lane_bits], bits - lane_bits, tile[1]);
        odd = undo_columns((complex_array){tile[0], tile[1]}, w, array_from(plan->points, column),
                           (size_t)1 << bits, odd);
    }
    for (size_t n = 1; log < TILE_LOG && n < size; n++) {
        plan->points.re[n] = plan->points.re[n << (TILE_LOG - log)];
        plan->points.im[n] = plan->points.im[n << (TILE_LOG - log)];
    }
    return !part_any_above(part_and(odd, part_set(1)), 0);
}

#endif
