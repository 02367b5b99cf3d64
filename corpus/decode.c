/* Measures what a player or a data loader pays, beside libFLAC in the same process: from memory,
 * open, decode to interleaved 16-bit samples in reads of 4096 frames, and close. Our checks are on,
 * and libFLAC's MD5 is off. */
#include "rfa.h"

#include <FLAC/stream_decoder.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    READ_FRAMES = 4096,
    LAP_FRAMES = 1 << 17,
    MAX_LAPS = 1 << 13,
    MAX_PATHS = 16,
    LIBFLAC = RFA_CPU_AUTO /* its place among the paths */
};

typedef struct file {
    const char *name;
    uint8_t *data;
    size_t size, position;
} file;

/* Both decoders deliver here. Only the untimed first run takes the digest. */
static struct {
    int16_t samples[FLAC__MAX_CHANNELS * READ_FRAMES];
    int digests;
    uint64_t digest;
} sink;

static struct {
    rfa_cpu cpu;
    size_t lap, frames;
    double start;
    double least[MAX_PATHS][MAX_LAPS];
} watch;

static void require(int condition, const char *name, const char *complaint)
{
    if (!condition) {
        fprintf(stderr, "%s: %s\n", name, complaint);
        exit(1);
    }
}

static file load(const char *name)
{
    FILE *stream = fopen(name, "rb");
    require(stream && !fseek(stream, 0, SEEK_END) && ftell(stream) > 0, name, "cannot be read");
    file loaded = {.name = name, .size = (size_t)ftell(stream)};
    loaded.data = malloc(loaded.size);
    rewind(stream);
    require(loaded.data && fread(loaded.data, loaded.size, 1, stream), name, "cannot be read");
    fclose(stream);
    return loaded;
}

static double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

/* A run is timed in laps, and each lap's best time counts. Short laps find moments at which nothing
 * else disturbs the core, as whole runs on a shared machine do not. */
static void end_lap(void)
{
    double now = cpu_seconds();
    require(watch.lap < MAX_LAPS, "bench_decode", "too much audio");
    double *least = &watch.least[watch.cpu][watch.lap++];
    if (!sink.digests && (*least == 0 || now - watch.start < *least)) {
        *least = now - watch.start;
    }
    watch.frames = 0;
    watch.start = now;
}

static void deliver(size_t frames, size_t channels)
{
    const size_t count = frames * channels;
    watch.frames += frames;
    if (watch.frames >= LAP_FRAMES) {
        end_lap();
    }
    for (size_t n = 0; sink.digests && n < count; n++) {
        sink.digest = sink.digest * 31 + (uint16_t)sink.samples[n];
    }
}

static void decode_rfa(const file *from, rfa_cpu cpu)
{
    rfa_options options = RFA_INIT(rfa_options);
    rfa_info info = RFA_INIT(rfa_info);
    rfa_reader *reader;
    options.cpu = cpu;
    rfa_status status = rfa_reader_open_memory(from->data, from->size, &options, &reader);
    if (status == RFA_OK) {
        status = rfa_reader_info(reader, &info);
    }
    require(info.channels <= FLAC__MAX_CHANNELS, from->name, "has too many channels");
    for (size_t got = 1; status == RFA_OK && got > 0;) {
        status = rfa_reader_read(reader, RFA_SAMPLES_INT16, sink.samples, READ_FRAMES, &got);
        deliver(got, info.channels);
    }
    rfa_reader_close(reader);
    require(status == RFA_OK, from->name, rfa_status_message(status));
}

static FLAC__StreamDecoderReadStatus on_read(const FLAC__StreamDecoder *decoder, FLAC__byte *to,
                                             size_t *size, void *user)
{
    (void)decoder;
    file *from = user;
    *size = *size < from->size - from->position ? *size : from->size - from->position;
    memcpy(to, from->data + from->position, *size);
    from->position += *size;
    return *size ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE
                 : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
}

/* Inlined with a constant channel count, this is vectorised. */
static inline void interleave(const FLAC__int32 *const planes[], size_t channels, size_t frames,
                              uint32_t excess)
{
    for (size_t n = 0; n < frames; n++) {
        for (size_t c = 0; c < channels; c++) {
            sink.samples[n * channels + c] = (int16_t)(planes[c][n] >> excess);
        }
    }
    deliver(frames, channels);
}

