#include "audiofile/chunks/apple.h"

#include "audiofile/samples.h"

#include <inttypes.h>
#include <strings.h>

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
    return REFUSE_KIND(file->log, "the encoding '%.4s' is not supported", (const char *)code);
}

void apple_set_rate(chunked_file *file, double rate)
{
    if (!(rate > 0 && rate <= UINT32_MAX)) {
        return;
    }
    file->exact_rate = rate;
    file->info.sample_rate = rate < 1 ? 1 : (uint32_t)(((uint64_t)(2 * rate) + 1) / 2);
    if (rate != file->info.sample_rate) {
        report_warning(file->log,
                       "the sample rate of %.10g Hz plays and converts as %" PRIu32 " Hz", rate,
                       file->info.sample_rate);
    }
}
