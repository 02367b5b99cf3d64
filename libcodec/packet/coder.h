/* What the layers of the packet coder share.
 *
 * A packet is a list of groups: a channel, or a pair. formats/ turns a group's samples into planes
 * of integers, search/ cuts those into spans and makes the encoder's choices, and methods/ writes
 * and reads each span. Calls run only in that order. */
#ifndef RFA_CODER_H
#define RFA_CODER_H

#include "packet/joint_space.h"
#include "paths/kernels.h"

/* Planes have this many spare values on either side: a filter's history, and padding. */
#define PLANE_MARGIN 128

#define NEVER (1 << 20)

/* The numbers are part of the format. methods/methods.c has a row for each. */
typedef enum method_number {
    METHOD_VERBATIM = 0,
    METHOD_DEFLATE = 1,
    METHOD_LINEAR = 2,
    METHOD_SPECTRAL_BASIC = 3,
    METHOD_SPECTRAL_HISTORY = 4,
    METHOD_SPECTRAL_NETWORK = 5,
    METHOD_LINEAR_STEADY = 6,
    METHOD_LINEAR_BURSTS = 7,
    METHOD_JOINT = 8,
    METHOD_RANKS = 9
} method_number;

typedef enum search_kind {
    SEARCH_ONE_SIZE, /* one block size for each span */
    SEARCH_SIZES,    /* sizes for each passage, from the principal channel */
    SEARCH_WIDE      /* both channels count, and overlaps and linear prediction are always tried */
} search_kind;

/* How hard an encoder looks. Costs are in Q7 bits a frame. */
typedef struct effort {
    method_number spectral;
    search_kind search;
    /* Block sizes. The search starts at the usual one, and goes on past a size that loses by less
     * than the slack. */
    int smallest_log, usual_log, largest_log, slack;
    int mdst_gain; /* the least saving that pays for the time, or NEVER */
    int max_order;
    int deflate_level;
} effort;

/* The scratch space of each stage: planes, unless said otherwise. Stages that never run together
 * share memory, as coder.c lays out. Those marked E are in an encoder alone. */
typedef struct spectral_space {
    int32_t *mdst;      /* of the first channel, in rows */
    int32_t *probe;     /* E: a scaled excerpt, for the choice of whitening */
    int32_t *principal; /* E: the louder of mid and side, for the block search */
    int32_t *minor;     /* E: the other */
    int32_t *trial[2];  /* E: the rows on which MDST prediction is tried */
    uint8_t *sizes;     /* E: the search's choice for each smallest block */
} spectral_space;

typedef struct linear_space {
    int32_t *signal;           /* a mid or side, or a decoded residual, in time order */
    int32_t *residuals[2];     /* E: in time order */
    int32_t *excerpt;          /* E: a stretch of a mid or side, for the search */
    int32_t *excerpt_residual; /* E: what a predictor leaves of it */
} linear_space;

typedef struct deflate_space {
    void *zlib;
    uint8_t *plain;  /* a plane as bytes */
    uint8_t *packed; /* E: zlib's output */
} deflate_space;

typedef struct pairing_space {
    uint16_t *partners; /* E: for each channel */
    int16_t *prints;    /* E: PAIRING_PRINTS values */
} pairing_space;

typedef struct ranking_space {
    int32_t *read_list; /* the values of a map that is being read */
    int32_t *ranks[2];  /* E: NULL unless it may code by rank */
    int32_t *lists[2];  /* E: the values of its maps */
    int used;           /* E: set by each span that is coded so */
} ranking_space;

#define PAIRING_PRINTS 16384

/* A channel, or a pair, within a packet. */
typedef struct group {
    int count;
    uint32_t channels[2];
    size_t frames;
} group;

/* What the joint method may see of the packet beyond its span. */
typedef struct packet_view {
    const uint8_t *pcm; /* NULL outside a joint payload */
    uint32_t frames, history;
    uint32_t done; /* how many channels the groups before this one have */
    group current;
    size_t stretch; /* the frame at which the planes start */
    /* E: the channels to try as taps, and whether a span has used the history. */
    uint32_t others[MAX_OTHERS];
    int other_count;
    int refers;
} packet_view;

struct rfa_packet_coder {
    rfa_info info;
    const effort *effort;
    const cpu_kernels *kernels;
    fft_plan plan;
    model model;
    int32_t *planes[2];
    int32_t *block;     /* room for the largest block */
    rfa_block *blocks;  /* a span's partition */
    uint8_t *remainder; /* what a plane leaves out of wide samples */
    stream_reader *reader;
    spectral_space spectral;
    linear_space linear;
    deflate_space deflate;
    ranking_space ranking;
    joint_space joint;
    packet_view view;
    /* Only an encoder has the rest. */
    pairing_space pairing;
    int32_t *rows[2];     /* a method's residual, as the model takes it */
    stream_writer winner; /* the streams of the best method so far */
    stream_writer trial;  /* those of the one being tried */
    uint8_t *payload;     /* with the slack that a bit writer needs */
};

/* No channel's remainder is larger: a float can need all its bits and one more. */
static inline size_t remainder_bound(const rfa_info *info, size_t frames)
{
    return info->bytes_per_sample < 4 ? 0 : frames * info->bytes_per_sample + (frames + 7) / 8;
}

/* The coded channels of a span: one, or two where channels[1] is not NULL. The MAX_ORDER values
 * before each are zero. Decoding may write into the margin's width after them. */
typedef struct span {
    int32_t *channels[2];
    size_t frames;
    size_t at;       /* in the planes */
    int first_plane; /* that of channels[0] */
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
