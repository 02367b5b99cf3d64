/* Measures what a player pays: the time of a random seek and first read, and decoder memory. */
#include "players/file_source.h"

#include <stdlib.h>
#include <time.h>

enum {
    MAX_SEEKS = 501,
    BUFFER_BYTES = 16384
};

typedef struct meter {
    size_t held, peak;
} meter;

typedef union block_header {
    size_t size;
    max_align_t alignment;
} block_header;

typedef struct counted_source {
    rfa_source file;
    size_t bytes;
} counted_source;

static void *metered_allocate(void *user, size_t size)
{
    meter *memory = user;
    block_header *block = malloc(sizeof *block + size);
    if (!block) {
        return NULL;
    }
    block->size = size;
    memory->held += size;
    memory->peak = memory->held > memory->peak ? memory->held : memory->peak;
    return block + 1;
}

static void metered_release(void *user, void *pointer)
{
    if (pointer) {
        block_header *block = (block_header *)pointer - 1;
        ((meter *)user)->held -= block->size;
        free(block);
    }
}

static int counted_read(void *user, void *buffer, size_t size, size_t *got)
{
    counted_source *source = user;
    int failed = source->file.read(source->file.user, buffer, size, got);
    source->bytes += *got;
    return failed;
}

static int counted_seek(void *user, uint64_t offset)
{
    counted_source *source = user;
    return source->file.seek(source->file.user, offset);
}

static void require(rfa_status status)
{
    if (status != RFA_OK) {
        fprintf(stderr, "%s\n", rfa_status_message(status));
        exit(1);
    }
}

static rfa_options metered_options(meter *memory)
{
    rfa_options options = RFA_INIT(rfa_options);
    options.allocator = (rfa_allocator){metered_allocate, metered_release, memory};
    options.samples = RFA_SAMPLES_INT16;
    return options;
}

static double milliseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static int ascending(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static void measure_reader(rfa_source file, size_t seeks)
{
    meter memory = {0};
    counted_source counted = {file, 0};
    rfa_source source = {counted_read, counted_seek, file.size, &counted};
    rfa_options options = metered_options(&memory);
    rfa_info info = RFA_INIT(rfa_info);
    rfa_reader *reader;
    require(rfa_reader_open(&source, &options, &reader));
    require(rfa_reader_info(reader, &info));

    double times[MAX_SEEKS];
    size_t most_bytes = 0;
    for (uint64_t i = 0; i < seeks; i++) {
        /* Steps of the golden ratio cover the file evenly, each far from the last. */
        double place = (double)(i * 0x9E3779B97F4A7C15U >> 11) * 0x1p-53;
        int16_t samples[BUFFER_BYTES / 2];
        size_t got;
        counted.bytes = 0;
        double start = milliseconds();
        require(rfa_reader_seek(reader, (uint64_t)(place * (double)info.frames)));
        require(rfa_reader_read(reader, RFA_SAMPLES_INT16, samples, 2048 / info.channels, &got));
        times[i] = milliseconds() - start;
        most_bytes = counted.bytes > most_bytes ? counted.bytes : most_bytes;
    }
    rfa_reader_close(reader);
    qsort(times, seeks, sizeof *times, ascending);
    printf("%.4f %.4f %zu %zu", times[seeks / 2], times[seeks - 1], most_bytes, memory.peak);
}

static void measure_push_decoder(rfa_source file)
{
    meter memory = {0};
    rfa_options options = metered_options(&memory);
    rfa_decoder *decoder;
    require(rfa_decoder_open(&options, &decoder));
    require(file.seek(file.user, 0) ? RFA_ERROR_IO : RFA_OK);

    uint8_t bytes[BUFFER_BYTES];
    int16_t samples[BUFFER_BYTES / 2];
    rfa_input input = {bytes, 0, 0};
    rfa_event event = RFA_INIT(rfa_event);
    while (event.type != RFA_EVENT_END) {
        if (event.type == RFA_EVENT_NEED_INPUT) {
            input.position = 0;
            require(file.read(file.user, bytes, sizeof bytes, &input.size) ? RFA_ERROR_IO : RFA_OK);
        }
        rfa_output output = {samples, sizeof samples, 0};
        require(rfa_decoder_push(decoder, &input, input.size < sizeof bytes, &output, &event));
    }
    rfa_decoder_close(decoder);
    printf(" %zu\n", memory.peak);
}

int main(int argc, char **argv)
{
    rfa_source file;
    long seeks = argc == 3 ? strtol(argv[2], NULL, 10) : MAX_SEEKS;
    if (argc < 2 || argc > 3 || seeks < 1 || seeks > MAX_SEEKS) {
        fputs("usage: bench_seek FILE.rfa [SEEKS, at most 501]\n", stderr);
        return 2;
    }
    if (file_source_open(argv[1], &file)) {
        perror(argv[1]);
        return 3;
    }
    puts("median_ms slowest_ms most_bytes_read reader_bytes decoder_bytes");
    measure_reader(file, (size_t)seeks);
    measure_push_decoder(file);
    file_source_close(&file);
    return 0;
}
