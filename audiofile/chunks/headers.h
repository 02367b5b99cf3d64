/* The headers that we write when the source's own cannot be used. */
#ifndef AUDIOFILE_HEADERS_H
#define AUDIOFILE_HEADERS_H

#include "audiofile/container.h"
#include "audiofile/tags/metadata.h"

struct header_request {
    container kind;
    const rfa_info *info; /* frames is not used */
    const metadata *meta;
    uint64_t data_size; /* if size_is_known */
    bool size_is_known;
    bool keep_room; /* the header's length must not depend on data_size */
};

/* Each writes all that comes before the samples, or returns false if they are too many. */
bool wave_write_header(buffer *out, const header_request *request);
bool rf64_write_header(buffer *out, const header_request *request);
bool w64_write_header(buffer *out, const header_request *request);
bool aiff_write_header(buffer *out, const header_request *request);
bool aifc_write_header(buffer *out, const header_request *request);
bool caf_write_header(buffer *out, const header_request *request);
bool au_write_header(buffer *out, const header_request *request);

/* A RIFF or AIFF chunk: begin returns the mark that end takes. */
size_t begin_chunk(buffer *out, const char *id);
void end_chunk(buffer *out, size_t mark, bool big_endian);

#endif
