#include "intfft/lapped.h"

/* The sizes that can share a batch: those of lone blocks below 4 * BATCH_POINTS. */
#define SMALL_SIZES 4

_Static_assert(RFA_MIN_BLOCK << SMALL_SIZES == 4 * BATCH_POINTS, "one batch for each small size");

static void fold_boundary(fft_plan *plan, uint32_t overlap, int32_t *x, size_t at, direction way)
{
    if (overlap && x) {
        plan->kernels->fold(plan, size_log(overlap), x + at, way);
    }
}

/* How many blocks of this size make a batch. */
static size_t batch_size(int log, const int32_t *b)
{
    return (size_t)max_int(BATCH_POINTS * (b ? 2 : 4) >> log, 1);
}

static void transform(fft_plan *plan, const block_batch *blocks, int32_t *a, int32_t *b,
                      direction way)
{
    if (b) {
        plan->kernels->dct_pair(plan, blocks, a, b, way);
    } else {
        plan->kernels->dct_lone(plan, blocks, a, way);
    }
}

static void transform_if_large(fft_plan *plan, uint32_t size, int32_t *a, int32_t *b, size_t at,
                               direction way)
{
    if (batch_size(size_log(size), b) == 1) {
        transform(plan, &(block_batch){size_log(size), 1, {at}}, a, b, way);
    }
}

/* Each waits for others of its size. */
static void transform_small(fft_plan *plan, partition cuts, int32_t *a, int32_t *b, direction way)
{
    block_batch batches[SMALL_SIZES] = {{0}};
    size_t at = 0;
    for (size_t i = 0; i < cuts.count; at += cuts.blocks[i++].size) {
        int log = size_log(cuts.blocks[i].size);
        if (batch_size(log, b) > 1) {
            block_batch *batch = &batches[log - size_log(RFA_MIN_BLOCK)];
            batch->log = log;
            batch->starts[batch->count++] = at;
            if (batch->count == batch_size(log, b)) {
                transform(plan, batch, a, b, way);
                batch->count = 0;
            }
        }
    }
    for (int i = 0; i < SMALL_SIZES; i++) {
        if (batches[i].count) {
            transform(plan, &batches[i], a, b, way);
        }
    }
}

void rfa_lapped_forward(fft_plan *plan, partition cuts, int32_t *a, int32_t *b)
{
    size_t at = 0;
    for (size_t i = 0; i < cuts.count; i++) {
        uint32_t size = cuts.blocks[i].size;
        uint32_t next_overlap = i + 1 < cuts.count ? cuts.blocks[i + 1].overlap : 0;
        fold_boundary(plan, next_overlap, a, at + size, FORWARD);
        fold_boundary(plan, next_overlap, b, at + size, FORWARD);
        transform_if_large(plan, size, a, b, at, FORWARD);
        at += size;
    }
    transform_small(plan, cuts, a, b, FORWARD);
}

void rfa_lapped_inverse(fft_plan *plan, partition cuts, int32_t *a, int32_t *b)
{
    size_t at = 0;
    transform_small(plan, cuts, a, b, INVERSE);
    for (size_t i = 0; i < cuts.count; i++) {
        rfa_block block = cuts.blocks[i];
        transform_if_large(plan, block.size, a, b, at, INVERSE);
        fold_boundary(plan, block.overlap, a, at, INVERSE);
        fold_boundary(plan, block.overlap, b, at, INVERSE);
        at += block.size;
    }
}

/* Unfolding once gives the samples, and once more folds them with the sine's symmetry. */
void rfa_lapped_mdst(fft_plan *plan, partition cuts, const int32_t *spectra, int32_t *to)
{
    size_t at = 0;
    for (size_t i = 0; i <= cuts.count; i++) {
        if (i < cuts.count) {
            plan->kernels->dct(plan, size_log(cuts.blocks[i].size), spectra + at, to + at,
                               LIFT_SET);
            uint32_t overlap = i ? cuts.blocks[i].overlap : 0;
            fold_boundary(plan, overlap, to, at, INVERSE);
            fold_boundary(plan, overlap, to, at, INVERSE);
        }
        if (i > 0) {
            uint32_t size = cuts.blocks[i - 1].size;
            plan->kernels->mdst(plan, size_log(size), to + at - size);
        }
        at += i < cuts.count ? cuts.blocks[i].size : 0;
    }
}
