#include "audiofile/container.h"

#include "audiofile/tags/id3.h"

#include <strings.h>

#define MAX_LEADING_TAGS 16

static const struct signature {
    const char *magic;
    size_t offset; /* of the second mark */
    const char *mark;
    container kind;
    const char *name;
} signatures[] = {
    {"RIFF", 8, "WAVE", CONTAINER_WAV, "WAV"},
    {"RIFX", 8, "WAVE", CONTAINER_WAV, "RIFX"},
    {"RF64", 8, "WAVE", CONTAINER_RF64, "RF64"},
    {"BW64", 8, "WAVE", CONTAINER_RF64, "BW64"},
    {"riff\x2E\x91\xCF\x11", 24, "wave", CONTAINER_W64, "W64"},
    {"FORM", 8, "AIFF", CONTAINER_AIFF, "AIFF"},
    {"FORM", 8, "AIFC", CONTAINER_AIFC, "AIFC"},
    {"caff", 0, "", CONTAINER_CAF, "CAF"},
    {".snd", 0, "", CONTAINER_AU, "AU"},
    {"dns.", 0, "", CONTAINER_AU, "AU"},
    {"NIST_1A", 0, "", CONTAINER_SNDFILE, "NIST SPHERE"},
    {"Creative Voice", 0, "", CONTAINER_SNDFILE, "VOC"},
    {"FORM", 8, "8SVX", CONTAINER_SNDFILE, "8SVX"},
    {"FORM", 8, "16SV", CONTAINER_SNDFILE, "16SV"},
    {"\x64\xA3", 0, "", CONTAINER_SNDFILE, "IRCAM"},
    {" paf", 0, "", CONTAINER_SNDFILE, "PAF"},
    {"fap ", 0, "", CONTAINER_SNDFILE, "PAF"},
    {"2BIT", 0, "", CONTAINER_SNDFILE, "AVR"},
    {"PVF1", 0, "", CONTAINER_SNDFILE, "PVF"},
    {"fLaC", 0, "", CONTAINER_FLAC, "FLAC"},
    {"OggS", 29, "FLAC", CONTAINER_OGG_FLAC, "Ogg FLAC"},
    {"OggS", 29, "vorbis", CONTAINER_LOSSY, "Ogg Vorbis"},
    {"OggS", 28, "OpusHead", CONTAINER_LOSSY, "Ogg Opus"},
    {"OggS", 28, "Speex", CONTAINER_LOSSY, "Ogg Speex"},
    {"#!AMR", 0, "", CONTAINER_LOSSY, "AMR"},
    {"MPCK", 0, "", CONTAINER_LOSSY, "Musepack"},
    {"\x0B\x77", 0, "", CONTAINER_LOSSY, "AC-3"},
    {"", 4, "ftyp", CONTAINER_OTHER, "MP4 (AAC or ALAC)"},
    {"\x30\x26\xB2\x75", 0, "", CONTAINER_OTHER, "WMA"},
    {"\x1A\x45\xDF\xA3", 0, "", CONTAINER_OTHER, "Matroska"},
    {"wvpk", 0, "", CONTAINER_OTHER, "WavPack"},
    {"MAC ", 0, "", CONTAINER_OTHER, "Monkey's Audio"},
    {"TTA1", 0, "", CONTAINER_OTHER, "TTA"},
    {"DSD ", 0, "", CONTAINER_OTHER, "DSD"},
    {"FRM8", 0, "", CONTAINER_OTHER, "DSD"},
};

/* The extension that we write comes first. */
static const struct extension {
    container kind;
    const char *names[16];
} extensions[] = {
    {CONTAINER_WAV, {"wav", "wave", "bwf", "rifx"}},
    {CONTAINER_RF64, {"rf64", "bw64"}},
    {CONTAINER_W64, {"w64"}},
    {CONTAINER_AIFF, {"aiff", "aif"}},
    {CONTAINER_AIFC, {"aifc"}},
    {CONTAINER_CAF, {"caf"}},
    {CONTAINER_AU, {"au", "snd"}},
    {CONTAINER_FLAC, {"flac"}},
    {CONTAINER_RAW, {"raw", "pcm"}},
    {CONTAINER_SNDFILE,
     {"8svx", "svx", "avr", "htk", "ircam", "sf", "nist", "sph", "paf", "pvf", "sds", "voc", "wve",
      "xi"}},
    {CONTAINER_OTHER, {"ape", "wv", "tta", "tak", "m4a", "mka", "oga", "dsf", "dff"}},
    {CONTAINER_LOSSY, {"mp3", "mp2", "ogg", "opus", "spx", "aac", "wma", "ac3", "amr", "mpc"}},
};

/* MPEG audio has no magic: a frame starts with 11 set bits, a version and a layer. */
static const char *mpeg_name(view start)
{
    static const char *const layers[] = {"AAC", "MP3", "MP2", "MP1"};
    if (start.size < 4 || start.data[0] != 0xFF || (start.data[1] & 0xE0) != 0xE0 ||
        start.data[1] >= 0xFE || start.data[2] >= 0xF0) {
        return NULL;
    }
    return layers[start.data[1] >> 1 & 3];
}

/* Passes over ID3v2 tags, and the zeros that some taggers leave after them. */
static uint64_t skip_leading_tags(input *in)
{
    uint64_t start = 0;
    for (int i = 0; i < MAX_LEADING_TAGS; i++) {
        view header = input_view(in, start, ID3_HEADER_SIZE);
        size_t size = id3_size(header.data, header.size);
        if (size == 0 || start + size >= INPUT_VIEW_LIMIT) {
            break;
        }
        start += size;
        view padding = input_view(in, start, 4 * KIB);
        for (size_t j = 0; j < padding.size && padding.data[j] == 0; j++) {
            start++;
        }
    }
    return start;
}

identity container_identify(input *in)
{
    uint64_t start = skip_leading_tags(in);
    view bytes = input_view(in, start, 40);
    for (size_t i = 0; i < LENGTH(signatures); i++) {
        const struct signature *s = &signatures[i];
        if (starts_with(bytes.data, bytes.size, s->magic) && bytes.size >= s->offset &&
            starts_with(bytes.data + s->offset, bytes.size - s->offset, s->mark)) {
            return (identity){s->kind, s->name, start};
        }
    }
    const char *mpeg = mpeg_name(bytes);
    return (identity){mpeg ? CONTAINER_LOSSY : CONTAINER_UNKNOWN, mpeg, start};
}

container container_from_extension(const char *extension)
{
    for (size_t i = 0; i < LENGTH(extensions); i++) {
        for (const char *const *name = extensions[i].names; *name; name++) {
            if (strcasecmp(*name, extension) == 0) {
                return extensions[i].kind;
            }
        }
    }
    return CONTAINER_UNKNOWN;
}

const char *container_extension(container kind)
{
    for (size_t i = 0; i < LENGTH(extensions); i++) {
        if (extensions[i].kind == kind) {
            return extensions[i].names[0];
        }
    }
    return "wav";
}

bool refuse_lossy(report *log, const char *encoding)
{
    return REFUSE(log, "%s is a lossy encoding, and RFA takes only lossless audio", encoding);
}

bool refuse_unknown(report *log)
{
    return REFUSE(log, "not an audio file of a known kind (for headerless PCM, use --raw)");
}
