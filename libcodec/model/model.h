/* Predicts and codes blocks of values in sixteen lanes. A block of 16 R values is cut into sixteen
 * bands of R, and row r holds value r of each band. Contexts run down a lane. */
#ifndef RFA_MODEL_H
#define RFA_MODEL_H

#include "bitstream/rans.h"
#include "bitstream/rice.h"
#include "intfft/lapped.h"
#include "model/weights.h"

/* Tracks keep one running sum for each bin of the earlier blocks, with this many rows of margin. */
#define TRACKS 4
#define TRACK_MARGIN 3

/* Each octave beyond the widest rANS table moves one bit to the raw stream. */
#define MAX_WIDTH (RANS_WIDTHS - 1 + 8 * 24)

typedef enum entropy_coder {
    CODER_NONE,
    CODER_RICE, /* takes a weighted sum's parameter */
    CODER_RANS  /* takes a distribution, from the network or stated */
} entropy_coder;

typedef struct coding {
    model_kind model;
    entropy_coder coder;
} coding;

/* One channel's blocks, in rows. */
typedef struct channel_rows {
    model_kind kind;
    partition cuts; /* any size of 16 R for linear prediction, which has one block */
    int32_t *values;
    const int32_t *other;  /* for the second channel of a pair, the first; or NULL */
    int32_t levels[LANES]; /* the magnitude that each lane starts from */
    int32_t width;         /* for MODEL_STEADY, in place of the levels */
} channel_rows;

/* A span's two streams. `raw` holds side information, low bits and escapes; `symbols` holds unary
 * quotients or rANS bits. */
typedef struct stream_writer {
    bit_writer raw, symbols;
    int32_t *ranges; /* rANS codes backwards, so its symbols wait here */
    size_t range_count;
} stream_writer;

typedef struct stream_reader {
    bit_reader raw, symbols;
    unary_reader unary;
    int32_t states[LANES];
} stream_reader;

typedef struct model model;

typedef struct model_kernels {
    /* Between bands and rows. Both read, and to_bands writes, up to fifteen values past the end. */
    void (*to_rows)(const int32_t *bands, size_t rows, int32_t *to);
    void (*to_bands)(const int32_t *from, size_t rows, int32_t *bands);
    /* Subtracts, or adds back, the prediction of the second channel from the first and, unless it
     * is NULL, from the first's MDST. It goes on from its last call, or from
     * rfa_model_start_stereo. */
    void (*stereo)(model *state, partition cuts, const int32_t *first, const int32_t *mdst,
                   int32_t *second, direction way);
    /* Encodes if there is a writer, and otherwise decodes. */
    void (*code)(model *state, const channel_rows *channel, stream_writer *writer,
                 stream_reader *reader);
    /* Turns the waiting ranges into the symbol stream. */
    void (*finish_rans)(stream_writer *streams);
} model_kernels;

struct model {
    const model_kernels *kernels;
    int32_t *tracks[TRACKS];
    ptrdiff_t stereo_rows; /* in the last block that stereo prediction saw */
    unary_table *unary;
    rans_tables *rans;
    int rans_filled;
    int32_t steady_widths[2];
};

void rfa_model_init(model *state, arena *space, const model_kernels *kernels, size_t max_block);

void rfa_model_start_stereo(model *state);

/* One channel, or two where values[1] is not NULL. Decoding returns 0 unless both streams end with
 * the last value. */
void rfa_model_encode(model *state, coding how, partition cuts, int32_t *const values[2],
                      stream_writer *streams);
int rfa_model_decode(model *state, coding how, partition cuts, int32_t *const values[2],
                     stream_reader *streams);

/* The parts of those for a method with a walk of its own. One of writer and reader is NULL. Reading
 * returns 0 for a channel's start that is not valid. */
void rfa_model_start_rans(model *state, stream_writer *writer, stream_reader *reader);
void rfa_model_write_start(bit_writer *raw, channel_rows *channel);
int rfa_model_read_start(bit_reader *raw, channel_rows *channel);

/* Finds the widths of the normal distributions that fit one or two channels, for MODEL_STEADY to
 * encode them with. Returns about their bytes under those. */
size_t rfa_model_fit_steady(model *state, int32_t *const values[2], size_t count);

/* Sets channel->levels from its first rows, and gives the code of each. */
void rfa_model_measure_levels(channel_rows *channel, int codes[LANES]);

#endif
