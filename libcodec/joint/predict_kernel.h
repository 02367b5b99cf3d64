/* The prediction of a block, row by row. Its gains come from sums of products over the bins below
 * in the lane and those nearby in earlier blocks, each weighted by 1 / the residual's variance. */
#ifndef RFA_JOINT_PREDICT_KERNEL_H
#define RFA_JOINT_PREDICT_KERNEL_H

#include "joint/solve_kernel.h"

/* Sound that rises or falls within a block ties each bin to the two before it, and alike in every
 * lane. This second stage predicts what the taps leave from that. */
#define ENVELOPE_TAPS 2

typedef struct envelope {
    vec past[ENVELOPE_TAPS], products[ENVELOPE_TAPS], gains[ENVELOPE_TAPS];
    vec energy;
} envelope;

typedef struct forecast {
    const joint_channel *channel;
    const joint_block *block;
    int32_t *lane_sums, *sums;
    vec gains[MAX_TAPS + 1];
    vec variables[MAX_TAPS + 1];           /* this row's target and taps */
    vec weighted[CELL_ROWS][MAX_TAPS + 1]; /* at most 2304, so sums stay below 2^29 */
    vec from_taps;
    vec noise, energy; /* running sums of what the taps leave: its size, and its weighted square */
    envelope shape;
} forecast;

KERNEL_INLINE int32_t *cell_at(const joint_channel *channel, ptrdiff_t cell)
{
    return channel->cells + (size_t)cell * channel->cell_size;
}

/* Joins or splits the cells for a new block size, and lets them lose a quarter. */
static void fit_cells(joint_channel *channel, const joint_block *block)
{
    const size_t used = SUM_COUNT(channel->taps) * LANES;
    const ptrdiff_t cells = block->rows / CELL_ROWS;
    ptrdiff_t old_cells = channel->age ? channel->rows / CELL_ROWS : cells;
    for (; old_cells > cells; old_cells /= 2) {
        for (ptrdiff_t cell = 0; cell < old_cells / 2; cell++) {
            const int32_t *from = cell_at(channel, 2 * cell);
            for (size_t i = 0; i < used; i += LANES) {
                vec both = vec_add(vec_load(from + i), vec_load(from + channel->cell_size + i));
                vec_store(cell_at(channel, cell) + i, vec_sar(both, 1));
            }
        }
    }
    const int ratio = size_log((uint32_t)cells) - size_log((uint32_t)old_cells);
    const size_t kept = channel->age ? used : 0;
    channel->taps = max_int(channel->taps, block->tap_count);
    for (ptrdiff_t cell = cells - 1; cell >= 0; cell--) {
        const int32_t *from = cell_at(channel, cell >> ratio);
        int32_t *to = cell_at(channel, cell);
        for (size_t i = 0; i < kept; i += LANES) {
            vec_store(to + i, vec_leak(vec_sar(vec_load(from + i), ratio), vec_set(0), 2));
        }
        for (size_t i = kept; i < SUM_COUNT(channel->taps) * LANES; i += LANES) {
            vec_store(to + i, vec_set(0));
        }
    }
}

KERNEL_INLINE void start_prediction(forecast *p, joint_channel *channel, const joint_block *block)
{
    const size_t size = SUM_COUNT(block->tap_count) * LANES;
    fit_cells(channel, block);
    p->channel = channel;
    p->block = block;
    p->lane_sums = memset(block->scratch, 0, size * sizeof *block->scratch);
    p->sums = block->scratch + size;
    p->noise = vec_load(channel->levels);
    p->energy = vec_set(1 << 14);
    memset(&p->shape, 0, sizeof p->shape);
}

/* A lane's own sum counts eight times, and each other lane's once. */
KERNEL_INLINE vec pooled(vec sums)
{
    return vec_add(vec_shl(sums, 3), vec_set((int32_t)vec_sum(sums)));
}

