/* Predicts each bin from many taps whose gains are solved together, and codes what is left with a
 * network of its own. Taps are spectra in rows: of other channels, and of earlier repeats. */
#ifndef RFA_JOINT_JOINT_H
#define RFA_JOINT_JOINT_H

#include "model/model.h"

#define MAX_OTHERS 7
#define MAX_LAGS 2

/* An MDCT and an MDST for the partner, for each other channel, and for both channels at each lag.
 */
#define MAX_TAPS (2 * (1 + MAX_OTHERS + 2 * MAX_LAGS))

/* Gains are solved once for this many rows, which share a cell of sums. */
#define CELL_ROWS 4

/* Sums of products form a triangle, in which the target is variable 0 and tap i is variable i + 1.
 * Fewer taps use a prefix of it. */
#define SUM_AT(row, column) ((size_t)(row) * (size_t)((row) + 1) / 2 + (size_t)(column))
#define SUM_COUNT(taps) SUM_AT((taps) + 1, 0)

/* Magnitudes that are known for a whole block before it is coded. */
typedef enum guide {
    GUIDE_HISTORY,         /* this channel's residual in earlier blocks */
    GUIDE_LAST_BLOCK,      /* and in the last of them */
    GUIDE_CHANNEL,         /* the spectrum of the partner, or else of the first other channel */
    GUIDE_REPEAT,          /* this channel's spectrum at the first lag */
    GUIDE_PARTNER,         /* the first channel's residual; for the second channel only */
    GUIDE_PARTNER_HISTORY, /* and the same in earlier blocks */
    GUIDES
} guide;

/* What a channel carries from block to block. */
typedef struct joint_channel {
    int32_t *cells;
    size_t cell_size; /* in values */
    int taps;         /* the most that a block has had */
    int32_t *guides[GUIDES];
    ptrdiff_t rows;
    int age; /* blocks so far, up to 2 */
    int32_t levels[LANES];
} joint_channel;

typedef struct joint_block {
    ptrdiff_t rows;
    int32_t *values;
    int32_t *residual;      /* gets the residual's magnitudes */
    const int32_t *partner; /* the first channel's, or NULL if this is the first */
    const int32_t *taps[MAX_TAPS];
    int tap_count;
    int channel_taps; /* those that come before the repeats */
    int32_t *scratch; /* two triangles of sums */
    const rans_tables *tables;
} joint_block;

#define JOINT_FEATURES 44
#define JOINT_UNITS 32

/* As network_weights. The index is 1 for the second channel of a pair. */
typedef struct joint_weights {
    int16_t hidden[JOINT_UNITS][JOINT_FEATURES];
    int16_t hidden_bias[JOINT_UNITS];
    int16_t output[2][JOINT_UNITS];
    int16_t output_bias[2];
} joint_weights;

extern const joint_weights rfa_joint_weights[2];

typedef struct joint_kernels {
    /* Encodes block->values if there is a writer, and otherwise decodes them. */
    void (*code)(joint_channel *channel, const joint_block *block, stream_writer *writer,
                 stream_reader *reader);

    /* The rest serve the search for repeats. Counts are multiples of 64. */

    /* Scales the values to a steady level, within 8 bits. *level follows them, from 0. */
    void (*flatten)(const int32_t *values, size_t count, uint32_t *level, int16_t *flat);
    /* Of at most 32768 values from flatten. */
    int32_t (*dot)(const int16_t *a, const int16_t *b, size_t count);
    /* Adds the conjugate of a times b, over 2^18, to re and im. Each of a and b has its real parts
     * and then its imaginary ones. */
    void (*correlate)(const int32_t *a, const int32_t *b, size_t count, int32_t *re, int32_t *im);
    /* Whether any value's magnitude is above the limit. */
    int (*exceeds)(const int32_t *values, size_t count, int32_t limit);
    /* Fits rows to two taps, band by band. Returns about the Q7 bits that this saves. */
    int64_t (*try_taps)(const int32_t *values, const int32_t *const taps[2], ptrdiff_t rows,
                        int32_t *residual);
} joint_kernels;

#endif
