/* The table of formats. */
#include "audiofile/chunks/headers.h"
#include "audiofile/decoders/decoders.h"
#include "audiofile/flac.h"
#include "audiofile/sink.h"

#define UNKNOWN_PIPE_LIMIT (16 * MIB)

#define WAVE_TRAITS (HOLDS_CHUNKS | HOLDS_MASK | HOLDS_B_FORMAT)
#define APPLE_TRAITS (HOLDS_TAGS | HOLDS_CHUNKS | HOLDS_ORDER | IS_BIG_ENDIAN)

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

static bool open_by_sndfile(source *from, identity id)
{
    /* libsndfile needs a pipe copied to disk, and an unknown one may never end. */
    if (!id.name && !from->in->seekable && input_view(from->in, UNKNOWN_PIPE_LIMIT, 1).size > 0) {
        return refuse_unknown(from->log);
    }
    return sndfile_source_open(from);
}

/* A file of chunks may hold a lossless encoding other than PCM. */
static bool open_chunked(source *from, identity id)
{
    if (!chunks_read_head(&from->chunks, from->in, id)) {
        return false;
    }
    if (!from->chunks.needs_sndfile) {
        return source_open_pcm(from);
    }
    return id.kind == CONTAINER_CAF ? caf_alac_open(from, id) : sndfile_source_open(from);
}

