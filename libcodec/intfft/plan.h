/* Tables and scratch space for the transforms. Room for each table is set aside at the start, and
 * the table is filled when first asked for. Sizes are passed as their logarithms. */
#ifndef RFA_PLAN_H
#define RFA_PLAN_H

#include "intfft/trig.h"
#include "rfa_intfft.h"
#include "vec/arena.h"

#define MAX_FFT_LOG 16

/* Vector tables hold sixteen first factors, then the sixteen second ones, and so on. */
typedef enum table_kind {
    TABLE_TILES,  /* twiddles of the FFT's last four stages */
    TABLE_TURNS,  /* cosines and sines before and after the FFT of a DCT-IV */
    TABLE_WINDOW, /* twiddles of an overlap, from its middle outwards */
    TABLE_MERGE,  /* twiddles that join the two halves of a lone channel's DCT-IV */
    TABLE_KINDS
} table_kind;

typedef enum direction {
    FORWARD,
    INVERSE
} direction;

/* What a transform does with its result. */
typedef enum lift_mode {
    LIFT_SET,
    LIFT_ADD,
    LIFT_SUBTRACT
} lift_mode;

typedef struct fft_plan fft_plan;

/* Arrays hold a multiple of sixteen values. */
typedef struct transform_kernels {
    /* In place on plan->re and plan->im. The inverse returns 0 if a butterfly meets an odd sum. */
    void (*fft)(fft_plan *plan, int log);
    int (*unfft)(fft_plan *plan, int log);
    /* The left shift, which may be negative, that fits an FFT of these values in 32 bits. */
    int (*headroom)(const int32_t *values, size_t count);
    /* The rounded orthonormal DCT-IV of 32 or more values; not a bijection. */
    void (*dct)(fft_plan *plan, int log, const int32_t *from, int32_t *to, lift_mode mode);
    /* The bijections: a fold around the boundary `at`, and the DCT-IV of two blocks and of one. */
    void (*fold)(fft_plan *plan, int overlap_log, int32_t *at, direction way);
    void (*dct_pair)(fft_plan *plan, int log, int32_t *a, int32_t *b, direction way);
    void (*dct_lone)(fft_plan *plan, int log, int32_t *x, direction way);
    /* A block's MDCT from unfolded samples, and its MDST from samples folded the opposite way.
     * Neither is a bijection. */
    void (*mdct)(fft_plan *plan, const int32_t *samples, rfa_block block, uint32_t next_overlap,
                 int32_t *to);
    void (*mdst)(fft_plan *plan, int log, int32_t *x);
} transform_kernels;

struct fft_plan {
    const transform_kernels *kernels;
    int32_t twiddle_mask;
    twiddle *stages; /* stages[h + k]: twiddle k of the stage that joins two halves of h */
    size_t stages_filled;
    int32_t *tables[TABLE_KINDS][MAX_FFT_LOG + 1];
    uint32_t filled[TABLE_KINDS]; /* one bit for each size */
    int32_t *rows;                /* the FFT's work: sixteen real parts, sixteen imaginary ones */
    int32_t *re, *im;             /* its result */
    int32_t *halves;              /* room for a block, or for the points of an FFT */
};

/* For FFTs of up to 2^max_log points and, if `lapped`, for blocks of up to twice that. */
void rfa_plan_init(fft_plan *plan, arena *space, const transform_kernels *kernels, int max_log,
                   int twiddle_bits, int lapped);

void rfa_plan_fill(fft_plan *plan, table_kind kind, int log);

static inline const int32_t *plan_table(fft_plan *plan, table_kind kind, int log)
{
    if (!(plan->filled[kind] >> log & 1)) {
        rfa_plan_fill(plan, kind, log);
    }
    return plan->tables[kind][log];
}

/* Twiddle k of the stage that joins two halves of `half` points. From a right angle on, the value
 * is negated first and the twiddle turns it back by what is left of a half turn. */
twiddle rfa_stage_twiddle(const fft_plan *plan, size_t half, size_t k);

/* The FFT sees 2^log points as rows of sixteen. */
static inline size_t fft_row_count(int log)
{
    return log > 4 ? (size_t)1 << (log - 4) : 1;
}

#endif
