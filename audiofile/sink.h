/* An audio file on its way out, with a header that we make. */
#ifndef AUDIOFILE_SINK_H
#define AUDIOFILE_SINK_H

#include "audiofile/container.h"
#include "audiofile/tags/metadata.h"

/* Where the bytes go. Both functions log their own errors. */
typedef struct writer {
    bool (*append)(void *user, const void *data, size_t size);
    bool (*overwrite)(void *user, uint64_t offset, const void *data, size_t size); /* or NULL */
    void *user;
} writer;

typedef struct flac_sink flac_sink;

/* The caller zeroes it and sets the first six members. */
typedef struct sink {
    container kind;
    rfa_info info;              /* of the samples given; frames may be unknown */
    const rfa_info *raw_layout; /* for CONTAINER_RAW; NULL means as given */
    const metadata *meta;       /* lasts until the sink is finished */
    writer out;
    report *log;

    rfa_info stored;
    uint64_t data_size;
    size_t header_size;
    flac_sink *flac;
} sink;

bool sink_can_write(container kind);

/* Refuses a container that cannot hold the samples exactly. */
bool sink_open(sink *to);

/* Takes whole frames, and may change the bytes. */
bool sink_write(sink *to, uint8_t *samples, size_t size);
bool sink_finish(sink *to);
void sink_close(sink *to);

bool flac_sink_open(sink *to);
bool flac_sink_write(flac_sink *flac, const uint8_t *samples, size_t size);
bool flac_sink_finish(flac_sink *flac);
void flac_sink_close(flac_sink *flac);

#endif
