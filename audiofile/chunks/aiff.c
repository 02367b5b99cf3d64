/* AIFF and AIFC. */
#include "audiofile/chunks/apple.h"
#include "audiofile/chunks/headers.h"
#include "audiofile/samples.h"
#include "audiofile/tags/id3.h"

#include <strings.h>

#define EXPONENT_BIAS 16383 /* of the 80-bit float that holds the rate */
#define AIFC_VERSION 0xA2805140U

static double read_rate(const uint8_t *bytes)
{
    int exponent = (int)load_be(bytes, 2) - EXPONENT_BIAS;
    if (exponent < -32 || exponent > 31) {
        return 0;
    }
    double mantissa = (double)(load_number(bytes + 2, 8, true) >> 11) / 0x1p52;
    return mantissa * (double)((uint64_t)1 << (exponent + 32)) / 0x1p32;
}

static bool read_compression(chunked_file *file, const uint8_t *code)
{
    static const struct {
        const char *code;
        rfa_encoding encoding;
        uint32_t bytes; /* 0: as the sample size says */
        uint32_t big_endian;
    } kinds[] = {{"NONE", RFA_ENCODING_SIGNED, 0, 1}, {"twos", RFA_ENCODING_SIGNED, 0, 1},
                 {"sowt", RFA_ENCODING_SIGNED, 0, 0}, {"raw ", RFA_ENCODING_UNSIGNED, 0, 1},
                 {"in24", RFA_ENCODING_SIGNED, 3, 1}, {"42ni", RFA_ENCODING_SIGNED, 3, 0},
                 {"in32", RFA_ENCODING_SIGNED, 4, 1}, {"23ni", RFA_ENCODING_SIGNED, 4, 0},
                 {"fl32", RFA_ENCODING_FLOAT, 4, 1},  {"fl64", RFA_ENCODING_FLOAT, 8, 1},
                 {"42n1", RFA_ENCODING_SIGNED, 3, 0}}; /* libsndfile's spelling of 42ni */
    for (size_t i = 0; i < LENGTH(kinds); i++) {
        if (strncasecmp((const char *)code, kinds[i].code, 4) == 0) {
            file->info.encoding = kinds[i].encoding;
            file->info.big_endian = kinds[i].big_endian;
            if (kinds[i].bytes > 0) {
                set_depth(&file->info, kinds[i].bytes, 0);
            }
            return true;
        }
    }
    return apple_read_encoding(file, code);
}

static bool read_format(chunked_file *file, view body)
{
    if (body.size < 18) {
        return REFUSE(file->log, "the 'COMM' chunk is cut short");
    }
    uint32_t bits = load_be(body.data + 6, 2);
    file->info.channels = load_be(body.data, 2);
    file->stated_frames = load_be(body.data + 2, 4);
    file->data_optional = file->stated_frames == 0;
    set_depth(&file->info, (bits + 7) / 8, bits);
    apple_set_rate(file, read_rate(body.data + 8));
    file->info.big_endian = 1;
    /* AIFF gives two orders for four channels, and one for six that its writers do not follow. */
    if (file->info.channels == 3) {
        file->format_layout = layout_from_names("FL FR FC");
    }
    return true;
}

static bool read_aifc_format(chunked_file *file, view body)
{
    return read_format(file, body) && (body.size < 22 || read_compression(file, body.data + 18));
}

/* The samples follow an offset, a block size, and as many bytes as the offset says. */
static bool read_data(chunked_file *file, const chunk *data)
{
    view body = input_view(file->in, data->start, 8);
    if (body.size < 8) {
        return REFUSE(file->log, "the 'SSND' chunk is cut short");
    }
    uint64_t skip = 8 + (uint64_t)load_be(body.data, 4);
    if (input_view(file->in, data->start + skip - 1, 1).size == 0) {
        return REFUSE(file->log, "the 'SSND' chunk's offset lies beyond the file");
    }
    file->is_placeholder = data->size == 0 || data->size == UINT32_MAX;
    chunks_set_data(file, data->start + skip, data->size - smaller(skip, data->size));
    return true;
}

/* A count, then for each comment a time, a marker, a length and the padded text. */
static void read_comments(chunked_file *file, view body)
{
    for (size_t at = 2; at + 8 <= body.size;) {
        size_t size = (size_t)smaller(load_be(body.data + at + 6, 2), body.size - at - 8);
        metadata_add_field(&file->own_tags, "COMMENT", body.data + at + 8, size, CHARSET_BYTES);
        at += 8 + size + size % 2;
    }
}

