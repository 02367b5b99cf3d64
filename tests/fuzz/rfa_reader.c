/* The reader on any bytes: metadata, seeks, reads and retagging. */
#include "fuzz/rfa_fuzz.h"

enum {
    SEEKS = 6,
    MAX_READ = 300
};

static int count_bytes(void *user, const void *data, size_t size)
{
    *(size_t *)user += size + ((const uint8_t *)data)[size - 1];
    return 0;
}

static int read_input(void *user, void *buffer, size_t size, size_t *got)
{
    rfa_input *input = user;
    REQUIRE(size <= input->size - input->position);
    memcpy(buffer, (const uint8_t *)input->data + input->position, size);
    input->position += *got = size;
    return 0;
}

static int seek_input(void *user, uint64_t offset)
{
    rfa_input *input = user;
    REQUIRE(offset < input->size);
    input->position = (size_t)offset;
    return 0;
}

static void use_metadata(rfa_reader *reader, uint64_t *seed)
{
    const rfa_tag *tags = NULL;
    size_t count = 0, got, written = 0;
    rfa_picture picture = RFA_INIT(rfa_picture);
    const rfa_picture *pictures[] = {&picture};
    rfa_reader_tags(reader, &tags, &count);
    size_t picture_count = rfa_reader_picture(reader, next_random(seed) % 2, &picture) == RFA_OK;
    for (rfa_extra_kind kind = RFA_EXTRA_HEAD; kind <= RFA_EXTRA_EXTENSION; kind++) {
        uint8_t extra[100];
        rfa_reader_extra(reader, kind, next_random(seed) % 50, extra, sizeof extra, &got);
        REQUIRE(got <= sizeof extra);
    }
    const rfa_track *tracks;
    uint8_t speakers[RFA_MAX_CHANNELS];
    rfa_reader_tracks(reader, &tracks, &got, NULL);
    rfa_reader_speakers(reader, speakers);
    /* Whatever the reader gives must be fit to write. */
    rfa_sink sink = {count_bytes, &written};
    REQUIRE(rfa_retag(reader, tags, count, pictures, picture_count, &sink) != RFA_ERROR_ARGUMENT);
}

static void read_somewhere(rfa_reader *reader, const rfa_options *options, uint64_t *seed)
{
    rfa_info info = RFA_INIT(rfa_info);
    REQUIRE(rfa_reader_info(reader, &info) == RFA_OK);
    uint64_t frame = next_random(seed) % 4 ? next_random(seed) % (info.frames + 1) : 0;
    const size_t widths[] = {info.bytes_per_sample, 2, 4, 4, 8};
    rfa_sample_type type = (rfa_sample_type)(next_random(seed) % COUNT(widths));
    size_t width = widths[type];
    size_t frames = next_random(seed) % MAX_READ, got;
    void *samples = check_alloc(frames * info.channels * width);
    REQUIRE(rfa_reader_seek(reader, frame) == RFA_OK);
    rfa_status status = rfa_reader_read(reader, type, samples, frames, &got);
    size_t available = rfa_at_most(frames, info.frames - frame);
    REQUIRE(status == RFA_OK ? got == available : got <= available);
    REQUIRE(!options->salvage || (status != RFA_ERROR_DAMAGED && status != RFA_ERROR_TRUNCATED));
    free(samples);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < CONTROL_SIZE) {
        return 0;
    }
    size -= CONTROL_SIZE;
    uint64_t seed = rfa_get_field32(data + size);
    rfa_options options = {.struct_size = sizeof options, .salvage = data[size] & 1};
    rfa_reader *reader;
    rfa_input input = {data, size, 0};
    rfa_source source = {read_input, seek_input, size, &input};
    if ((data[size] & 2 ? rfa_reader_open(&source, &options, &reader)
                        : rfa_reader_open_memory(data, size, &options, &reader)) == RFA_OK) {
        for (int i = 0; i < SEEKS; i++) {
            read_somewhere(reader, &options, &seed);
        }
        use_metadata(reader, &seed);
        rfa_reader_close(reader);
    }
    return 0;
}
