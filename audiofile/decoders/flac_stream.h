/* The bytes of a FLAC stream, native or in Ogg, and the metadata blocks at its start. */
#ifndef AUDIOFILE_FLAC_STREAM_H
#define AUDIOFILE_FLAC_STREAM_H

#include "audiofile/decoders/ogg.h"
#include "audiofile/flac.h"

typedef struct flac_stream {
    importer *owner;
    bool in_pages;
    ogg_reader ogg;
    buffer bytes;
    size_t start; /* of those that are not used yet */
} flac_stream;

typedef struct flac_header {
    uint8_t intro[FLAC_STREAMINFO_END]; /* as if STREAMINFO were the only block */
    uint32_t sample_rate, channels, bits;
    uint64_t frames; /* 0 if not stated */
    uint8_t md5[16];
    bool has_md5;
    speaker_layout layout;
} flac_header;

/* All unused bytes that have been read: at least size, unless the stream ends first. */
view flac_stream_peek(flac_stream *stream, size_t size);

/* Frees the room of used bytes, and returns how far the others have moved. */
size_t flac_stream_compact(flac_stream *stream);

/* The offset of "fLaC" with a STREAMINFO header after it, or bytes.size. */
size_t flac_find_stream(view bytes);

/* Reads from "fLaC" to the first frame. */
bool flac_read_header(flac_stream *stream, flac_header *header, metadata *meta);

#endif
