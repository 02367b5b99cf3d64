/* What all decoders share: handing out blocks, and vouching that no audio is missing. */
#ifndef AUDIOFILE_IMPORT_H
#define AUDIOFILE_IMPORT_H

#include "audiofile/decoders/decoders.h"
#include "audiofile/samples.h"

typedef struct importer importer;

typedef struct import_steps {
    /* Adds frames through import_extend, or sets ended once all checks have passed. */
    bool (*decode)(importer *self);
    void (*close)(importer *self);
} import_steps;

/* The first member of each decoder's state. */
struct importer {
    source *from;
    report *log;
    const char *name; /* of the format, for messages */
    const import_steps *steps;
    uint64_t frames; /* decoded so far */
    bool ended;
    buffer block;
    size_t block_used;
};

/* Makes a zeroed state of this size the source's decoder. NULL without memory. */
void *import_start(source *from, const char *name, size_t size, const import_steps *steps);

/* Counts more frames, and gives the room for them. NULL without memory. */
uint8_t *import_extend(importer *self, size_t frames);

/* Minutes, seconds and the frame, such as "1:02 (frame 2734200)". */
typedef struct position_text {
    char text[64];
} position_text;
position_text import_position(const importer *self, uint64_t frame);

/* These are false. The first two name the position that decoding has reached. */
bool refuse_damage(const importer *self, const char *cause);
bool refuse_leftover(const importer *self);
bool refuse_md5(const importer *self);

/* For a library that this build has, and this machine has not. False. */
bool refuse_unloaded(report *log, const char *format, const char *library);

/* Refuses unless the frames decoded are as many as stated. */
bool import_check_count(const importer *self, uint64_t stated);

/* Judges bytes behind the audio that are no tags. More audio is an error, zeros are padding, and
 * all else is a loss. */
bool import_check_leftover(const importer *self, view bytes);

/* The same for a range of a seekable input. */
bool import_check_range(const importer *self, uint64_t start, uint64_t end);

/* Reads the ID3v2 tag in front, and the tags that end a seekable input. Returns where those begin.
 */
uint64_t import_outer_tags(input *in, uint64_t start, metadata *meta);

/* Adds the tags of a file that chunks_read_head has read, if it is one. */
void import_chunk_tags(source *from);

/* Moves on, in a pipe too. */
void import_skip_to(input *in, uint64_t offset);

/* Moves within a seekable input as fseek does, taking start and end for its ends. Returns the
 * position from start, or -1. */
int64_t import_seek(input *in, uint64_t start, uint64_t end, int64_t offset, int whence);

/* Reads no further than end. */
size_t import_read(input *in, uint64_t end, void *data, size_t size);

#endif
