/* The one FFT: bit reversal, then radix-2 stages, with three floored lifting steps a twiddle.
 *
 * Point 16 r + l sits in row r, lane l. The early stages are then sixteen independent FFTs down the
 * lanes, which share their twiddles. The last four join the lanes, a transposed tile of sixteen
 * rows at a time. The values are those of the scalar algorithm, bit for bit. */
#ifndef RFA_FFT_KERNEL_H
#define RFA_FFT_KERNEL_H

#include "intfft/plan.h"

#define ROW (2 * LANES)

typedef struct complex_vec {
    vec re, im;
} complex_vec;

typedef struct twiddle_vec {
    vec tangent, sine;
} twiddle_vec;

/* The bit-reversed place of each lane. */
static const uint8_t reversed_lanes[LANES] = {0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15};

KERNEL_INLINE int32_t *reversed_row(const fft_plan *plan, size_t row, int log)
{
    size_t reversed = (size_t)reversed_lanes[row & 15] << 8 |
                      (size_t)reversed_lanes[row >> 4 & 15] << 4 | reversed_lanes[row >> 8];
    return plan->rows + (reversed >> (MAX_FFT_LOG - log)) * ROW;
}

KERNEL_INLINE complex_vec load_row(const int32_t *row)
{
    return (complex_vec){vec_load(row), vec_load(row + LANES)};
}

KERNEL_INLINE void store_row(int32_t *row, complex_vec x)
{
    vec_store(row, x.re);
    vec_store(row + LANES, x.im);
}

KERNEL_INLINE twiddle_vec load_twiddles(const int32_t *table)
{
    return (twiddle_vec){vec_load(table), vec_load(table + LANES)};
}

KERNEL_INLINE twiddle_vec spread_twiddle(twiddle w)
{
    return (twiddle_vec){vec_set(w.tangent), vec_set(w.sine)};
}

/* A twiddle at or past a right angle negates first. None and a right angle need no multiplies. */
typedef enum turn_kind {
    TURN_NONE,
    TURN_RIGHT,
    TURN_ACUTE,
    TURN_OBTUSE
} turn_kind;

KERNEL_INLINE complex_vec turn(complex_vec x, twiddle_vec w, turn_kind kind, direction way)
{
    if (kind == TURN_NONE) {
        return x;
    }
    if (kind == TURN_RIGHT) {
        return way == FORWARD ? (complex_vec){vec_neg(x.im), x.re}
                              : (complex_vec){x.im, vec_neg(x.re)};
    }
    if (kind == TURN_OBTUSE && way == FORWARD) {
        x = (complex_vec){vec_neg(x.re), vec_neg(x.im)};
    }
    x.re = vec_add_or_sub(x.re, vec_mul_q31(x.im, w.tangent), way == FORWARD);
    x.im = vec_add_or_sub(x.im, vec_mul_q31(x.re, w.sine), way == INVERSE);
    x.re = vec_add_or_sub(x.re, vec_mul_q31(x.im, w.tangent), way == FORWARD);
    if (kind == TURN_OBTUSE && way == INVERSE) {
        x = (complex_vec){vec_neg(x.re), vec_neg(x.im)};
    }
    return x;
}

/* (x, y) becomes (x + w y, x - w y). The inverse gathers the bits that its halving drops in *odd.
 */
KERNEL_INLINE void butterfly(complex_vec *x, complex_vec *y, twiddle_vec w, turn_kind kind,
                             direction way, vec *odd)
{
    if (way == FORWARD) {
        complex_vec turned = turn(*y, w, kind, way);
        *y = (complex_vec){vec_sub(x->re, turned.re), vec_sub(x->im, turned.im)};
        *x = (complex_vec){vec_add(x->re, turned.re), vec_add(x->im, turned.im)};
        return;
    }
    complex_vec twice = {vec_sub(x->re, y->re), vec_sub(x->im, y->im)};
    complex_vec turned = {vec_sar(twice.re, 1), vec_sar(twice.im, 1)};
    *odd = vec_or(*odd, vec_or(twice.re, twice.im));
    *x = (complex_vec){vec_sub(x->re, turned.re), vec_sub(x->im, turned.im)};
    *y = turn(turned, w, kind, way);
}

KERNEL_INLINE void join_two(int32_t *row, size_t half, twiddle w, turn_kind kind, direction way,
                            vec *odd)
{
    complex_vec x = load_row(row);
    complex_vec y = load_row(row + half * ROW);
    butterfly(&x, &y, spread_twiddle(w), kind, way, odd);
    store_row(row, x);
    store_row(row + half * ROW, y);
}

