#include "audiofile/chunks/apple.h"

#include "audiofile/samples.h"

#include <strings.h>

#define LAYOUT_BY_LABELS 0
#define LAYOUT_BY_BITMAP 0x10000
#define LABEL_SIZE 20
#define SPEAKERS 18 /* labels 1 to 18 are the bits of a WAV mask */

static bool is_code(const uint8_t *code, const char *name)
{
    return strncasecmp((const char *)code, name, 4) == 0;
}

bool apple_read_encoding(chunked_file *file, const uint8_t *code)
{
    static const char *const lossy[][2] = {
        {"ima4", "IMA ADPCM"},   {"ms\0\x02", "ADPCM"},   {"ADP4", "DVI ADPCM"},
        {"G722", "G.722 ADPCM"}, {"G726", "G.726 ADPCM"}, {"MAC3", "MACE 3:1"},
        {"MAC6", "MACE 6:1"},    {"GSM ", "GSM 6.10"},    {"agsm", "GSM 6.10"},
        {"QDMC", "QDesign"},     {"QDM2", "QDesign 2"},   {"Qclp", "QCELP"},
        {"aac ", "AAC"},         {".mp2", "MP2"},         {".mp3", "MP3"},
        {"ac-3", "AC-3"},        {"opus", "Opus"},        {"ilbc", "iLBC"},
        {"samr", "AMR"}};
    if (is_code(code, "alaw") || is_code(code, "ulaw")) {
        file->info.encoding = is_code(code, "alaw") ? RFA_ENCODING_ALAW : RFA_ENCODING_ULAW;
        set_depth(&file->info, 1, 0);
        return true;
    }
    if (is_code(code, "alac") || is_code(code, "DWVW")) {
        file->needs_sndfile = true;
        return true;
    }
    for (size_t i = 0; i < LENGTH(lossy); i++) {
        if (is_code(code, lossy[i][0])) {
            return refuse_lossy(file->log, lossy[i][1]);
        }
    }
    return REFUSE(file->log, "the encoding '%.4s' is not supported", (const char *)code);
}

static uint32_t mask_from_labels(view body)
{
    uint32_t count = load_be(body.data + 8, 4);
    uint32_t mask = 0;
    if (count > (body.size - APPLE_LAYOUT_SIZE) / LABEL_SIZE) {
        return 0;
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t label = load_be(body.data + APPLE_LAYOUT_SIZE + i * LABEL_SIZE, 4);
        if (label < 1 || label > SPEAKERS || mask >> (label - 1) != 0) {
            return 0;
        }
        mask |= 1U << (label - 1);
    }
    return mask;
}

speaker_layout apple_parse_layout(view body, uint32_t channels)
{
    /* Mono, stereo, quadraphonic, MPEG 3.0 to 7.1 in their A order, ITU 2.1, DVD 2 + LFE. */
    static const uint32_t masks[][2] = {{100, 0x4},   {101, 0x3},   {108, 0x33}, {113, 0x7},
                                        {115, 0x107}, {117, 0x37},  {121, 0x3F}, {125, 0x13F},
                                        {126, 0xFF},  {131, 0x103}, {133, 0xB}};
    if (body.size < APPLE_LAYOUT_SIZE) {
        return (speaker_layout){0};
    }
    uint32_t tag = load_be(body.data, 4);
    uint32_t mask = tag == LAYOUT_BY_LABELS   ? mask_from_labels(body)
                    : tag == LAYOUT_BY_BITMAP ? load_be(body.data + 4, 4)
                                              : 0;
    for (size_t i = 0; i < LENGTH(masks); i++) {
        mask = masks[i][0] == tag >> 16 ? masks[i][1] : mask;
    }
    return mask ? layout_from_mask(mask, channels) : (speaker_layout){0};
}

void apple_read_layout(chunked_file *file, const chunk *layout)
{
    file->info.channel_mask = apple_parse_layout(chunks_view_tags(file, layout), 1).mask;
}

void apple_write_layout(buffer *out, uint32_t channel_mask)
{
    buffer_append_be(out, LAYOUT_BY_BITMAP, 4);
    buffer_append_be(out, channel_mask, 4);
    buffer_append_be(out, 0, 4);
}

uint32_t apple_round_rate(double rate)
{
    if (!(rate > 0 && rate <= UINT32_MAX)) {
        return 0;
    }
    return rate < 1 ? 1 : (uint32_t)(((uint64_t)(2 * rate) + 1) / 2);
}
