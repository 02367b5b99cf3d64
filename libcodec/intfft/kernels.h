/* Folding, which makes the DCT-IV a lapped transform, and the table of transform kernels. */
#ifndef RFA_TRANSFORM_KERNELS_H
#define RFA_TRANSFORM_KERNELS_H

#include "intfft/dct_kernel.h"

/* Sixteen samples from `distance` before a boundary, mirrored, and those as far after it. */
KERNEL_INLINE complex_vec load_mirrored(const int32_t *at, size_t distance)
{
    return (complex_vec){vec_reverse(vec_load(at - LANES - distance)), vec_load(at + distance)};
}

static void fold(fft_plan *plan, int overlap_log, int32_t *at, direction way)
{
    const int32_t *window = plan_table(plan, TABLE_WINDOW, overlap_log);
    for (size_t i = 0; i < (size_t)1 << (overlap_log - 1); i += LANES) {
        complex_vec x = load_mirrored(at, i);
        twiddle_vec w = load_twiddles(window + 2 * i);
        x = way == FORWARD ? rotate(x, w, FORWARD) : rotate(x, w, INVERSE);
        vec_store(at - LANES - i, vec_reverse(x.re));
        vec_store(at + i, x.im);
    }
}

/* One side of a fold takes only two lifting steps. */
static void mdct(fft_plan *plan, const int32_t *samples, rfa_block block, uint32_t next_overlap,
                 int32_t *to)
{
    size_t head = block.overlap / 2;
    size_t tail = next_overlap / 2;
    const int32_t *window = head ? plan_table(plan, TABLE_WINDOW, bit_length(head)) : NULL;
    for (size_t i = 0; i < head; i += LANES) {
        complex_vec x = load_mirrored(samples, i);
        twiddle_vec w = load_twiddles(window + 2 * i);
        vec_store(to + i,
                  vec_add(x.im, vec_mul_q31(vec_sub(x.re, vec_mul_q31(x.im, w.tangent)), w.sine)));
    }
    memcpy(to + head, samples + head, (block.size - head - tail) * sizeof *to);
    window = tail ? plan_table(plan, TABLE_WINDOW, bit_length(tail)) : NULL;
    for (size_t i = 0; i < tail; i += LANES) {
        complex_vec x = load_mirrored(samples + block.size, i);
        twiddle_vec w = load_twiddles(window + 2 * i);
        vec folded =
            vec_sub(x.re, vec_mul_q31(vec_add(x.im, vec_mul_q31(x.re, w.tangent)), w.sine));
        vec_store(to + block.size - LANES - i, vec_reverse(folded));
    }
    dct(plan, bit_length(block.size) - 1, to, to, LIFT_SET);
}

/* The DST-IV is the DCT-IV of the reversed block, with every other sign changed. */
static void mdst(fft_plan *plan, int log, int32_t *x)
{
    size_t size = (size_t)1 << log;
    int32_t *reversed = plan->halves;
    for (size_t i = 0; i < size; i += LANES) {
        vec_store(reversed + i, vec_reverse(vec_load(x + size - LANES - i)));
    }
    dct(plan, log, reversed, x, LIFT_SET);
    for (size_t i = 0; i < size; i += LANES) {
        vec_store(x + i, alternate_signs(vec_load(x + i)));
    }
}

#define TRANSFORM_KERNELS                                                                          \
    {                                                                                              \
        .fft = fft, .unfft = unfft, .headroom = headroom, .dct = dct, .fold = fold,                \
        .dct_pair = dct_pair, .dct_lone = dct_lone, .mdct = mdct, .mdst = mdst                     \
    }

#endif
