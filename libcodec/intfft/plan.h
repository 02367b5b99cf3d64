/* Tables and scratch space for the transforms. Room for each table is set aside at the start, and
 * the table is filled when first asked for. Sizes are passed as their logarithms. */
#ifndef RFA_PLAN_H
#define RFA_PLAN_H

#include "intfft/trig.h"
#include "rfa_intfft.h"
#include "vec/arena.h"

#define MAX_FFT_LOG 16

/* The FFT begins with FFTs of sixteen points, whose last stage has the smallest table. */
#define TILE_LOG 4
#define TILE_POINTS (1 << TILE_LOG)

/* Fewer points than this leave lanes idle, so small blocks are transformed several at a time. */
#define BATCH_POINTS (TILE_POINTS * LANES)

typedef enum table_kind {
    TABLE_STAGE,  /* twiddles of the FFT's stage that joins two halves of this size */
    TABLE_TURNS,  /* cosines and sines before and after the FFT of a DCT-IV */
    TABLE_WINDOW, /* twiddles of an overlap, from its middle outwards */
    TABLE_MERGE,  /* twiddles that join the two halves of a lone channel's DCT-IV */
    TABLE_KINDS
} table_kind;

/* Tangents or cosines, and sines. */
typedef struct factor_table {
    int32_t *first, *second;
} factor_table;

typedef struct complex_array {
    int32_t *re, *im;
} complex_array;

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

/* Blocks of one size: one, or up to as many as make BATCH_POINTS. A pair's block of N values takes
 * FFTs of N / 2 points, and a lone channel's of N / 4. */
typedef struct block_batch {
    int log;
    size_t count;
    size_t starts[BATCH_POINTS / TILE_POINTS];
} block_batch;

typedef struct fft_plan fft_plan;

/* Arrays hold a multiple of sixteen values. */
typedef struct transform_kernels {
    factor_table (*table)(fft_plan *plan, table_kind kind, int log);
    /* From plan->points to plan->bins, and back; each spoils its input. The inverse returns 0 if a
     * butterfly meets an odd sum. */
    void (*fft)(fft_plan *plan, int log);
    int (*unfft)(fft_plan *plan, int log);
    /* The left shift, which may be negative, that fits an FFT of these values in 32 bits. */
    int (*headroom)(const int32_t *values, size_t count);
    /* The rounded orthonormal DCT-IV of 32 or more values; not a bijection. */
    void (*dct)(fft_plan *plan, int log, const int32_t *from, int32_t *to, lift_mode mode);
    /* The bijections: a fold around the boundary `at`, and the DCT-IV of two channels and of one.
     */
    void (*fold)(fft_plan *plan, int overlap_log, int32_t *at, direction way);
    void (*dct_pair)(fft_plan *plan, const block_batch *blocks, int32_t *a, int32_t *b,
                     direction way);
    void (*dct_lone)(fft_plan *plan, const block_batch *blocks, int32_t *x, direction way);
    /* A block's MDCT from unfolded samples, and its MDST from samples folded the opposite way.
     * Neither is a bijection. */
    void (*mdct)(fft_plan *plan, const int32_t *samples, rfa_block block, uint32_t next_overlap,
                 int32_t *to);
    void (*mdst)(fft_plan *plan, int log, int32_t *x);
} transform_kernels;

struct fft_plan {
    const transform_kernels *kernels;
    int32_t twiddle_mask;
    factor_table tables[TABLE_KINDS][MAX_FFT_LOG + 1];
    uint32_t filled[TABLE_KINDS]; /* one bit for each size */
    complex_array points, bins;
    int32_t *halves; /* room for a batch of lone blocks, or for the points of an FFT */
};

/* For FFTs of up to 2^max_log points and, if `lapped`, for blocks of up to twice that. */
void rfa_plan_init(fft_plan *plan, arena *space, const transform_kernels *kernels, int max_log,
                   int twiddle_bits, int lapped);

#endif
