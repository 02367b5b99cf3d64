/* WAV, RIFX, RF64, BW64 and W64. */
#include "audiofile/chunks/chunks.h"
#include "audiofile/chunks/headers.h"
#include "audiofile/samples.h"
#include "audiofile/tags/id3.h"

enum {
    FORMAT_PCM = 1,
    FORMAT_FLOAT = 3,
    FORMAT_ALAW = 6,
    FORMAT_ULAW = 7,
    FORMAT_EXTENSIBLE = 0xFFFE,
    DS64_SIZE = 28,
    W64_HEADER_SIZE = 24
};

static bool refuse_encoding(report *log, uint32_t tag)
{
    static const struct {
        uint32_t tag;
        const char *name;
    } names[] = {{0x02, "Microsoft ADPCM"},
                 {0x10, "OKI ADPCM"},
                 {0x11, "IMA ADPCM"},
                 {0x14, "G.723 ADPCM"},
                 {0x17, "OKI ADPCM"},
                 {0x20, "Yamaha ADPCM"},
                 {0x22, "TrueSpeech"},
                 {0x31, "GSM 6.10"},
                 {0x38, "NMS ADPCM"},
                 {0x40, "G.721 ADPCM"},
                 {0x45, "G.726 ADPCM"},
                 {0x50, "MP2"},
                 {0x55, "MP3"},
                 {0x64, "G.726 ADPCM"},
                 {0x65, "G.722 ADPCM"},
                 {0x92, "AC-3"},
                 {0xFF, "AAC"},
                 {0x160, "WMA"},
                 {0x161, "WMA"},
                 {0x162, "WMA"},
                 {0x200, "Creative ADPCM"},
                 {0x270, "ATRAC3"},
                 {0x28F, "G.722 ADPCM"},
                 {0x1610, "AAC"},
                 {0x2000, "AC-3"},
                 {0x2001, "DTS"},
                 {0x566F, "Ogg Vorbis"},
                 {0x674F, "Ogg Vorbis"},
                 {0x6750, "Ogg Vorbis"},
                 {0x6751, "Ogg Vorbis"},
                 {0x676F, "Ogg Vorbis"},
                 {0x6770, "Ogg Vorbis"},
                 {0x6771, "Ogg Vorbis"}};
    for (size_t i = 0; i < LENGTH(names); i++) {
        if (names[i].tag == tag) {
            return refuse_lossy(log, names[i].name);
        }
    }
    return REFUSE(log, "WAV encoding 0x%04X is not PCM and is not supported", tag);
}

static uint32_t field(const chunked_file *file, view body, size_t offset, size_t size)
{
    return (uint32_t)load_number(body.data + offset, size, file->style.big_endian);
}

/* The width comes from the block size, unless that cannot be right. */
static void read_width(rfa_info *info, uint32_t block_size, uint32_t bits, uint32_t valid_bits)
{
    uint32_t bytes = (bits + 7) / 8;
    uint32_t stated = info->channels ? block_size / info->channels : 0;
    if (stated > bytes && stated * info->channels == block_size && (stated <= 4 || bytes == 0)) {
        /* Writers disagree on which end of a wider slot the bits are at. */
        set_depth(info, stated, 0);
    } else {
        set_depth(info, bytes, valid_bits ? valid_bits : bits);
    }
}

static bool read_format(chunked_file *file, view body)
{
    if (body.size < 14) {
        return REFUSE(file->log, "the 'fmt ' chunk is cut short");
    }
    rfa_info *info = &file->info;
    uint32_t tag = field(file, body, 0, 2);
    uint32_t valid_bits = 0;
    info->channels = field(file, body, 2, 2);
    info->sample_rate = field(file, body, 4, 4);
    info->big_endian = file->style.big_endian;
    if (tag == FORMAT_EXTENSIBLE && body.size >= 40) {
        valid_bits = field(file, body, 18, 2);
        info->channel_mask = field(file, body, 20, 4);
        /* In RIFX, some write the GUID's first field as one number and some as two. */
        tag = field(file, body, 24, 2) ? field(file, body, 24, 2) : field(file, body, 24, 4);
    }
    read_width(info, field(file, body, 12, 2), body.size >= 16 ? field(file, body, 14, 2) : 0,
               valid_bits);
    switch (tag) {
    case FORMAT_PCM:
        info->encoding = info->bytes_per_sample == 1 ? RFA_ENCODING_UNSIGNED : RFA_ENCODING_SIGNED;
        return true;
    case FORMAT_FLOAT:
        info->encoding = RFA_ENCODING_FLOAT;
        info->bits_per_sample = 0;
        return true;
    case FORMAT_ALAW:
    case FORMAT_ULAW:
        info->encoding = tag == FORMAT_ALAW ? RFA_ENCODING_ALAW : RFA_ENCODING_ULAW;
        set_depth(info, 1, 0);
        return true;
    default:
        return refuse_encoding(file->log, tag);
    }
}

