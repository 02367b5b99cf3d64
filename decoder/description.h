/* What --info and --json say of a file. */
#ifndef DECODER_DESCRIPTION_H
#define DECODER_DESCRIPTION_H

#include "transcode/contents.h"
#include "transcode/md5.h"

typedef struct description {
    const char *name;
    rfa_info info;
    uint64_t size;
    const char *source; /* the container that is restored byte for byte, or NULL */
    contents held;
    origin_facts facts;
    broadcast_facts broadcast;
    const char *speakers; /* empty if not stated */
    md5_text md5;         /* likewise */
    rfa_track *tracks;
    size_t track_count;
} description;

/* For numbers and fixed words only: users' text has to be escaped. */
void append_format(buffer *out, const char *format, ...) PRINTF_LIKE(2, 3);

/* As one line. */
void write_json(buffer *out, const description *about);

#endif
