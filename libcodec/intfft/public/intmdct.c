/* The public lapped transform. */
#include "intfft/lapped.h"
#include "intfft/public/handle.h"

struct rfa_intmdct {
    plan_handle handle;
};

rfa_status rfa_intmdct_open(const rfa_options *options, rfa_intmdct **plan)
{
    rfa_status status = RFA_ERROR_ARGUMENT;
    if (plan) {
        *plan =
            rfa_handle_open(sizeof **plan, options, size_log(RFA_MAX_BLOCK) - 1, 31, 1, &status);
    }
    return status;
}

void rfa_intmdct_close(rfa_intmdct *plan)
{
    rfa_handle_close((plan_handle *)plan);
}

static int is_power_within(uint32_t value, uint32_t low, uint32_t high)
{
    return value >= low && value <= high && !(value & (value - 1));
}

static rfa_status run(rfa_intmdct *plan, partition cuts, int32_t *a, int32_t *b, direction way)
{
    if (!plan || !cuts.blocks || !a || a == b) {
        return RFA_ERROR_ARGUMENT;
    }
    for (size_t i = 0; i < cuts.count; i++) {
        rfa_block block = cuts.blocks[i];
        uint32_t room = i ? (uint32_t)min_size(block.size, cuts.blocks[i - 1].size) : 0;
        if (!is_power_within(block.size, RFA_MIN_BLOCK, RFA_MAX_BLOCK) ||
            (block.overlap && !is_power_within(block.overlap, RFA_MIN_OVERLAP, room))) {
            return RFA_ERROR_ARGUMENT;
        }
    }
    (way == FORWARD ? rfa_lapped_forward : rfa_lapped_inverse)(&plan->handle.plan, cuts, a, b);
    return RFA_OK;
}

rfa_status rfa_intmdct_forward(rfa_intmdct *plan, const rfa_block *blocks, size_t count, int32_t *a,
                               int32_t *b)
{
    return run(plan, (partition){blocks, count}, a, b, FORWARD);
}

rfa_status rfa_intmdct_inverse(rfa_intmdct *plan, const rfa_block *blocks, size_t count, int32_t *a,
                               int32_t *b)
{
    return run(plan, (partition){blocks, count}, a, b, INVERSE);
}
