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

static void use_metadata(rfa_reader *reader, uint64_t *seed)
{
    const rfa_tag *tags = NULL;
    size_t count = 0, got, written = 0;
    rfa_picture picture = RFA_INIT(rfa_picture);
    const rfa_picture *pictures[] = {&picture};
    rfa_reader_tags(reader, &tags, &count);
    size_t picture_count = rfa_reader_picture(reader, next_random(seed) % 2, &picture) == RFA_OK;
    for (rfa_extra_kind kind = RFA_EXTRA_HEAD; kind <= RFA_EXTRA_FLAC; kind++) {
        uint8_t extra[100];
        rfa_reader_extra(reader, kind, next_random(seed) % 50, extra, sizeof extra, &got);
        REQUIRE(got <= sizeof extra);
    }
    /* Whatever the reader gives must be fit to write. */
    rfa_sink sink = {count_bytes, &written};
    REQUIRE(rfa_retag(reader, tags, count, pictures, picture_count, &sink) != RFA_ERROR_ARGUMENT);
}

static void read_somewhere(rfa_reader *reader, const rfa_options *options, uint64_t *seed)
{
    rfa_info info = RFA_INIT(rfa_info);
    REQUIRE(rfa_reader_info(reader, &info) == RFA_OK);
    uint64_t frame = next_random(seed) % 4 ? next_random(seed) % (info.frames + 1) : 0;
    rfa_sample_type type = (rfa_sample_type)(next_random(seed) % 4);
    size_t width = type == RFA_SAMPLES_STORED  ? info.bytes_per_sample
                   : type == RFA_SAMPLES_INT16 ? 2
                                               : 4;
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
    if (rfa_reader_open_memory(data, size, &options, &reader) == RFA_OK) {
        for (int i = 0; i < SEEKS; i++) {
            read_somewhere(reader, &options, &seed);
        }
        use_metadata(reader, &seed);
        rfa_reader_close(reader);
    }
    return 0;
}
