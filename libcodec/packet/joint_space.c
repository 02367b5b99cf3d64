#include "packet/joint_space.h"

#include "filter/filter.h"

/* Kernels may touch a row past either end. */
static void take_arrays(arena *space, int32_t **arrays, size_t count, size_t size)
{
    for (size_t i = 0; i < count; i++) {
        arrays[i] = arena_take_values(space, size, 2 * MAX_ORDER);
    }
}

static void take_block(block_space *block, arena *space, int others, size_t size)
{
    take_arrays(space, block->values, 2, size);
    take_arrays(space, block->residuals, 2, size);
    for (int i = 0; i < others; i++) {
        take_arrays(space, block->others[i], 2, size);
    }
    for (int i = 0; i < 2 * MAX_LAGS; i++) {
        take_arrays(space, block->repeats[i / 2][i % 2], 2, size);
    }
}

static void take_search(search_space *search, arena *space, size_t timeline)
{
    size_t pieces = repeat_pieces(timeline) + 2 * REPEAT_STRETCH / REPEAT_DECIMATION / REPEAT_PIECE;
    int16_t *flat = arena_take(space, (timeline + 2 * TIMELINE_MARGIN) * sizeof *flat);
    search->flat = flat ? flat + TIMELINE_MARGIN : NULL;
    search->mix = arena_take_values(space, timeline, TIMELINE_MARGIN);
    search->spectra = arena_take_values(space, pieces * 4 * REPEAT_PIECE, 0);
    take_arrays(space, search->targets, 2, RFA_MAX_BLOCK);
    for (int i = 0; i < LAG_TRIALS; i++) {
        take_arrays(space, search->trials[i], 2, RFA_MAX_BLOCK);
    }
    search->prints = arena_take(space, sizeof *search->prints * ORDER_WINDOW * ORDER_PRINT);
}

void rfa_joint_space_init(joint_space *joint, arena *space, const rfa_packet_config *config,
                          size_t frames, size_t max_block)
{
    _Static_assert(TRACK_MARGIN * LANES <= 2 * MAX_ORDER, "guides need the margin of a track");
    const int others = min_int((int)config->info.channels - 1, MAX_OTHERS);
    const size_t sums = SUM_COUNT(2 * (1 + others + 2 * MAX_LAGS)) * LANES;
    const size_t blocks = frames / RFA_MIN_BLOCK;
    for (int i = 0; i < 2; i++) {
        joint->channels[i].cells =
            arena_take_values(space, max_block / LANES / CELL_ROWS * sums, 0);
        take_arrays(space, joint->channels[i].guides, GUIDES, max_block);
        take_block(&joint->blocks[i], space, others, max_block);
    }
    joint->sums = arena_take_values(space, 2 * sums, 0);
    take_arrays(space, joint->stored, 2, 2 * max_block);
    take_arrays(space, joint->windows, 2, 2 * max_block);
    joint->lags = arena_take(space, blocks * sizeof *joint->lags);
    joint->lag_list = arena_take(space, blocks * sizeof *joint->lags);
    joint->order = arena_take(space, config->info.channels * sizeof *joint->order);
    if (config->encodes) {
        take_arrays(space, joint->whitened, 2, frames);
        take_search(&joint->search, space, rfa_run_frames(&config->info) + 2 * RFA_MIN_BLOCK);
    }
}
