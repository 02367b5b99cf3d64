/* Fills a plan's tables. A reader of a short clip would spend a tenth of its time here, so this is
 * compiled for each path, whose compiler vectorises the sines. */
#ifndef RFA_TABLE_KERNEL_H
#define RFA_TABLE_KERNEL_H

#include "intfft/plan.h"

#define FOURTH_ROOT_OF_HALF 1805811301 /* Q31 */

/* In place, in whole sixteens. */
KERNEL_APART void angles_to_sines(int32_t *values, size_t count)
{
    for (size_t n = 0; n < count; n += LANES, values += LANES) {
        for (int i = 0; i < LANES; i++) {
            values[i] = sine_of((uint32_t)values[i]);
        }
    }
}

/* From angles in table.second to their cosines and sines. */
static void angles_to_circle(factor_table table, size_t count)
{
    for (size_t n = 0; n < round_up(count, LANES); n++) {
        table.first[n] = wrap_sub(RIGHT_ANGLE, table.second[n]);
    }
    angles_to_sines(table.first, count);
    angles_to_sines(table.second, count);
}

static void angles_to_twiddles(factor_table table, size_t count)
{
    angles_to_circle(table, count);
    for (size_t n = 0; n < count; n++) {
        table.first[n] = half_tangent(table.second[n], table.first[n]);
    }
}

/* first + n * step */
static void ramp(int32_t *to, size_t count, uint32_t first, uint32_t step)
{
    for (uint32_t n = 0; n < round_up(count, LANES); n++) {
        to[n] = (int32_t)(first + n * step);
    }
}

/* pi k / half. From a right angle on, the value is negated first, and the twiddle turns it back by
 * what is left of a half turn. */
static void fill_stage(factor_table table, int log, int32_t mask)
{
    const size_t half = (size_t)1 << log;
    ramp(table.second, half / 2, 0, 1U << (31 - log));
    angles_to_twiddles(table, half / 2);
    for (int i = 0; i < 2; i++) {
        int32_t *w = i ? table.second : table.first;
        for (size_t k = 1; k < half / 2; k++) {
            w[k] &= mask;
            w[half - k] = -w[k];
        }
        w[half / 2] = INT32_MIN;
    }
}

/* pi (n + 1/8) / size. The FFT's gain is sqrt(size / 2); where that is no power of two, the two
 * turns share the factor sqrt(1/2). */
static void fill_turns(factor_table table, int log)
{
    const size_t count = (size_t)1 << (log - 1);
    ramp(table.second, count, 1U << (28 - log), 8U << (28 - log));
    angles_to_circle(table, count);
    for (size_t n = 0; log % 2 == 0 && n < count; n += PART_LANES) {
        part gain = part_set(FOURTH_ROOT_OF_HALF);
        part_store(table.first + n, part_mul_factor(part_load(table.first + n), gain));
        part_store(table.second + n, part_mul_factor(part_load(table.second + n), gain));
    }
}

/* pi/2 (0.6 t + 0.4 sin^2(pi t / 2)), with t from 1/2 down to 0. */
static void fill_window(factor_table table, int log)
{
    const size_t count = (size_t)1 << (log - 1);
    ramp(table.first, count, ((1U << log) - 1) << (29 - log), 0 - (2U << (29 - log)));
    angles_to_sines(memcpy(table.second, table.first, count * sizeof *table.first), count);
    for (size_t n = 0; n < count; n++) {
        uint32_t sine = (uint32_t)table.second[n];
        table.second[n] =
            (int32_t)((3 * (uint32_t)table.first[n] + 2 * high_product(sine, sine)) / 5);
    }
    angles_to_twiddles(table, count);
}

/* pi (k + 1/2) / (2 size) */
static void fill_merge(factor_table table, int log)
{
    ramp(table.second, (size_t)1 << (log - 1), 1U << (29 - log), 2U << (29 - log));
    angles_to_twiddles(table, (size_t)1 << (log - 1));
}

KERNEL_APART void fill_table(fft_plan *plan, table_kind kind, int log)
{
    factor_table table = plan->tables[kind][log];
    if (kind == TABLE_STAGE) {
        fill_stage(table, log, plan->twiddle_mask);
    } else if (kind == TABLE_TURNS) {
        fill_turns(table, log);
    } else if (kind == TABLE_WINDOW) {
        fill_window(table, log);
    } else {
        fill_merge(table, log);
    }
    plan->filled[kind] |= 1U << log;
}

static inline factor_table plan_table(fft_plan *plan, table_kind kind, int log)
{
    if (!(plan->filled[kind] >> log & 1)) {
        fill_table(plan, kind, log);
    }
    return plan->tables[kind][log];
}

#endif
