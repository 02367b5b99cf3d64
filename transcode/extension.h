/* A source's extension, kept so that the source can be given back under its own name. An extra
 * costs a short clip about 0.04 %, so none is stored where the stream tells it anyway: the usual
 * extension of a stored head, and "flac" without one. */
#ifndef TRANSCODE_EXTENSION_H
#define TRANSCODE_EXTENSION_H

#include "transcode/contents.h"

#define EXTENSION_SIZE 16

/* What a file gets when nothing asks for its own. */
const char *extension_usual(container kind);

/* The text of RFA_EXTRA_EXTENSION, or "" if none is needed. spelt is the audio extension that the
 * source's name has, "" if it has none, or NULL for a pipe. head is what the stored head is of, or
 * CONTAINER_UNKNOWN. */
const char *extension_to_store(const char *spelt, container source, container head);

typedef struct original {
    container kind;                 /* to write; CONTAINER_UNKNOWN for the usual choice */
    container head;                 /* what the stored head is of */
    char extension[EXTENSION_SIZE]; /* may be empty */
    bool is_ogg;                    /* which held FLAC, the only codec that we take from it */
} original;

/* The inverse. Text that we would not have stored is not believed. */
original extension_recall(const buffer *stored, container head);

/* The same, from a stream that has a reader. */
bool extension_load(unpacker *stream, original *was);

#endif
