/* An audio file on its way out, with a header that we make. */
#ifndef AUDIOFILE_SINK_H
#define AUDIOFILE_SINK_H

#include "audiofile/container.h"
#include "audiofile/origin.h"

/* Where the bytes go. Both functions log their own errors. */
typedef struct writer {
    bool (*append)(void *user, const void *data, size_t size);
    bool (*overwrite)(void *user, uint64_t offset, const void *data, size_t size); /* or NULL */
    void *user;
} writer;

typedef struct flac_sink flac_sink;

/* The caller zeroes it and sets the members of the first two groups. */
typedef struct sink {
    container kind;
    rfa_info info;              /* of the samples given; frames may be unknown */
    const rfa_info *raw_layout; /* for CONTAINER_RAW; NULL means as given */
    const metadata *meta;       /* lasts until the sink is finished */
    writer out;
    report *log;

    const origin *from;        /* or NULL. Its speakers and chunks carry over */
    bool is_cut;               /* the samples given are only a part of the source's, */
    uint64_t first_frame;      /* which starts here */
    const uint16_t *selection; /* the channels to keep, from 0 and each once; NULL means all */
    uint32_t selected;

    /* What the file is to hold. A sample_writer goes by these, and not by info and meta. */
    rfa_info stored;
    speaker_layout layout;
    metadata stored_meta;
    origin_facts facts; /* its notes, as they fit the output */

    const sample_writer *writer;
    uint16_t order[RFA_MAX_CHANNELS]; /* the given channel that each stored one is */
    bool reorders;
    size_t known_tail_size;
    buffer converted;
    uint64_t data_size; /* of the samples given so far */
    size_t header_size;
    flac_sink *flac;
} sink;

/* Puts samples into one kind of file. close may be NULL, and follows any open. */
struct sample_writer {
    bool (*open)(sink *to);
    bool (*write)(sink *to, const uint8_t *samples, size_t size);
    bool (*finish)(sink *to);
    void (*close)(sink *to);
};

extern const sample_writer pcm_writer, raw_writer;

bool sink_can_write(container kind);

/* Refuses a container that cannot hold the samples exactly. */
bool sink_open(sink *to);

/* Takes whole frames. */
bool sink_write(sink *to, const uint8_t *samples, size_t size);
bool sink_finish(sink *to);
void sink_close(sink *to);

/* For the sink's own parts. */
bool sink_reorders(const sink *to);
header_request sink_header_request(const sink *to, const rfa_info *info, uint64_t frames);
bool carry_begin(sink *to);
bool carry_end(sink *to);
bool carry_nothing(sink *to); /* for bare samples, where only audio that is left out needs a note */
void carry_close(sink *to);

#endif
