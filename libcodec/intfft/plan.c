#include "intfft/plan.h"

/* The margins keep arrays of a power of two from sharing the cache's sets. */
static int32_t *take_array(arena *space, size_t count)
{
    return arena_take_values(space, round_up(count, LANES), count < BATCH_POINTS ? 0 : 2 * LANES);
}

static factor_table take_factors(arena *space, int log)
{
    int32_t *first = take_array(space, (size_t)1 << log);
    return (factor_table){first, take_array(space, (size_t)1 << log)};
}

void rfa_plan_init(fft_plan *plan, arena *space, const transform_kernels *kernels, int max_log,
                   int twiddle_bits, int lapped)
{
    size_t points = round_up((size_t)1 << max_log, BATCH_POINTS);
    *plan = (fft_plan){.kernels = kernels, .twiddle_mask = wrap_shl(-1, 31 - twiddle_bits)};
    plan->points.re = take_array(space, points);
    plan->points.im = take_array(space, points);
    plan->bins.re = take_array(space, points);
    plan->bins.im = take_array(space, points);
    plan->halves = take_array(space, round_up(2 * points, 4 * BATCH_POINTS));
    /* By size, so that a stream of small blocks touches few pages. */
    for (int log = TILE_LOG; log <= max_int(max_log, TILE_LOG); log++) {
        plan->tables[TABLE_STAGE][log - 1] = take_factors(space, log - 1);
        for (int kind = TABLE_TURNS; lapped && kind < TABLE_KINDS; kind++) {
            plan->tables[kind][log + 1] = take_factors(space, log);
        }
    }
}