static FLAC__StreamDecoderWriteStatus on_frame(const FLAC__StreamDecoder *decoder,
                                               const FLAC__Frame *frame,
                                               const FLAC__int32 *const planes[], void *user)
{
    (void)decoder;
    const FLAC__FrameHeader *header = &frame->header;
    require(header->blocksize <= READ_FRAMES && header->bits_per_sample >= 16, ((file *)user)->name,
            "needs 16 bits or more, in blocks of at most 4096 frames");
    if (header->channels == 1) {
        interleave(planes, 1, header->blocksize, header->bits_per_sample - 16);
    } else if (header->channels == 2) {
        interleave(planes, 2, header->blocksize, header->bits_per_sample - 16);
    } else {
        interleave(planes, header->channels, header->blocksize, header->bits_per_sample - 16);
    }
    return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
}

static void on_error(const FLAC__StreamDecoder *decoder, FLAC__StreamDecoderErrorStatus status,
                     void *user)
{
    (void)decoder;
    require(0, ((file *)user)->name, FLAC__StreamDecoderErrorStatusString[status]);
}

static void decode_flac(file from)
{
    FLAC__StreamDecoder *decoder = FLAC__stream_decoder_new();
    require(decoder && FLAC__stream_decoder_set_md5_checking(decoder, 0) &&
                FLAC__stream_decoder_init_stream(decoder, on_read, NULL, NULL, NULL, NULL, on_frame,
                                                 NULL, on_error,
                                                 &from) == FLAC__STREAM_DECODER_INIT_STATUS_OK &&
                FLAC__stream_decoder_process_until_end_of_stream(decoder),
            from.name, "libFLAC cannot decode it");
    FLAC__stream_decoder_delete(decoder);
}

/* The files alternate: FLAC, then RFA. */
static void time_files(const file *files, int count, rfa_cpu cpu)
{
    watch.cpu = cpu;
    watch.lap = 0;
    watch.start = cpu_seconds();
    for (int i = 0; i < count; i += 2) {
        if (cpu == (rfa_cpu)LIBFLAC) {
            decode_flac(files[i]);
        } else {
            decode_rfa(&files[i + 1], cpu);
        }
        end_lap();
    }
}

static double best_time(rfa_cpu cpu)
{
    double sum = 0;
    for (size_t lap = 0; lap < MAX_LAPS; lap++) {
        sum += watch.least[cpu][lap];
    }
    return sum;
}

/* Every path that the machine has, or the one that RFA_CPU names. */
static int takes_part(rfa_cpu cpu)
{
    const char *only = getenv("RFA_CPU");
    return cpu == (rfa_cpu)LIBFLAC ||
           ((!only || !strcmp(only, rfa_cpu_name(cpu))) && rfa_cpu_resolve(cpu, &cpu) == RFA_OK);
}

int main(int argc, char **argv)
{
    long runs = argc > 2 && argc % 2 == 0 ? strtol(argv[1], NULL, 10) : 0;
    if (runs < 1) {
        fputs("usage: bench_decode RUNS FILE.flac FILE.rfa [FILE.flac FILE.rfa]...\n", stderr);
        return 2;
    }
    const int count = argc - 2;
    file *files = calloc((size_t)count, sizeof *files);
    require(files != NULL, "bench_decode", "out of memory");
    for (int i = 0; i < count; i++) {
        files[i] = load(argv[2 + i]);
    }
    uint64_t expected = 0;
    for (long run = 0; run <= runs; run++) {
        for (rfa_cpu cpu = RFA_CPU_AUTO; rfa_cpu_name(cpu); cpu++) {
            if (takes_part(cpu)) {
                sink.digests = run == 0;
                sink.digest = 0;
                time_files(files, count, cpu);
                expected = cpu == (rfa_cpu)LIBFLAC ? sink.digest : expected;
                require(sink.digest == expected, rfa_cpu_name(cpu), "the samples differ");
            }
        }
    }
    for (rfa_cpu cpu = RFA_CPU_AUTO; rfa_cpu_name(cpu); cpu++) {
        if (takes_part(cpu)) {
            printf("%s %.6f %.4f\n", cpu == (rfa_cpu)LIBFLAC ? "libFLAC" : rfa_cpu_name(cpu),
                   best_time(cpu), best_time(cpu) / best_time((rfa_cpu)LIBFLAC));
        }
    }
    for (int i = 0; i < count; i++) {
        free(files[i].data);
    }
    free(files);
    return 0;
}
