/* The part of exporting that writes a header of our own: another container, or an excerpt. */
#ifndef TRANSCODE_CONVERT_H
#define TRANSCODE_CONVERT_H

#include "transcode/export.h"

/* The caller zeroes it and sets the first two members. */
typedef struct conversion {
    unpacker *from;
    const export_request *request;
    contents held; /* a file's is loaded on opening; a pipe's is the caller's to gather */
    sink to;
    uint64_t first, end; /* the frames to keep; end may be RFA_UNKNOWN_FRAMES */
    uint64_t next;       /* the frame that the next samples start at */
} conversion;

bool conversion_open(conversion *c, container kind);

/* False once no more samples are wanted, or on an error. */
bool conversion_write(conversion *c, const uint8_t *samples, size_t size);

/* Writes all the wanted frames by seeking to them. */
bool conversion_pull(conversion *c);
bool conversion_finish(conversion *c);
void conversion_close(conversion *c);

#endif
