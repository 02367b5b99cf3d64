/* A sound stream with any extras and cue sheet, exported in any way, as a file or as a pipe. The
 * input is four bytes of options, then the parts between separators. */
#include "audiofile/tags/cue.h"
#include "support/check.h"
#include "transcode/channel_list.h"
#include "transcode/export.h"
#include "transcode/extension.h"
#include "transcode/packer.h"

#define FRAMES 300
#define SEPARATOR "\n--\n"

enum {
    PART_SHEET = RFA_EXTRA_EXTENSION + 1,
    PART_CHANNELS,
    PART_COUNT
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool append(void *user, const void *data, size_t size)
{
    buffer_append(user, data, size);
    return true;
}

static bool open_output(void *user, container kind, writer *out)
{
    (void)kind;
    *out = (writer){append, NULL, user};
    return true;
}

static ptrdiff_t read_stream(void *user, uint64_t offset, void *data, size_t size)
{
    const buffer *stream = user;
    size_t got = offset < stream->size ? (size_t)smaller(size, stream->size - offset) : 0;
    memcpy(data, stream->data + smaller(offset, stream->size), got);
    return (ptrdiff_t)got;
}

static void split(buffer *parts, const uint8_t *data, size_t size)
{
    for (size_t at = 0, part = 0; at < size && part < PART_COUNT; at++) {
        if (starts_with(data + at, size - at, SEPARATOR)) {
            at += strlen(SEPARATOR) - 1;
            part++;
        } else {
            buffer_append(&parts[part], data + at, 1);
        }
    }
}

static void pack(buffer *stream, buffer *parts)
{
    static const uint8_t samples[4 * FRAMES];
    rfa_info info = {sizeof info, FRAMES, .sample_rate = 750, .channels = 2, .bytes_per_sample = 2};
    rfa_options options = {sizeof options, .level = RFA_LEVEL_FAST, .packet_frames = 128};
    report log = {0};
    metadata meta = {0};
    packer out;
    CHECK(packer_open(&out, &info, &options, false, &log));
    out.out = (writer){append, NULL, stream};
    metadata_add_text(&meta, CUE_KEY, (const uint8_t *)buffer_text(&parts[PART_SHEET]),
                      parts[PART_SHEET].size, CHARSET_BYTES);
    CHECK(packer_add(&out, &(piece){.type = PIECE_EARLY_METADATA, .meta = &meta}));
    for (rfa_extra_kind kind = RFA_EXTRA_HEAD; kind <= RFA_EXTRA_EXTENSION; kind++) {
        if (kind == RFA_EXTRA_TAIL) {
            CHECK(packer_add(&out, &(piece){PIECE_SAMPLES, .bytes = {samples, sizeof samples}}));
        }
        view bytes = {parts[kind].data, parts[kind].size};
        CHECK(packer_add(&out, &(piece){PIECE_EXTRA, kind, .bytes = bytes}));
    }
    CHECK(packer_finish(&out));
    packer_close(&out);
    metadata_free(&meta);
}

static void export(buffer *stream, const uint8_t *options, buffer *parts)
{
    static const container formats[] = {
        CONTAINER_UNKNOWN, CONTAINER_WAV, CONTAINER_RF64, CONTAINER_W64,  CONTAINER_AIFF,
        CONTAINER_AIFC,    CONTAINER_CAF, CONTAINER_AU,   CONTAINER_FLAC, CONTAINER_RAW};
    report log = {0};
    buffer written = {0};
    channel_list list;
    export_request request = {.format = formats[options[0] % LENGTH(formats)],
                              .fresh_header = options[1] & 1,
                              .skip = {options[1] & 2, .count = options[1] & 2 ? options[2] : 0},
                              .until = {options[1] & 2, .count = options[3]},
                              .open = open_output,
                              .user = &written};
    if (options[1] & 4 &&
        channel_list_parse(&list, buffer_text(&parts[PART_CHANNELS]), &(report){0})) {
        request.channels = &list;
    }
    input in = options[1] & 8 ? input_from_memory(stream, &log)
                              : input_from_callback(read_stream, stream, stream->size, &log);
    buffer copy = {0}; /* a pipe's window is the input's own to move */
    buffer_append(&copy, in.window.data, in.window.size);
    in.window = copy;
    unpacker from;
    export_result result;
    CHECK(unpacker_open(&from, &in, &(rfa_options)RFA_INIT(rfa_options)));
    bool done = export_audio(&from, &request, &result);
    CHECK(done == report_clean(&log));
    if (done) {
        CHECK_EQUAL(result.frames, is_cut(&request) ? (uint64_t)(options[3] - options[2]) : FRAMES);
    }
    unpacker_close(&from);
    input_close(&in);
    buffer_free(&written);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 4) {
        return 0;
    }
    buffer parts[PART_COUNT] = {0};
    buffer stream = {0};
    split(parts, data + 4, size - 4);
    original was = extension_recall(&parts[RFA_EXTRA_EXTENSION], CONTAINER_WAV);
    CHECK(!strpbrk(was.extension, "./\\:"));
    pack(&stream, parts);
    export(&stream, data, parts);
    buffer_free(&stream);
    for (size_t i = 0; i < PART_COUNT; i++) {
        buffer_free(&parts[i]);
    }
    return 0;
}