static bool read_data(chunked_file *file, const chunk *data)
{
    uint64_t size = data->size;
    if (file->kind == CONTAINER_RF64 && size == UINT32_MAX) {
        size = file->ds64_data_size;
        file->is_placeholder = size == 0;
    }
    chunks_set_data(file, data->start, size);
    return true;
}

static void read_info_list(chunked_file *file, view list)
{
    for (size_t at = 4; at + 8 <= list.size && !file->own_tags.over_limit;) {
        char id[5] = {0};
        memcpy(id, list.data + at, 4);
        size_t size = field(file, list, at + 4, 4);
        at += 8;
        if (size > list.size - at || strspn(id, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789") != 4) {
            return;
        }
        const char *key = tag_translate(id, SCHEME_INFO, SCHEME_VORBIS);
        metadata_add_text(&file->own_tags, key ? key : id, list.data + at, size, CHARSET_BYTES);
        at += size;
        at += size % 2 == 1 && at < list.size && list.data[at] != 'I';
    }
}

static void read_other(chunked_file *file, const chunk *other)
{
    view body = input_view(file->in, other->start, (size_t)smaller(other->size, 16));
    if (strcmp(other->id, "ds64") == 0 && body.size == 16 && !file->has_data) {
        file->outer_end = file->first_chunk - 4 + load_number(body.data, 8, false);
        file->ds64_data_size = load_number(body.data + 8, 8, false);
    } else if (strcmp(other->id, "LIST") == 0 && starts_with(body.data, body.size, "INFO")) {
        read_info_list(file, chunks_view_tags(file, other));
    }
}

void wave_begin(chunked_file *file, view header)
{
    bool w64 = file->kind == CONTAINER_W64;
    file->style = (chunk_style){.id_size = w64 ? 16 : 4,
                                .size_size = w64 ? 8 : 4,
                                .big_endian = starts_with(header.data, header.size, "RIFX"),
                                .size_counts_header = w64,
                                .alignment = w64 ? 8 : 2,
                                .format_id = "fmt ",
                                .data_id = "data",
                                .read_format = read_format,
                                .read_data = read_data,
                                .read_other = read_other};
    if (!w64) {
        file->outer_end = file->first_chunk + 8 + field(file, header, 4, 4);
    } else if (header.size >= W64_HEADER_SIZE) {
        file->outer_end = file->first_chunk + load_number(header.data + 16, 8, false);
    }
    file->first_chunk += w64 ? 40 : 12;
}

void rf64_begin(chunked_file *file, view header)
{
    wave_begin(file, header);
}

void w64_begin(chunked_file *file, view header)
{
    wave_begin(file, header);
}

size_t begin_chunk(buffer *out, const char *id)
{
    buffer_append_text(out, id);
    buffer_append_zeros(out, 4);
    return out->size;
}

void end_chunk(buffer *out, size_t mark, bool big_endian)
{
    buffer_patch(out, mark - 4, out->size - mark, 4, big_endian);
    buffer_append_zeros(out, (out->size - mark) % 2);
}

static void write_format(buffer *out, const rfa_info *info)
{
    static const uint32_t tags[] = {FORMAT_PCM, FORMAT_PCM, FORMAT_FLOAT, FORMAT_ALAW, FORMAT_ULAW};
    uint32_t usual_mask = info->channels == 1 ? 4 : 3;
    bool extensible = info->channels > 2 || sample_bits(info) != 8 * info->bytes_per_sample ||
                      (info->channel_mask != 0 && info->channel_mask != usual_mask);
    buffer_append_le(out, extensible ? FORMAT_EXTENSIBLE : tags[info->encoding], 2);
    buffer_append_le(out, info->channels, 2);
    buffer_append_le(out, info->sample_rate, 4);
    buffer_append_le(out, smaller((uint64_t)info->sample_rate * frame_size(info), UINT32_MAX), 4);
    buffer_append_le(out, frame_size(info), 2);
    buffer_append_le(out, (uint64_t)8 * info->bytes_per_sample, 2);
    if (extensible) {
        buffer_append_le(out, 22, 2);
        buffer_append_le(out, sample_bits(info), 2);
        buffer_append_le(out, info->channel_mask, 4);
        buffer_append_le(out, tags[info->encoding], 4);
        buffer_append(out, "\x00\x00\x10\x00\x80\x00\x00\xAA\x00\x38\x9B\x71", 12);
    } else if (!is_integer(info)) {
        buffer_append_le(out, 0, 2);
    }
}

/* INFO for the tags that it has names for, and ID3 as well if that is not all. */
static void write_tags(buffer *out, const metadata *meta)
{
    size_t written = 0;
    size_t list = 0;
    for (size_t i = 0; i < meta->tag_count; i++) {
        const char *id = tag_translate(meta->tags[i].key, SCHEME_VORBIS, SCHEME_INFO);
        if (!id) {
            continue;
        }
        if (written++ == 0) {
            list = begin_chunk(out, "LIST");
            buffer_append_text(out, "INFO");
        }
        size_t mark = begin_chunk(out, id);
        buffer_append(out, meta->tags[i].value, strlen(meta->tags[i].value) + 1);
        end_chunk(out, mark, false);
    }
    if (written > 0) {
        end_chunk(out, list, false);
    }
    if (written < meta->tag_count || meta->picture_count > 0) {
        size_t mark = begin_chunk(out, "id3 ");
        id3_write(out, meta);
        end_chunk(out, mark, false);
    }
}

/* The chunks between ds64 and data. */
static void write_description(buffer *out, const header_request *request, uint64_t frames)
{
    size_t mark = begin_chunk(out, "fmt ");
    write_format(out, request->info);
    end_chunk(out, mark, false);
    if (!is_integer(request->info)) {
        mark = begin_chunk(out, "fact");
        buffer_append_le(out, smaller(frames, UINT32_MAX), 4);
        end_chunk(out, mark, false);
    }
    write_tags(out, request->meta);
}

bool wave_write_header(buffer *out, const header_request *request)
{
    uint64_t size = request->size_is_known ? request->data_size : 0;
    uint64_t frames = size / frame_size(request->info);
    buffer description = {0};
    write_description(&description, request, frames);
    uint64_t outer = 4 + description.size + 8 + size + size % 2;
    bool rf64 = request->kind == CONTAINER_RF64 || outer + 8 + DS64_SIZE >= UINT32_MAX;
    bool has_room = rf64 || request->keep_room;
    bool plain = request->size_is_known && !rf64;
    outer += has_room ? 8 + DS64_SIZE : 0;

    buffer_append_text(out, rf64 ? "RF64" : "RIFF");
    buffer_append_le(out, plain ? outer : UINT32_MAX, 4);
    buffer_append_text(out, "WAVE");
    if (has_room) {
        size_t mark = begin_chunk(out, rf64 ? "ds64" : "JUNK");
        buffer_append_le(out, rf64 && request->size_is_known ? outer : 0, 8);
        buffer_append_le(out, rf64 ? size : 0, 8);
        buffer_append_le(out, rf64 ? frames : 0, 8);
        buffer_append_le(out, 0, 4);
        end_chunk(out, mark, false);
    }
    buffer_append(out, description.data, description.size);
    out->failed |= description.failed;
    buffer_free(&description);
    buffer_append_text(out, "data");
    buffer_append_le(out, plain ? size : UINT32_MAX, 4);
    return true;
}

static void append_w64_id(buffer *out, const char *id)
{
    buffer_append_text(out, id);
    buffer_append(out, "\xF3\xAC\xD3\x11\x8C\xD1\x00\xC0\x4F\x8E\xDB\x8A", 12);
}

bool w64_write_header(buffer *out, const header_request *request)
{
    buffer_append(out, "riff\x2E\x91\xCF\x11\xA5\xD6\x28\xDB\x04\xC1\x00\x00", 16);
    buffer_append_le(out, UINT64_MAX, 8);
    append_w64_id(out, "wave");
    size_t format = out->size;
    append_w64_id(out, "fmt ");
    buffer_append_le(out, 0, 8);
    write_format(out, request->info);
    buffer_patch(out, format + 16, out->size - format, 8, false);
    buffer_append_zeros(out, (8 - out->size % 8) % 8);
    append_w64_id(out, "data");
    buffer_append_le(out, request->size_is_known ? request->data_size + W64_HEADER_SIZE : INT64_MAX,
                     8);
    if (request->size_is_known) {
        buffer_patch(out, 16, out->size + request->data_size, 8, false);
    }
    return true;
}

bool rf64_write_header(buffer *out, const header_request *request)
{
    return wave_write_header(out, request);
}
