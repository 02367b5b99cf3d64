/* What goes into an RFA file, piece by piece in the order of the stream. It comes from an audio
 * file, or from another RFA file. */
#ifndef TRANSCODE_FEED_H
#define TRANSCODE_FEED_H

#include "audiofile/source.h"
#include "transcode/unpack.h"

typedef enum piece_type {
    PIECE_EXTRA,
    PIECE_EARLY_METADATA, /* once, even if it is empty, and last before the samples */
    PIECE_SAMPLES,        /* whole frames */
    PIECE_LATE_METADATA   /* once, and last of all: a pipe shows late tags only then */
} piece_type;

/* Lasts until the next one. */
typedef struct piece {
    piece_type type;
    rfa_extra_kind kind;
    view bytes;
    metadata *meta; /* the caller may change it, and gives its notes with metadata_report */
} piece;

typedef struct feed_request {
    const rfa_info *raw_layout; /* NULL unless the input is headerless */
    const char *extension;      /* as extension_to_store takes it */
    rfa_options codec;          /* for an RFA file */
} feed_request;

/* Starts as all zeros, and must stay in place while it is open. */
typedef struct feed {
    report *log;
    rfa_info info;
    speaker_layout layout; /* as far as the pieces so far tell it */
    bool has_head;         /* the source's own bytes are among the pieces */
    int stage;
    metadata early, late;

    source audio;
    const char *extension;
    container head;
    uint8_t *block;
    bool gave_speakers, gave_md5;

    bool is_rfa;
    unpacker rfa;
    rfa_event event; /* read ahead, if has_event */
    bool has_event;
} feed;

/* Must be followed by feed_close, even if it fails. */
bool feed_open(feed *from, input *in, const feed_request *request);

/* False at the end, or with an error in the log. */
bool feed_next(feed *from, piece *next);

/* Whether the pieces hold every byte of the source. Known once the head has been given. */
static inline bool feed_is_verbatim(const feed *from)
{
    return from->has_head && !from->is_rfa && !from->audio.decoder.state;
}

void feed_close(feed *from);

#endif