/* Two forward stages in registers, for the rows k, k + half, k + 2 half and k + 3 half. */
KERNEL_INLINE void join_four(int32_t *section, size_t half, size_t k, const twiddle *stages,
                             turn_kind kind)
{
    complex_vec x[4];
    UNROLLED for (size_t i = 0; i < 4; i++)
    {
        x[i] = load_row(section + (k + i * half) * ROW);
    }
    twiddle_vec first = spread_twiddle(stages[half + k]);
    butterfly(&x[0], &x[1], first, kind, FORWARD, NULL);
    butterfly(&x[2], &x[3], first, kind, FORWARD, NULL);
    butterfly(&x[0], &x[2], spread_twiddle(stages[2 * half + k]),
              kind == TURN_NONE ? TURN_NONE : TURN_ACUTE, FORWARD, NULL);
    butterfly(&x[1], &x[3], spread_twiddle(stages[3 * half + k]),
              kind == TURN_NONE ? TURN_RIGHT : TURN_OBTUSE, FORWARD, NULL);
    UNROLLED for (size_t i = 0; i < 4; i++)
    {
        store_row(section + (k + i * half) * ROW, x[i]);
    }
}

KERNEL_INLINE void row_stage(const fft_plan *plan, size_t rows, size_t half, direction way,
                             vec *odd)
{
    const twiddle *w = plan->stages + half;
    for (int32_t *row = plan->rows; row < plan->rows + rows * ROW; row += 2 * half * ROW) {
        join_two(row, half, w[0], TURN_NONE, way, odd);
        if (half > 1) {
            join_two(row + half / 2 * ROW, half, w[0], TURN_RIGHT, way, odd);
        }
        for (size_t k = 1; k < half / 2; k++) {
            join_two(row + k * ROW, half, w[k], TURN_ACUTE, way, odd);
            join_two(row + (half - k) * ROW, half, w[half - k], TURN_OBTUSE, way, odd);
        }
    }
}

static void row_stage_pair(const fft_plan *plan, size_t rows, size_t half)
{
    const twiddle *stages = plan->stages;
    int32_t *end = plan->rows + rows * ROW;
    for (int32_t *section = plan->rows; section < end; section += 4 * half * ROW) {
        join_four(section, half, 0, stages, TURN_NONE);
        if (half > 1) {
            join_four(section, half, half / 2, stages, TURN_RIGHT);
        }
        for (size_t k = 1; k < half / 2; k++) {
            join_four(section, half, k, stages, TURN_ACUTE);
            join_four(section, half, half - k, stages, TURN_OBTUSE);
        }
    }
}

/* One of a tile's stages, between vectors `span` apart. Lanes are rows here. Only the first stage
 * can hold acute and obtuse twiddles in one vector; `obtuse` masks the latter. */
KERNEL_INLINE void tile_stage(vec re[LANES], vec im[LANES], size_t span, const int32_t *table,
                              vec obtuse, direction way, vec *odd)
{
    UNROLLED for (size_t pair = 0; pair < LANES / 2; pair++)
    {
        size_t j = pair % span;
        size_t low = pair / span * 2 * span + j;
        complex_vec x = {re[low], im[low]};
        complex_vec y = {re[low + span], im[low + span]};
        if (span == 1 && way == FORWARD) {
            y = (complex_vec){vec_neg_where(y.re, obtuse), vec_neg_where(y.im, obtuse)};
        }
        butterfly(&x, &y, load_twiddles(table + (span - 1 + j) * ROW),
                  2 * j < span ? TURN_ACUTE : TURN_OBTUSE, way, odd);
        if (span == 1 && way == INVERSE) {
            y = (complex_vec){vec_neg_where(y.re, obtuse), vec_neg_where(y.im, obtuse)};
        }
        re[low] = x.re;
        im[low] = x.im;
        re[low + span] = y.re;
        im[low + span] = y.im;
    }
}

/* All ones in the lanes whose row, counted from `first`, is `limit` or later. */
KERNEL_INLINE vec rows_from(size_t limit, size_t first)
{
    return vec_sar(vec_sub(vec_set((int32_t)limit - 1 - (int32_t)first), vec_lane_numbers()), 31);
}

KERNEL_INLINE void reorder_lanes(vec x[LANES])
{
    UNROLLED for (size_t i = 0; i < LANES; i++)
    {
        if (i < reversed_lanes[i]) {
            vec kept = x[i];
            x[i] = x[reversed_lanes[i]];
            x[reversed_lanes[i]] = kept;
        }
    }
}

/* From plan->rows, in bit-reversed order, to plan->re and plan->im. With fewer than sixteen rows a
 * tile's spare lanes hold nothing of use, and each store covers those of the one before. */
