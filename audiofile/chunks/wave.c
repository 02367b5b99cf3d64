/* WAV, RIFX, RF64, BW64 and W64 in. */
#include "audiofile/chunks/wave.h"
#include "audiofile/chunks/chunks.h"
#include "audiofile/samples.h"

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
    return REFUSE_KIND(log, "WAV encoding 0x%04X is not PCM and is not supported", tag);
}

static uint32_t field(const chunked_file *file, view body, size_t offset, size_t size)
{
    return (uint32_t)load_number(body.data + offset, size, file->style.form->big_endian);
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
    info->big_endian = file->style.form->big_endian;
    if (tag == FORMAT_EXTENSIBLE && body.size >= 40) {
        valid_bits = field(file, body, 18, 2);
        bool is_b_format = memcmp(body.data + 32, &GUID_B_FORMAT[4], 8) == 0;
        file->format_layout = is_b_format
                                  ? layout_ambisonic(RFA_SPEAKER_FUMA, info->channels)
                                  : layout_from_mask(field(file, body, 20, 4), info->channels);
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
    if (file->has_long_sizes && size == UINT32_MAX) {
        size = file->ds64_data_size;
        file->is_placeholder = size == 0;
    }
    chunks_set_data(file, data->start, size);
    return true;
}

static bool read_other(chunked_file *file, const chunk *other)
{
    view body = input_view(file->in, other->start, (size_t)smaller(other->size, 16));
    if (strcmp(other->id, "ds64") == 0 && body.size == 16 && !file->has_data) {
        file->outer_end = file->first_chunk - 4 + load_number(body.data, 8, false);
        file->ds64_data_size = load_number(body.data + 8, 8, false);
    } else if (strcmp(other->id, "fact") == 0 && body.size >= 4 && !is_integer(&file->info)) {
        uint32_t frames = field(file, body, 0, 4);
        file->stated_frames = frames == UINT32_MAX ? 0 : frames;
    } else if (strcmp(other->id, "CSET") == 0 && body.size >= 2) {
        file->code_page = field(file, body, 0, 2);
    } else if (strcmp(other->id, "LIST") == 0 && starts_with(body.data, body.size, "INFO")) {
        wave_read_info(file, chunks_view_tags(file, other));
        return true;
    }
    return false;
}

static chunk_style wave_style(const chunk_form *form)
{
    return (chunk_style){form, "fmt ", "data", read_format, read_data, read_other, wave_read_marks};
}

void wave_begin(chunked_file *file, view header)
{
    file->style =
        wave_style(starts_with(header.data, header.size, "RIFX") ? &rifx_form : &riff_form);
    file->outer_end = file->first_chunk + 8 + field(file, header, 4, 4);
    file->first_chunk += 12;
}

void rf64_begin(chunked_file *file, view header)
{
    wave_begin(file, header);
    file->has_long_sizes = true;
}

void w64_begin(chunked_file *file, view header)
{
    file->style = wave_style(&w64_form);
    if (header.size >= W64_HEADER_SIZE) {
        file->outer_end = file->first_chunk + load_number(header.data + 16, 8, false);
    }
    file->first_chunk += 40;
}
