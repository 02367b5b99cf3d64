/* Folding, which makes the DCT-IV a lapped transform, and the table of transform kernels. */
#ifndef RFA_TRANSFORM_KERNELS_H
#define RFA_TRANSFORM_KERNELS_H

#include "intfft/dct_kernel.h"
#include "intfft/report_kernel.h"

/* Samples from `distance` before a boundary, mirrored, and those as far after it. */
KERNEL_INLINE complex_part load_mirrored(const int32_t *at, size_t distance)
{
    return (complex_part){load_reversed(at - distance), part_load(at + distance)};
}

static void fold(fft_plan *plan, int overlap_log, int32_t *at, direction way)
{
    const factor_table window = plan_table(plan, TABLE_WINDOW, overlap_log);
    for (size_t i = 0; i < (size_t)1 << (overlap_log - 1); i += PART_LANES) {
        complex_part x = load_mirrored(at, i);
        x = way == FORWARD ? rotate_by(x, window, i, FORWARD) : rotate_by(x, window, i, INVERSE);
        store_reversed(at - i, x.re);
        part_store(at + i, x.im);
    }
}

/* One side of a fold takes only two lifting steps. */
static void mdct(fft_plan *plan, const int32_t *samples, rfa_block block, uint32_t next_overlap,
                 int32_t *to)
{
    size_t head = block.overlap / 2;
    size_t tail = next_overlap / 2;
    factor_table w = head ? plan_table(plan, TABLE_WINDOW, bit_length(head)) : (factor_table){0};
    for (size_t i = 0; i < head; i += PART_LANES) {
        complex_part x = load_mirrored(samples, i);
        x.re = part_sub(x.re, part_mul_factor(x.im, part_load(w.first + i)));
        part_store(to + i, part_add(x.im, part_mul_factor(x.re, part_load(w.second + i))));
    }
    memcpy(to + head, samples + head, (block.size - head - tail) * sizeof *to);
    w = tail ? plan_table(plan, TABLE_WINDOW, bit_length(tail)) : (factor_table){0};
    for (size_t i = 0; i < tail; i += PART_LANES) {
        complex_part x = load_mirrored(samples + block.size, i);
        x.im = part_add(x.im, part_mul_factor(x.re, part_load(w.first + i)));
        store_reversed(to + block.size - i,
                       part_sub(x.re, part_mul_factor(x.im, part_load(w.second + i))));
    }
    dct(plan, bit_length(block.size) - 1, to, to, LIFT_SET);
}

/* The DST-IV is the DCT-IV of the reversed block, with every other sign changed. */
static void mdst(fft_plan *plan, int log, int32_t *x)
{
    size_t size = (size_t)1 << log;
    int32_t *backwards = plan->halves;
    for (size_t i = 0; i < size; i += PART_LANES) {
        part_store(backwards + i, load_reversed(x + size - i));
    }
    dct(plan, log, backwards, x, LIFT_SET);
    for (size_t i = 0; i < size; i += PART_LANES) {
        part_store(x + i, alternate_signs(part_load(x + i), i));
    }
}

#define TRANSFORM_KERNELS                                                                          \
    {                                                                                              \
        .table = plan_table, .fft = fft, .unfft = unfft, .headroom = headroom, .dct = dct,         \
        .fold = fold, .dct_pair = dct_pair, .dct_lone = dct_lone, .mdct = mdct, .mdst = mdst       \
    }

#endif
