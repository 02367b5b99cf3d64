#include "intfft/lapped.h"

static void fold_boundary(fft_plan *plan, uint32_t overlap, int32_t *x, size_t at, direction way)
{
    if (overlap && x) {
        plan->kernels->fold(plan, size_log(overlap), x + at, way);
    }
}

static void transform_block(fft_plan *plan, uint32_t size, int32_t *a, int32_t *b, size_t at,
                            direction way)
{
    if (b) {
        plan->kernels->dct_pair(plan, size_log(size), a + at, b + at, way);
    } else {
        plan->kernels->dct_lone(plan, size_log(size), a + at, way);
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
        transform_block(plan, size, a, b, at, FORWARD);
        at += size;
    }
}

void rfa_lapped_inverse(fft_plan *plan, partition cuts, int32_t *a, int32_t *b)
{
    size_t at = 0;
    for (size_t i = 0; i < cuts.count; i++) {
        rfa_block block = cuts.blocks[i];
        transform_block(plan, block.size, a, b, at, INVERSE);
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
