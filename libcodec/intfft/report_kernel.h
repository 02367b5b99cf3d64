/* The FFT as the report has it: of any size, and with its inverse. The codec needs neither. */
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

static part undo_later_stage(complex_array bins, size_t points, factor_table w, size_t half,
                             part odd)
{
    for (size_t at = 0; at < points; at += 2 * half) {
        for (size_t k = 0; k < half; k += PART_LANES) {
            complex_part x = load_point(bins, at + k);
            complex_part y = load_point(bins, at + half + k);
            unjoin(&x, &y, &odd);
            UNROLLED for (int step = 0; step < 3; step++)
            {
                lift(&y, step, part_load((step == 1 ? w.second : w.first) + k), 1, INVERSE);
            }
            store_point(bins, at + k, x);
            store_point(bins, at + half + k, negated_if_obtuse(y, k, half));
        }
    }
    return odd;
}

/* Lanes past the last column are zero. */
static void load_runs(const int32_t *bins, size_t column, int bits, int32_t *tile)
{
    int32_t runs[PART_LANES][TILE_POINTS] = {{0}};
    for (size_t i = 0; i < PART_LANES && !((column + i) >> bits); i++) {
        memcpy(runs[i], bins + run_of(column + i, bits) * TILE_POINTS, sizeof runs[i]);
    }
    for (size_t row = 0; row < TILE_POINTS; row += PART_LANES) {
        part columns[PART_LANES];
        part_load_columns(columns, (int32_t *)runs + row, TILE_POINTS);
        memcpy(tile + row * PART_LANES, columns, sizeof columns);
    }
}

/* Where rows are narrower than a register, each store covers the spare lanes of the one before. */
static part undo_columns(fft_plan *plan, size_t column, int bits, int stages, part odd)
{
    const factor_table w = plan_table(plan, TABLE_STAGE, TILE_LOG - 1);
    int32_t tile[2][TILE_POINTS * PART_LANES];
    complex_part x[TILE_POINTS];
    load_runs(plan->bins.re, column, bits, tile[0]);
    load_runs(plan->bins.im, column, bits, tile[1]);
    for (size_t i = 0; i < TILE_POINTS; i++) {
        x[i] = load_point((complex_array){tile[0], tile[1]}, i * PART_LANES);
    }
    UNROLLED for (int log = TILE_LOG - 1; log >= 0; log--)
    {
        const int half = 1 << log;
        for (complex_part *group = x; log < stages && group < x + (1 << stages);
             group += 2 * half) {
            for (int k = 0; k < half; k++) {
                unjoin(&group[k], &group[half + k], &odd);
            }
            turn_in_tile(group + half, half, w, INVERSE);
        }
    }
    for (size_t row = 0; row < (size_t)1 << stages; row++) {
        store_point(plan->points, (row << bits) + column, x[reversed[stages][row]]);
    }
    return odd;
}

static int unfft(fft_plan *plan, int log)
{
    const int bits = max_int(log - TILE_LOG, 0);
    part odd = part_set(0);
    for (int stage = log - 1; stage >= TILE_LOG; stage--) {
        odd = undo_later_stage(plan->bins, (size_t)1 << log, plan_table(plan, TABLE_STAGE, stage),
                               (size_t)1 << stage, odd);
    }
    for (size_t column = 0; column < (size_t)1 << bits; column += PART_LANES) {
        odd = undo_columns(plan, column, bits, log - bits, odd);
    }
    return !part_any_above(part_and(odd, part_set(1)), 0);
}

#endif
