/* An audio file on its way in: its samples in their stored layout, and all that is around them. */
#ifndef AUDIOFILE_SOURCE_H
#define AUDIOFILE_SOURCE_H

#include "audiofile/chunks/chunks.h"

/* The parts in the order they are read. Together they are the whole file, or the whole WAV or AIFF
 * whose header it stores. Other files that a decoder reads have samples only. */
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
    identity id;
    speaker_layout layout; /* a pipe may tell it only when its samples end */
    uint8_t md5[16];       /* the file's own sum, as RFA_EXTRA_MD5 defines it */
    bool has_md5;          /* may be set only when the samples end */
    bool wants_md5;        /* it has a sum of another kind, so ours is to be computed */
    /* A decoder puts a stored WAV, AIFF or CAF header here when it opens, and the bytes after
     * that file's samples by the time that they end. */
    buffer head, tail;
    char *companion; /* the path of a second file that was read, such as a .wvc, or NULL */
    chunked_file chunks;
    source_decoder decoder;
    rfa_info as_read; /* the layout that the reader gives, which a stored header may overrule */
    size_t head_read, tail_read;
    bool keeps_samples_only; /* though we read it ourselves. They become little-endian */
    bool samples_ended;
    bool is_trial; /* a reader may give up, with no error, once it knows that it takes the kind */
};

/* Each must be followed by source_close, even if it fails. */
bool source_open(source *from, input *in);
bool source_open_raw(source *from, input *in, const rfa_info *layout);

/* Whether source_open would refuse the input for its kind, sound or not. It reads little. */
bool source_is_unsupported(input *in);

/* Gives up to size bytes of a part, and 0 at its end or after an error, which goes to the log.
 * Samples come in whole frames, so size must hold one. */
size_t source_read(source *from, source_part part, uint8_t *data, size_t size);

void source_close(source *from);

/* Goes on from chunks_read_head, for samples that are stored as they are. */
bool source_open_pcm(source *from);
size_t source_read_pcm(source *from, uint8_t *data, size_t size);

/* Refuses samples that RFA cannot hold. */
bool source_check_info(source *from);

/* Takes a stored header into use, or drops one that does not fit the audio. */
bool source_adopt_header(source *from);

/* For the table of formats. */
bool au_source_open(source *from, identity id);

#endif
