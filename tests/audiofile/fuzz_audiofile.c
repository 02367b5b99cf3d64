/* Any bytes as an audio file, read both as a file and as a pipe. Whatever is accepted must add
 * up to the input again, with the same samples both ways. But where there is no data size, a pipe
 * may also take the last chunks for samples. */
#include "audiofile/samples.h"
#include "audiofile/source.h"
#include "clean_metadata.h"

#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Other people's decoders have a target of their own. */
static bool is_for_our_readers(const uint8_t *data, size_t size)
{
    report log = {0};
    input in = input_from_memory(&(buffer){.data = (uint8_t *)data, .size = size}, &log);
    identity id = container_identify(&in);
    if (!container_format(id.kind)->begin_chunks) {
        return container_format(id.kind)->open == au_source_open;
    }
    chunked_file file;
    chunks_read_head(&file, &in, id);
    chunks_free(&file);
    return !file.needs_sndfile;
}

static uint64_t read_parts(source *from, buffer *all)
{
    static uint8_t block[8 * RFA_MAX_CHANNELS + 1];
    uint64_t frames = 0;
    for (source_part part = SOURCE_HEAD; part <= SOURCE_TAIL; part++) {
        for (size_t got; (got = source_read(from, part, block, sizeof block)) > 0;) {
            buffer_append(all, block, got);
            if (part == SOURCE_SAMPLES) {
                CHECK_EQUAL(got % frame_size(&from->info), 0);
                frames += got / frame_size(&from->info);
            }
        }
    }
    return frames;
}

/* Returns the number of frames, or RFA_UNKNOWN_FRAMES for a refusal. */
static uint64_t read_file(int fd, bool as_pipe, const uint8_t *data, size_t size, bool *has_size)
{
    report log = {0};
    input in;
    source from;
    buffer all = {0};
    CHECK(lseek(fd, 0, SEEK_SET) == 0);
    input_open(&in, fd, &log);
    in.seekable = !as_pipe;
    uint64_t frames = RFA_UNKNOWN_FRAMES;
    if (source_open(&from, &in)) {
        rfa_encoder *encoder;
        rfa_options options = {.struct_size = sizeof options, .packet_frames = 16};
        CHECK_EQUAL(rfa_encoder_open(&from.info, &options, &encoder), RFA_OK);
        rfa_encoder_close(encoder);
        *has_size = !from.chunks.is_placeholder && from.chunks.stated_end > from.chunks.data_start;
        frames = read_parts(&from, &all);
        check_metadata_is_clean(&from.meta);
        CHECK(report_clean(&log));
        CHECK(from.info.frames == frames || from.info.frames == RFA_UNKNOWN_FRAMES);
        CHECK(from.keeps_samples_only ||
              (all.data && all.size == size && memcmp(all.data, data, size) == 0));
    } else {
        CHECK(!report_clean(&log));
    }
    source_close(&from);
    input_close(&in);
    buffer_free(&all);
    return frames;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!is_for_our_readers(data, size)) {
        return 0;
    }
    int fd = memfd_create("audio", 0);
    CHECK(fd >= 0 && file_write(fd, data, size));
    bool has_size = true;
    uint64_t piped = read_file(fd, true, data, size, &has_size);
    uint64_t frames = read_file(fd, false, data, size, &has_size);
    CHECK(piped == frames || (!has_size && piped > frames && piped != RFA_UNKNOWN_FRAMES));
    close(fd);
    return 0;
}
