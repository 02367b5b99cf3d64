/* Sun AU out. libsndfile reads it, but we write it ourselves so that it can go to a pipe. */
#include "audiofile/chunks/headers.h"
#include "audiofile/source.h"

#define AU_HEADER_SIZE 32 /* with an empty annotation */

static uint32_t encoding_number(const rfa_info *info)
{
    switch (info->encoding) {
    case RFA_ENCODING_ULAW:
        return 1;
    case RFA_ENCODING_ALAW:
        return 27;
    case RFA_ENCODING_FLOAT:
        return info->bytes_per_sample == 4 ? 6 : 7;
    default:
        return 1 + info->bytes_per_sample;
    }
}

bool au_write_header(buffer *out, const header_request *request)
{
    bool size_fits = request->size_is_known && request->data_size <= INT32_MAX;
    buffer_append_text(out, ".snd");
    buffer_append_be(out, AU_HEADER_SIZE, 4);
    buffer_append_be(out, size_fits ? request->data_size : UINT32_MAX, 4);
    buffer_append_be(out, encoding_number(request->info), 4);
    buffer_append_be(out, request->info->sample_rate, 4);
    buffer_append_be(out, request->info->channels, 4);
    buffer_append_zeros(out, 8);
    return true;
}

bool au_source_open(source *from, identity id)
{
    (void)id;
    return sndfile_source_open(from);
}
