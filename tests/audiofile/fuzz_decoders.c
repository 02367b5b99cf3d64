/* Any bytes as a file that a decoder reads. What is accepted must give whole frames, as many as it
 * said, and FLAC the same ones from a pipe. */
#include "audiofile/samples.h"
#include "audiofile/source.h"
#include "clean_metadata.h"

#define MAX_DECODED (4 * MIB) /* a few bytes can hold hours of silence */

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static ptrdiff_t read_at(void *user, uint64_t offset, void *data, size_t size)
{
    const buffer *bytes = user;
    size = (size_t)smaller(size, bytes->size - smaller(offset, bytes->size));
    if (size > 0) {
        memcpy(data, bytes->data + offset, size);
    }
    return (ptrdiff_t)size;
}

/* False if the file is refused, or too long to finish. */
static bool read_samples(input *in, buffer *samples)
{
    static uint8_t block[8 * RFA_MAX_CHANNELS + 1];
    source from;
    bool is_whole = source_open(&from, in) && from.decoder.state;
    for (size_t got; is_whole && (got = source_read(&from, SOURCE_SAMPLES, block, sizeof block));) {
        CHECK_EQUAL(got % frame_size(&from.info), 0);
        buffer_append(samples, block, got);
        is_whole = samples->size < MAX_DECODED;
    }
    is_whole = is_whole && report_clean(in->log);
    if (is_whole) {
        check_metadata_is_clean(&from.meta);
        CHECK(from.info.frames == RFA_UNKNOWN_FRAMES ||
              from.info.frames == samples->size / frame_size(&from.info));
    }
    source_close(&from);
    return is_whole;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    buffer bytes = {.data = (uint8_t *)data, .size = size};
    buffer from_file = {0};
    buffer from_pipe = {0};
    report log = {0};
    input file = input_from_callback(read_at, &bytes, size, &log);
    container kind = container_identify(&file).kind;
    if (read_samples(&file, &from_file) && (kind == CONTAINER_FLAC || kind == CONTAINER_OGG_FLAC)) {
        input pipe = input_from_callback(read_at, &bytes, size, &log);
        pipe.seekable = false;
        if (read_samples(&pipe, &from_pipe)) {
            CHECK_EQUAL(from_pipe.size, from_file.size);
            CHECK(from_file.size == 0 ||
                  memcmp(from_pipe.data, from_file.data, from_file.size) == 0);
        }
        input_close(&pipe);
    }
    input_close(&file);
    buffer_free(&from_file);
    buffer_free(&from_pipe);
    return 0;
}