static void fft_of_rows(fft_plan *plan, int log)
{
    const int32_t *table = plan_table(plan, TABLE_TILES, log);
    size_t rows = fft_row_count(log);
    for (size_t half = 1; half < rows;) {
        /* An odd stage goes early, where half of its twiddles are trivial. */
        if (log % 2 && half == (rows == 2 ? 1 : 4)) {
            row_stage(plan, rows, half, FORWARD, NULL);
            half *= 2;
        } else {
            row_stage_pair(plan, rows, half);
            half *= 4;
        }
    }
    int32_t *to_re = plan->re;
    int32_t *to_im = plan->im;
    for (size_t first = 0; first < rows; first += LANES, table += (LANES - 1) * ROW) {
        vec re[LANES];
        vec im[LANES];
        vec_load_columns(re, plan->rows + first * ROW, ROW);
        vec_load_columns(im, plan->rows + first * ROW + LANES, ROW);
        reorder_lanes(re);
        reorder_lanes(im);
        UNROLLED for (int stage = 0; stage < 4; stage++)
        {
            if (stage < log) {
                tile_stage(re, im, (size_t)1 << stage, table, rows_from((rows + 1) / 2, first),
                           FORWARD, NULL);
            }
        }
        UNROLLED for (size_t i = 0; i < LANES; i++)
        {
            vec_store(to_re + i * rows + first, re[i]);
            vec_store(to_im + i * rows + first, im[i]);
        }
    }
}

/* Fewer than sixteen points are spread over the lanes, so that they come first once reordered. */
static void fft(fft_plan *plan, int log)
{
    if (log < 4) {
        memset(plan->rows, 0, sizeof(int32_t) * ROW);
        for (size_t n = 0; n < (size_t)1 << log; n++) {
            plan->rows[n << (4 - log)] = plan->re[n];
            plan->rows[(n << (4 - log)) + LANES] = plan->im[n];
        }
    }
    for (size_t r = 0; r < ((size_t)1 << log) / LANES; r++) {
        store_row(reversed_row(plan, r, log),
                  (complex_vec){vec_load(plan->re + r * LANES), vec_load(plan->im + r * LANES)});
    }
    fft_of_rows(plan, log);
}

static void store_columns(int32_t *rows, vec x[LANES])
{
    int32_t flat[LANES * LANES];
    for (size_t i = 0; i < LANES; i++) {
        vec_store(flat + reversed_lanes[i] * LANES, x[i]);
    }
    vec_load_columns(x, flat, LANES);
    for (size_t i = 0; i < LANES; i++) {
        vec_store(rows + i * ROW, x[i]);
    }
}

static vec untile(fft_plan *plan, int log, size_t first)
{
    const int32_t *table = plan_table(plan, TABLE_TILES, log) + first / LANES * (LANES - 1) * ROW;
    size_t rows = fft_row_count(log);
    vec odd = vec_set(0);
    vec re[LANES];
    vec im[LANES];
    for (size_t i = 0; i < LANES; i++) {
        vec used = vec_xor(rows_from(i >> log ? 0 : rows, first), vec_set(-1));
        re[i] = vec_and(vec_load(plan->re + i * rows + first), used);
        im[i] = vec_and(vec_load(plan->im + i * rows + first), used);
    }
    for (int stage = min_int(log, 4) - 1; stage >= 0; stage--) {
        tile_stage(re, im, (size_t)1 << stage, table, rows_from((rows + 1) / 2, first), INVERSE,
                   &odd);
    }
    store_columns(plan->rows + first * ROW, re);
    store_columns(plan->rows + first * ROW + LANES, im);
    return odd;
}

static int unfft(fft_plan *plan, int log)
{
    size_t rows = fft_row_count(log);
    vec odd = vec_set(0);
    for (size_t first = 0; first < rows; first += LANES) {
        odd = vec_or(odd, untile(plan, log, first));
    }
    for (size_t half = rows / 2; half > 0; half /= 2) {
        row_stage(plan, rows, half, INVERSE, &odd);
    }
    for (size_t r = 0; r < ((size_t)1 << log) / LANES; r++) {
        complex_vec x = load_row(reversed_row(plan, r, log));
        vec_store(plan->re + r * LANES, x.re);
        vec_store(plan->im + r * LANES, x.im);
    }
    for (size_t n = 0; log < 4 && n < (size_t)1 << log; n++) {
        plan->re[n] = plan->rows[n << (4 - log)];
        plan->im[n] = plan->rows[(n << (4 - log)) + LANES];
    }
    return !vec_any_above(vec_and(odd, vec_set(1)), 0);
}

#endif
