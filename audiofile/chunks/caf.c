/* Core Audio Format. */
#include "audiofile/chunks/apple.h"
#include "audiofile/chunks/headers.h"
#include "audiofile/samples.h"

enum {
    FLAG_FLOAT = 1,
    FLAG_LITTLE_ENDIAN = 2,
    DESCRIPTION_SIZE = 32,
    EDIT_COUNT_SIZE = 4 /* before the samples */
};

static bool read_format(chunked_file *file, view body)
{
    if (body.size < DESCRIPTION_SIZE) {
        return REFUSE(file->log, "the 'desc' chunk is cut short");
    }
    rfa_info *info = &file->info;
    apple_set_rate(file, load_be_double(body.data));
    info->channels = load_be(body.data + 24, 4);
    if (memcmp(body.data + 8, "lpcm", 4) != 0) {
        return apple_read_encoding(file, body.data + 8);
    }
    uint32_t flags = load_be(body.data + 12, 4);
    uint32_t packet_size = load_be(body.data + 16, 4);
    if (info->channels == 0 || packet_size % info->channels != 0 ||
        packet_size / info->channels > 8 || load_be(body.data + 20, 4) != 1) {
        return REFUSE(file->log, "the 'desc' chunk's sizes do not fit together");
    }
    info->encoding = flags & FLAG_FLOAT ? RFA_ENCODING_FLOAT : RFA_ENCODING_SIGNED;
    info->big_endian = !(flags & FLAG_LITTLE_ENDIAN);
    set_depth(info, packet_size / info->channels,
              flags & FLAG_FLOAT ? 0 : load_be(body.data + 28, 4));
    return true;
}

static bool read_data(chunked_file *file, const chunk *data)
{
    if (input_view(file->in, data->start, EDIT_COUNT_SIZE).size < EDIT_COUNT_SIZE) {
        return REFUSE(file->log, "the 'data' chunk is cut short");
    }
    chunks_set_data(file, data->start + EDIT_COUNT_SIZE,
                    data->size - smaller(data->size, EDIT_COUNT_SIZE));
    return true;
}

/* A count, then keys and values in turn, each ending in a NUL. */
static void read_strings(chunked_file *file, view body)
{
    metadata *meta = &file->own_tags;
    buffer name = {0};
    for (size_t at = 4; at < body.size && body.data[at] != 0;) {
        at += metadata_read_key(&name, body.data + at, body.size - at, CHARSET_BYTES);
        const char *text = buffer_text(&name);
        const char *key = text ? tag_translate(text, SCHEME_CAF, SCHEME_VORBIS) : NULL;
        at += metadata_add_text(meta, key ? key : text, body.data + at, body.size - at,
                                CHARSET_BYTES);
    }
    buffer_free(&name);
    const char *encoder = metadata_find(meta, "ENCODER");
    file->is_from_ffmpeg = encoder && strncmp(encoder, "Lavf", 4) == 0;
}

static bool read_other(chunked_file *file, const chunk *other)
{
    if (strcmp(other->id, "info") == 0) {
        read_strings(file, chunks_view_tags(file, other));
    } else if (strcmp(other->id, "chan") == 0) {
        apple_keep_layout(file, other);
    } else {
        return false;
    }
    return true;
}

void caf_begin(chunked_file *file, view header)
{
    (void)header;
    file->style = (chunk_style){&caf_form, "desc",     "data",        read_format,
                                read_data, read_other, caf_read_marks};
    file->first_chunk += 8;
}

static void write_chunk_header(buffer *out, const char *id, uint64_t size)
{
    buffer_append_text(out, id);
    buffer_append_be(out, size, 8);
}

static void write_strings(buffer *out, const metadata *meta)
{
    size_t mark = begin_chunk(out, &caf_form, "info");
    buffer_append_be(out, meta->tag_count, 4);
    for (size_t i = 0; i < meta->tag_count; i++) {
        const char *key = tag_translate(meta->tags[i].key, SCHEME_VORBIS, SCHEME_CAF);
        key = key ? key : meta->tags[i].key;
        buffer_append(out, key, strlen(key) + 1);
        buffer_append(out, meta->tags[i].value, strlen(meta->tags[i].value) + 1);
    }
    end_chunk(out, &caf_form, mark);
}

bool caf_write_header(buffer *out, const header_request *request)
{
    static const char *const codes[] = {"lpcm", "lpcm", "lpcm", "alaw", "ulaw"};
    const rfa_info *info = request->info;
    buffer_append(out, "caff\0\1\0\0", 8);
    write_chunk_header(out, "desc", DESCRIPTION_SIZE);
    buffer_append_be_double(out, info->sample_rate);
    buffer_append_text(out, codes[info->encoding]);
    buffer_append_be(out, info->encoding == RFA_ENCODING_FLOAT ? FLAG_FLOAT : 0, 4);
    buffer_append_be(out, frame_size(info), 4);
    buffer_append_be(out, 1, 4);
    buffer_append_be(out, info->channels, 4);
    /* FFmpeg and libsndfile read only depths that fill their bytes. */
    buffer_append_be(out, (uint64_t)8 * info->bytes_per_sample, 4);
    apple_write_layout(out, &caf_form, "chan", request->layout, request->log);
    annotations_write_chunks(out, &caf_form, request->notes, request->log);
    caf_write_marks(out, request->notes, request->log);
    if (request->meta->tag_count > 0) {
        write_strings(out, request->meta);
    }
    write_chunk_header(out, "data",
                       request->size_is_known ? request->data_size + EDIT_COUNT_SIZE : UINT64_MAX);
    buffer_append_zeros(out, EDIT_COUNT_SIZE);
    return true;
}
