/* libFLAC, held to one frame a call. Left to itself it searches past damage, and fills gaps with
 * silence without a word. */
#ifndef AUDIOFILE_FLAC_FRAMES_H
#define AUDIOFILE_FLAC_FRAMES_H

#include "audiofile/decoders/flac_stream.h"

#include <FLAC/stream_decoder.h>

typedef struct flac_frames {
    flac_stream *stream;
    flac_header header;
    FLAC__StreamDecoder *decoder;
    size_t intro_served, served;
    uint64_t first, count; /* the first sample's number, and the samples of a channel since */
    size_t written;        /* FLAC frames in this call */
    size_t search_end;     /* not 0 while looking for frames among other bytes */
    const char *fault;
} flac_frames;

/* Starts on the frames after header, which the caller has set. */
bool flac_frames_begin(flac_frames *frames);

/* Adds the frame that the stream starts with to the importer. */
bool flac_frames_decode(flac_frames *frames);

/* False if the audio does not match the header's MD5 sum. */
bool flac_frames_finish(flac_frames *frames);

/* After finishing: whether the stream's next bytes hold a frame that passes its CRC. */
bool flac_frames_search(flac_frames *frames, size_t size);

void flac_frames_free(flac_frames *frames);

#endif