KERNEL_INLINE void solve_cell(forecast *p, ptrdiff_t cell)
{
    const int32_t *here = cell_at(p->channel, cell);
    const int32_t *below = cell_at(p->channel, cell - (cell > 0));
    const int32_t *above = cell_at(p->channel, cell + (cell + 1 < p->block->rows / CELL_ROWS));
    const size_t size = SUM_COUNT(p->block->tap_count) * LANES;
    for (size_t i = LANES; i < size; i += LANES) {
        vec near = vec_sar(vec_add(vec_load(below + i), vec_load(above + i)), 1);
        vec_store(p->sums + i,
                  vec_add(vec_add(vec_load(p->lane_sums + i), vec_load(here + i)), near));
    }
    solve_gains(p->sums, p->block->tap_count, vec_add(vec_shr(p->energy, 5), vec_set(1)), p->gains);
    vec weight = bin_weight(vec_add(pooled(p->shape.energy), vec_set(1 << 18)));
    for (int i = 0; i < ENVELOPE_TAPS; i++) {
        p->shape.gains[i] = scaled_product(pooled(p->shape.products[i]), weight, 16);
    }
}

KERNEL_INLINE vec predict_row(forecast *p, ptrdiff_t row)
{
    if (row % CELL_ROWS == 0) {
        solve_cell(p, row / CELL_ROWS);
    }
    for (int i = 0; i < p->block->tap_count; i++) {
        p->variables[i + 1] = row_at(p->block->taps[i], row);
    }
    p->from_taps = apply_gains(p->gains, p->variables, p->block->tap_count);
    wide sum = wide_set(1 << 13);
    for (int i = 0; i < ENVELOPE_TAPS; i++) {
        sum = wide_add_product(sum, p->shape.past[i], p->shape.gains[i]);
    }
    return vec_add(p->from_taps, wide_narrow(sum, 14));
}

KERNEL_INLINE vec weighted_within(vec x, vec weight, int32_t limit)
{
    return vec_clamp(vec_mul_round(x, weight, 23), -limit, limit);
}

KERNEL_INLINE void learn_envelope(envelope *shape, vec left, vec weight)
{
    vec now = weighted_within(left, weight, 256);
    shape->energy = vec_leak(shape->energy, vec_mul(now, now), 6);
    for (int i = ENVELOPE_TAPS - 1; i >= 0; i--) {
        vec then = weighted_within(shape->past[i], weight, 256);
        shape->products[i] = vec_leak(shape->products[i], vec_mul(now, then), 6);
        shape->past[i] = i ? shape->past[i - 1] : left;
    }
}

/* The low halves of a and b in one lane, for vec_dot16. */
KERNEL_INLINE vec halves_of(vec a, vec b)
{
    return vec_or(vec_and(a, vec_set(0xFFFF)), vec_shl(b, 16));
}

KERNEL_INLINE void add_products(forecast *p, ptrdiff_t cell)
{
    vec *first = p->weighted[0];
    vec *second = p->weighted[2];
    int32_t *lane = p->lane_sums + LANES;
    int32_t *here = cell_at(p->channel, cell) + LANES;
    for (int j = 0; j <= p->block->tap_count; j++) {
        first[j] = halves_of(first[j], p->weighted[1][j]);
        second[j] = halves_of(second[j], p->weighted[3][j]);
        for (int i = 0; j > 0 && i <= j; i++, lane += LANES, here += LANES) {
            vec sum = vec_add(vec_dot16(first[i], first[j]), vec_dot16(second[i], second[j]));
            vec_store(lane, vec_leak(vec_load(lane), sum, 3));
            vec_store(here, vec_add(vec_load(here), sum));
        }
    }
}

/* The loudest variable lowers the weight, which bounds the sums and keeps one bin from ruling. */
KERNEL_INLINE void learn_prediction(forecast *p, ptrdiff_t row, vec value)
{
    const int taps = p->block->tap_count;
    vec left = vec_sub(value, p->from_taps);
    vec loudest = vec_set(0);
    p->variables[0] = value;
    for (int i = 0; i <= taps; i++) {
        loudest = vec_or(loudest, vec_abs(p->variables[i]));
    }
    p->noise = vec_leak(p->noise, vec_min_unsigned(vec_abs(left), vec_set(1 << 24)), 2);
    vec spread = vec_add(p->noise, vec_set(2));
    vec weight = bin_weight(vec_add(spread, vec_shr(loudest, 4)));
    for (int i = 0; i <= taps; i++) {
        p->weighted[row % CELL_ROWS][i] = vec_mul_round(p->variables[i], weight, 23);
    }
    vec error = weighted_within(left, weight, 256);
    p->energy = vec_leak(p->energy, vec_mul(error, error), 4);
    learn_envelope(&p->shape, left, bin_weight(spread));
    if (row % CELL_ROWS == CELL_ROWS - 1) {
        add_products(p, row / CELL_ROWS);
    }
}

#endif
