/* An audio file on its way in: its samples in their stored layout, and all that is around them. */
#ifndef AUDIOFILE_SOURCE_H
#define AUDIOFILE_SOURCE_H

#include "audiofile/chunks/chunks.h"

/* The parts in the order they are read. Together they are the whole file, unless it is FLAC or
 * comes through libsndfile: those have samples only. */
typedef enum source_part {
    SOURCE_HEAD,
    SOURCE_SAMPLES,
    SOURCE_TAIL
} source_part;

typedef struct source source;

/* A decoder from another library. */
typedef struct source_decoder {
    void *state;
    size_t (*read)(source *from, uint8_t *data, size_t size);
    void (*close)(void *state);
} source_decoder;

struct source {
    input *in;
    report *log;
    rfa_info info; /* frames is unknown on a pipe, whatever its header says */
    metadata meta; /* a pipe may add to it when its samples end */
    chunked_file chunks;
    source_decoder decoder;
    bool samples_ended;
};

/* Each must be followed by source_close, even if it fails. */
bool source_open(source *from, input *in);
bool source_open_raw(source *from, input *in, const rfa_info *layout);

/* Gives up to size bytes of a part, and 0 at its end or after an error, which goes to the log.
 * Samples come in whole frames, so size must hold one. */
size_t source_read(source *from, source_part part, uint8_t *data, size_t size);

void source_close(source *from);

/* These set info, meta and decoder. */
bool flac_source_open(source *from, identity id);
bool sndfile_source_open(source *from);

#endif
