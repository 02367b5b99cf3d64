/* The headers that we write when the source's own cannot be used. */
#ifndef AUDIOFILE_HEADERS_H
#define AUDIOFILE_HEADERS_H

#include "audiofile/annotations/annotations.h"
#include "audiofile/container.h"
#include "audiofile/layout.h"
#include "audiofile/tags/metadata.h"

struct header_request {
    const rfa_info *info; /* frames is not used */
    const speaker_layout *layout;
    const metadata *meta;
    const annotations *notes;
    report *log;        /* for what the header has no place for */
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

/* INFO for the tags that it has names for, and ID3 as well if that is not all. */
void wave_write_tags(buffer *out, const metadata *meta);

#endif