static const file_format formats[CONTAINER_COUNT] = {
    [CONTAINER_UNKNOWN] = {.open = open_by_sndfile},
    [CONTAINER_WAV] = {.extensions = {"wav", "wave", "bwf", "rifx", "amb"},
                       .signatures = {{"WAV", "RIFF", 8, "WAVE"}, {"RIFX", "RIFX", 8, "WAVE"}},
                       .traits = WAVE_TRAITS | HOLDS_TAGS | HOLDS_PICTURES,
                       .open = open_chunked,
                       .begin_chunks = wave_begin,
                       .writer = &pcm_writer,
                       .write_header = wave_write_header,
                       .alignment = 2},
    [CONTAINER_RF64] = {.extensions = {"rf64", "bw64"},
                        .signatures = {{"RF64", "RF64", 8, "WAVE"}, {"BW64", "BW64", 8, "WAVE"}},
                        .family = CONTAINER_WAV,
                        .traits = WAVE_TRAITS | HOLDS_TAGS | HOLDS_PICTURES,
                        .open = open_chunked,
                        .begin_chunks = rf64_begin,
                        .writer = &pcm_writer,
                        .write_header = rf64_write_header,
                        .alignment = 2},
    [CONTAINER_W64] = {.extensions = {"w64"},
                       .signatures = {{"W64", "riff\x2E\x91\xCF\x11", 24, "wave"}},
                       .traits = WAVE_TRAITS,
                       .open = open_chunked,
                       .begin_chunks = w64_begin,
                       .writer = &pcm_writer,
                       .write_header = w64_write_header},
    [CONTAINER_AIFF] = {.extensions = {"aiff", "aif"},
                        .signatures = {{"AIFF", "FORM", 8, "AIFF"}},
                        .traits = APPLE_TRAITS | HOLDS_PICTURES,
                        .open = open_chunked,
                        .begin_chunks = aiff_begin,
                        .writer = &pcm_writer,
                        .write_header = aiff_write_header,
                        .alignment = 2},
    [CONTAINER_AIFC] = {.extensions = {"aifc"},
                        .signatures = {{"AIFC", "FORM", 8, "AIFC"}},
                        .family = CONTAINER_AIFF,
                        .traits = APPLE_TRAITS | HOLDS_PICTURES,
                        .open = open_chunked,
                        .begin_chunks = aifc_begin,
                        .writer = &pcm_writer,
                        .write_header = aifc_write_header,
                        .alignment = 2},
    [CONTAINER_CAF] = {.extensions = {"caf"},
                       .signatures = {{"CAF", "caff", 0, ""}},
                       .traits = APPLE_TRAITS,
                       .open = open_chunked,
                       .begin_chunks = caf_begin,
                       .writer = &pcm_writer,
                       .write_header = caf_write_header},
    [CONTAINER_AU] = {.extensions = {"au", "snd"},
                      .signatures = {{"AU", ".snd", 0, ""}, {"AU", "dns.", 0, ""}},
                      .traits = IS_BIG_ENDIAN,
                      .open = au_source_open,
                      .writer = &pcm_writer,
                      .write_header = au_write_header},
    [CONTAINER_FLAC] = {.extensions = {"flac"},
                        .signatures = {{"FLAC", "fLaC", 0, ""}},
                        .traits = HOLDS_TAGS | HOLDS_PICTURES | HOLDS_FLAC_BLOCKS | HOLDS_CHUNKS |
                                  HOLDS_MASK | HOLDS_B_FORMAT,
                        .open = native_flac_open,
                        .writer = &flac_writer},
    /* A skeleton or a video comes before the audio that it goes with. */
    [CONTAINER_OGG_FLAC] = {.extensions = {"oga"},
                            .signatures = {{"Ogg FLAC", "OggS", 29, "FLAC"},
                                           {"Ogg", "OggS", 28, "fishead"},
                                           {"Ogg", "OggS", 29, "theora"}},
                            .open = ogg_flac_open},
    [CONTAINER_WAVPACK] = {.extensions = {"wv"},
                           .signatures = {{"WavPack", "wvpk", 0, ""}},
                           .open = wavpack_open},
    [CONTAINER_MP4] = {.extensions = {"m4a", "m4b"},
                       .signatures = {{"MP4", "", 4, "ftyp"}},
                       .open = mp4_open},
    [CONTAINER_APE] = {.extensions = {"ape"},
                       .signatures = {{"Monkey's Audio", "MAC ", 0, ""}},
                       .open = ape_open},
    [CONTAINER_TTA] = {.extensions = {"tta"},
                       .signatures = {{"TTA", "TTA1", 0, ""}},
                       .open = tta_open},
    [CONTAINER_RAW] = {.extensions = {"raw", "pcm"}, .writer = &raw_writer},
    [CONTAINER_SNDFILE] = {.extensions = {"8svx", "svx", "avr", "htk", "ircam", "sf", "nist", "sph",
                                          "paf", "pvf", "sds", "voc", "wve", "xi"},
                           .signatures = {{"NIST SPHERE", "NIST_1A", 0, ""},
                                          {"VOC", "Creative Voice", 0, ""},
                                          {"8SVX", "FORM", 8, "8SVX"},
                                          {"16SV", "FORM", 8, "16SV"},
                                          {"IRCAM", "\x64\xA3", 0, ""},
                                          {"PAF", " paf", 0, ""},
                                          {"PAF", "fap ", 0, ""},
                                          {"AVR", "2BIT", 0, ""},
                                          {"PVF", "PVF1", 0, ""}},
                           .open = open_by_sndfile},
    [CONTAINER_OTHER] = {.extensions = {"tak", "mka", "dsf", "dff"},
                         .signatures = {{"WMA", "\x30\x26\xB2\x75", 0, ""},
                                        {"Matroska", "\x1A\x45\xDF\xA3", 0, ""},
                                        {"DSD", "DSD ", 0, ""},
                                        {"DSD", "FRM8", 0, ""}}},
    [CONTAINER_LOSSY] = {.extensions = {"mp3", "mp2", "ogg", "opus", "spx", "aac", "wma", "ac3",
                                        "amr", "mpc"},
                         .signatures = {{"Ogg Vorbis", "OggS", 29, "vorbis"},
                                        {"Ogg Opus", "OggS", 28, "OpusHead"},
                                        {"Ogg Speex", "OggS", 28, "Speex"},
                                        {"AMR", "#!AMR", 0, ""},
                                        {"Musepack", "MPCK", 0, ""},
                                        {"AC-3", "\x0B\x77", 0, ""}},
                         .probe = mpeg_name,
                         .traits = IS_LOSSY},
};

const file_format *container_format(container kind)
{
    return &formats[kind];
}
