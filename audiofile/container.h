/* Telling kinds of audio file apart, by content and by name. */
#ifndef AUDIOFILE_CONTAINER_H
#define AUDIOFILE_CONTAINER_H

#include "audiofile/input.h"

typedef enum container {
    CONTAINER_UNKNOWN,
    CONTAINER_WAV,  /* RIFF and RIFX */
    CONTAINER_RF64, /* and BW64 */
    CONTAINER_W64,
    CONTAINER_AIFF,
    CONTAINER_AIFC,
    CONTAINER_CAF,
    CONTAINER_AU,
    CONTAINER_FLAC,
    CONTAINER_OGG_FLAC,
    CONTAINER_RAW,
    CONTAINER_SNDFILE, /* read through libsndfile, and not written */
    CONTAINER_OTHER,   /* neither read nor written, and possibly lossless */
    CONTAINER_LOSSY
} container;

typedef struct identity {
    container kind;
    const char *name; /* NULL if the content is not known */
    uint64_t start;   /* after any ID3v2 tags */
} identity;

identity container_identify(input *in);

/* Refusals that several readers share. Both are false. */
bool refuse_lossy(report *log, const char *encoding);
bool refuse_unknown(report *log);

/* From an extension without its dot, in either case. */
container container_from_extension(const char *extension);
const char *container_extension(container kind);

#endif
