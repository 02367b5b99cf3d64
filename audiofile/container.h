/* The kinds of audio file: one table says how each is recognised, read and written. */
#ifndef AUDIOFILE_CONTAINER_H
#define AUDIOFILE_CONTAINER_H

#include "audiofile/input.h"

/* The rows of the table. Content is tried against them in this order. */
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
    CONTAINER_WAVPACK,
    CONTAINER_MP4,
    CONTAINER_APE,
    CONTAINER_TTA,
    CONTAINER_RAW,
    CONTAINER_SNDFILE, /* read through libsndfile, and not written */
    CONTAINER_OTHER,   /* neither read nor written, and possibly lossless */
    CONTAINER_LOSSY,
    CONTAINER_COUNT
} container;

typedef struct identity {
    container kind;
    const char *name; /* NULL if the content is not known */
    uint64_t start;   /* after any ID3v2 tags */
} identity;

/* A file that starts with magic and has mark at offset. */
typedef struct signature {
    const char *name;
    const char *magic;
    size_t offset;
    const char *mark;
} signature;

typedef enum format_trait {
    HOLDS_TAGS = 1 << 0,
    HOLDS_PICTURES = 1 << 1,
    HOLDS_FLAC_BLOCKS = 1 << 2,
    HOLDS_CHUNKS = 1 << 3, /* bext, iXML, markers and loops */
    HOLDS_MASK = 1 << 4,   /* speakers in the order of a mask's bits */
    HOLDS_ORDER = 1 << 5,  /* speakers in any order, and every ambisonic convention */
    HOLDS_B_FORMAT = 1 << 6,
    IS_BIG_ENDIAN = 1 << 7, /* the others' 8-bit samples are unsigned */
    IS_LOSSY = 1 << 8
} format_trait;

struct source;
typedef struct chunked_file chunked_file;
typedef struct sample_writer sample_writer;
typedef struct header_request header_request;

typedef struct file_format {
    const char *extensions[16]; /* the one that we write comes first */
    signature signatures[12];
    const char *(*probe)(view start); /* names content that has no signature, or gives NULL */
    container family;                 /* the row that this is a variant of, if any */
    unsigned traits;

    /* Sets the source's info, layout, meta and decoder. NULL if it is not read. */
    bool (*open)(struct source *from, identity id);
    /* For files of chunks, which we read ourselves and restore byte for byte. */
    void (*begin_chunks)(chunked_file *file, view header);

    const sample_writer *writer; /* NULL if it is not written */
    /* For plain samples: all that comes before them, or false if they are too many. */
    bool (*write_header)(buffer *out, const header_request *request);
    size_t alignment; /* what such samples are padded to */
} file_format;

const file_format *container_format(container kind);

/* Any of these. */
static inline bool container_has(container kind, unsigned traits)
{
    return (container_format(kind)->traits & traits) != 0;
}

/* WAV for RF64, AIFF for AIFC, and otherwise the kind itself. */
container container_family(container kind);

identity container_identify(input *in);

/* From an extension without its dot, in either case. */
container container_from_extension(const char *extension);
const char *container_extension(container kind);

/* Refusals that several readers share. Both are false. */
bool refuse_lossy(report *log, const char *encoding);
bool refuse_unknown(report *log);

#endif
