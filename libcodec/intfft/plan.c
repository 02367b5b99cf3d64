#include "intfft/plan.h"

/* A tile's four stages have 1, 2, 4 and 8 vectors of twiddles. */
#define TILE_TWIDDLES 15

#define FOURTH_ROOT_OF_HALF 1805811301 /* Q31 */

static size_t tile_count(int log)
{
    return round_up(fft_row_count(log), LANES) / LANES;
}

void rfa_plan_init(fft_plan *plan, arena *space, const transform_kernels *kernels, int max_log,
                   int twiddle_bits, int lapped)
{
    size_t points = tile_count(max_log) * LANES * LANES;
    *plan = (fft_plan){
        .kernels = kernels, .twiddle_mask = wrap_shl(-1, 31 - twiddle_bits), .stages_filled = 1};
    plan->stages = arena_take(space, points / LANES * sizeof(twiddle));
    plan->rows = arena_take_values(space, 2 * points, 0);
    plan->re = arena_take_values(space, points, LANES);
    plan->im = arena_take_values(space, points, LANES);
    plan->halves = arena_take_values(space, 2 * points, 0);
    for (int log = lapped ? 4 : max_log - 1; log <= max_log; log++) {
        plan->tables[TABLE_TILES][log] =
            arena_take_values(space, tile_count(log) * TILE_TWIDDLES * 2 * LANES, 0);
        for (int kind = TABLE_TURNS; lapped && kind < TABLE_KINDS; kind++) {
            plan->tables[kind][log + 1] = arena_take_values(space, (size_t)2 << log, 0);
        }
    }
}

twiddle rfa_stage_twiddle(const fft_plan *plan, size_t half, size_t k)
{
    if (2 * k == half) {
        return (twiddle){INT32_MIN, INT32_MIN};
    }
    int backwards = 2 * k > half;
    twiddle w = rfa_twiddle((uint32_t)((backwards ? half - k : k) << (32 - bit_length(half))));
    w.tangent &= plan->twiddle_mask;
    w.sine &= plan->twiddle_mask;
    return backwards ? (twiddle){-w.tangent, -w.sine} : w;
}

static void put_factors(int32_t *table, size_t index, int32_t first, int32_t second)
{
    int32_t *slot = table + index / LANES * 2 * LANES + index % LANES;
    slot[0] = first;
    slot[LANES] = second;
}

static void fill_stages(fft_plan *plan, size_t rows)
{
    for (; plan->stages_filled < rows; plan->stages_filled *= 2) {
        size_t half = plan->stages_filled;
        for (size_t k = 0; k < half; k++) {
            plan->stages[half + k] = rfa_stage_twiddle(plan, half, k);
        }
    }
}

static void fill_tiles(fft_plan *plan, int32_t *table, int log)
{
    size_t rows = fft_row_count(log);
    size_t index = 0;
    fill_stages(plan, rows);
    for (size_t first = 0; first < rows; first += LANES) {
        for (size_t span = 1; span < LANES; span *= 2) {
            for (size_t i = 0; i < span * LANES; i++) {
                size_t row = (first + i % LANES) & (rows - 1);
                twiddle w = rfa_stage_twiddle(plan, span * rows, i / LANES * rows + row);
                put_factors(table, index++, w.tangent, w.sine);
            }
        }
    }
}

/* pi (n + 1/8) / size. The FFT's gain is sqrt(size / 2); where that is no power of two, the two
 * turns share the factor sqrt(1/2). */
static void fill_turns(int32_t *table, int log)
{
    int64_t gain = log % 2 ? (int64_t)1 << 31 : FOURTH_ROOT_OF_HALF;
    for (uint32_t n = 0; n < 1U << (log - 1); n++) {
        uint32_t angle = (8 * n + 1) << (28 - log);
        put_factors(table, n, (int32_t)(rfa_sine(RIGHT_ANGLE - angle) * gain >> 31),
                    (int32_t)(rfa_sine(angle) * gain >> 31));
    }
}

/* pi/2 (0.6 t + 0.4 sin^2(pi t / 2)), with t from 1/2 down to 0. */
static void fill_window(int32_t *table, int log)
{
    for (uint32_t i = 0; i < 1U << (log - 1); i++) {
        uint32_t t = ((1U << log) - 2 * i - 1) << (29 - log);
        int64_t sine = rfa_sine(t);
        twiddle w = rfa_twiddle((3 * t + 2 * (uint32_t)(sine * sine >> 32)) / 5);
        put_factors(table, i, w.tangent, w.sine);
    }
}

/* pi (k + 1/2) / (2 size) */
static void fill_merge(int32_t *table, int log)
{
    for (uint32_t k = 0; k < 1U << (log - 1); k++) {
        twiddle w = rfa_twiddle((2 * k + 1) << (29 - log));
        put_factors(table, k, w.tangent, w.sine);
    }
}

void rfa_plan_fill(fft_plan *plan, table_kind kind, int log)
{
    int32_t *table = plan->tables[kind][log];
    if (kind == TABLE_TILES) {
        fill_tiles(plan, table, log);
    } else if (kind == TABLE_TURNS) {
        fill_turns(table, log);
    } else if (kind == TABLE_WINDOW) {
        fill_window(table, log);
    } else {
        fill_merge(table, log);
    }
    plan->filled[kind] |= 1U << log;
}