static bool read_other(chunked_file *file, const chunk *other)
{
    const char *key = tag_translate(other->id, SCHEME_AIFF, SCHEME_VORBIS);
    if (key) {
        view text = chunks_view_tags(file, other);
        metadata_add_field(&file->own_tags, key, text.data, text.size, CHARSET_BYTES);
    } else if (strcmp(other->id, "COMT") == 0) {
        read_comments(file, chunks_view_tags(file, other));
    } else if (strcmp(other->id, "CHAN") == 0) {
        /* Its mark is a chunk with no room for a label, before the format. */
        file->is_from_ffmpeg = other->size == 12 && !file->has_format;
        apple_keep_layout(file, other);
    } else {
        return false;
    }
    return true;
}

void aiff_begin(chunked_file *file, view header)
{
    file->style = (chunk_style){&aiff_form, "COMM",     "SSND",         read_format,
                                read_data,  read_other, aiff_read_marks};
    file->outer_end = file->first_chunk + 8 + load_be(header.data + 4, 4);
    file->first_chunk += 12;
}

void aifc_begin(chunked_file *file, view header)
{
    aiff_begin(file, header);
    file->style.read_format = read_aifc_format;
}

static void write_rate(buffer *out, uint32_t rate)
{
    int exponent = 31;
    while (exponent > 0 && rate >> exponent == 0) {
        exponent--;
    }
    buffer_append_be(out, (uint64_t)EXPONENT_BIAS + (uint64_t)exponent, 2);
    buffer_append_be(out, (uint64_t)rate << (63 - exponent), 8);
}

static void write_format(buffer *out, const rfa_info *info, uint64_t frames, bool aifc)
{
    static const char *const codes[] = {"NONE", "NONE", "fl32", "alaw", "ulaw"};
    /* AIFF takes the width from the depth, so a wider slot must be stated in full. */
    uint32_t bits = sample_bits(info);
    size_t mark = begin_chunk(out, &aiff_form, "COMM");
    buffer_append_be(out, info->channels, 2);
    buffer_append_be(out, frames, 4);
    buffer_append_be(
        out, (bits + 7) / 8 == info->bytes_per_sample ? bits : 8 * info->bytes_per_sample, 2);
    write_rate(out, info->sample_rate);
    if (aifc) {
        buffer_append_text(out, info->bytes_per_sample == 8 ? "fl64" : codes[info->encoding]);
        buffer_append_zeros(out, 2); /* an empty name */
    }
    end_chunk(out, &aiff_form, mark);
}

static bool write_header(buffer *out, const header_request *request, bool aifc)
{
    const rfa_info *info = request->info;
    uint64_t size = request->size_is_known ? request->data_size : 0;
    begin_chunk(out, &aiff_form, "FORM");
    buffer_append_text(out, aifc ? "AIFC" : "AIFF");
    if (aifc) {
        size_t mark = begin_chunk(out, &aiff_form, "FVER");
        buffer_append_be(out, AIFC_VERSION, 4);
        end_chunk(out, &aiff_form, mark);
    }
    write_format(out, info, size / frame_size(info), aifc);
    apple_write_layout(out, &aiff_form, "CHAN", request->layout, request->log);
    annotations_write_chunks(out, &aiff_form, request->notes, request->log);
    aiff_write_marks(out, request->notes, request->log);
    if (request->meta->tag_count + request->meta->picture_count > 0) {
        size_t mark = begin_chunk(out, &aiff_form, "ID3 ");
        id3_write(out, request->meta);
        end_chunk(out, &aiff_form, mark);
    }
    buffer_append_text(out, "SSND");
    buffer_append_be(out, request->size_is_known ? size + 8 : 0, 4);
    buffer_append_zeros(out, 8);
    uint64_t outer = out->size - 8 + size + size % 2;
    buffer_patch(out, 4, request->size_is_known ? outer : 0, 4, true);
    return outer <= UINT32_MAX;
}

bool aiff_write_header(buffer *out, const header_request *request)
{
    return write_header(out, request, !is_integer(request->info));
}

bool aifc_write_header(buffer *out, const header_request *request)
{
    return write_header(out, request, true);
}
