/* What the parts of the packet coder share.
 *
 * A packet is a list of groups: a channel, or a pair. A group's samples become planes of integers,
 * which are cut into spans, and each span names its method. */
#ifndef RFA_CODER_H
#define RFA_CODER_H

#include "filter/filter.h"
#include "model/model.h"
#include "packet/packet.h"

/* Planes have this many spare values on either side: a filter's history, and padding. */
#define PLANE_MARGIN 128

#define NEVER (1 << 20)

typedef enum search_kind {
    SEARCH_ONE_SIZE, /* one block size for each span */
    SEARCH_SIZES,    /* sizes for each passage, from the principal channel */
    SEARCH_WIDE      /* both channels count, and overlaps and linear prediction are always tried */
} search_kind;

/* How hard an encoder looks. Costs are in Q7 bits a frame. */
typedef struct effort {
    model_kind model;
    search_kind search;
    /* Block sizes. The search starts at the usual one, and goes on past a size that loses by less
     * than the slack. */
    int smallest_log, usual_log, largest_log, slack;
    int mdst_gain; /* the least saving that pays for the time, or NEVER */
    int max_order;
    int deflate_level;
} effort;

typedef struct sample_kernels sample_kernels;

struct rfa_packet_coder {
    rfa_info info;
    const effort *effort;
    const filter_kernels *filter;
    const sample_kernels *samples;
    fft_plan plan;
    model model;
    int32_t *planes[2];
    int32_t *spare;     /* a third plane */
    int32_t *block;     /* room for the largest block */
    rfa_block *blocks;  /* a span's partition */
    uint8_t *remainder; /* what a plane leaves out of wide samples */
    void *zlib;
    stream_reader *reader;
    /* Only an encoder has the rest. */
    int32_t *work[4];
    uint8_t *sizes;  /* the search's choice for each smallest block */
    uint8_t *packed; /* zlib's output */
    stream_writer trials[2];
    uint16_t *partners;
    uint8_t *payload; /* with the slack that a bit writer needs */
};

/* The coded channels of a span: one, or two where channels[1] is not NULL. The MAX_ORDER values
 * before each are zero. Decoding may write into the margin's width after them. */
typedef struct span {
    int32_t *channels[2];
    size_t frames;
} span;

static inline int span_channels(const span *s)
{
    return s->channels[1] ? 2 : 1;
}

/* Spans, and the stretches of a float group, begin on multiples of this many frames. */
#define CHUNK 512

/* The length of the next part, when `left` frames are left. Reading gives 0 for one that is
 * invalid. */
static inline void write_length(bit_writer *out, size_t length, size_t left)
{
    rfa_bits_put_number(out, length < left ? (uint32_t)(length / CHUNK) : 0);
}

static inline size_t read_length(bit_reader *in, size_t left)
{
    uint64_t length = (uint64_t)rfa_bits_get_number(in) * CHUNK;
    return length >= left ? 0 : length ? (size_t)length : left;
}

/* RFA_OK if `valid` and the reader is within its bytes. */
static inline rfa_status read_status(const bit_reader *reader, int valid)
{
    return valid && !bits_overrun(reader) ? RFA_OK : RFA_ERROR_DAMAGED;
}

#endif
