/* The packet coder: round trips, equal bytes on every path, what each method must save, and
 * payloads that are not valid. Buffers have their exact sizes, for the sanitizers. */
#include "codec/paths.h"
#include "packet/coder.h"

#include <math.h>

#define FRAMES 12000

typedef double (*signal_at)(size_t frame, uint32_t channel);

static uint64_t seed = 1;

static double noise(size_t frame, uint32_t channel)
{
    (void)frame, (void)channel;
    return next_random(&seed) / 2147483648.0 - 1;
}

static double faint_noise(size_t frame, uint32_t channel)
{
    return noise(frame, channel) / 4096;
}

/* Forty partials over a noise floor of about -80 dB. */
static double music(size_t frame, uint32_t channel)
{
    static double table[FRAMES + 16];
    for (int n = 0, empty = table[1] == 0; empty && n < FRAMES + 16; n++) {
        for (int i = 1; i <= 40; i++) {
            table[n] += sin(n * 0.031 * pow(i, 1.1)) / (8 + 4 * i);
        }
    }
    return table[frame + channel % 2 * 7] + noise(frame, channel) / 8000;
}

/* Down through the subnormal numbers of a float, to zero. */
static double fading(size_t frame, uint32_t channel)
{
    return music(frame, channel) * exp2(-100 - (double)frame / 220);
}

static double half_silent(size_t frame, uint32_t channel)
{
    return frame < FRAMES / 2 ? 0 : noise(frame, channel);
}

static double opposite_extremes(size_t frame, uint32_t channel)
{
    return (frame * frame / 7 + channel) % 2 ? 1 : -1;
}

/* Channel c repeats channel c - 3, so that no partner is a neighbour. */
static double distant_twins(size_t frame, uint32_t channel)
{
    static double recent[3];
    return channel < 3 ? (recent[channel] = noise(frame, channel) / 2) : recent[channel - 3];
}

static double repeating(size_t frame, uint32_t channel)
{
    uint64_t state = (frame % 211 + 1) * (frame % 211 + channel + 1) * 0x9E3779B97F4A7C15U;
    return next_random(&state) / 2147483648.0 - 1;
}

static rfa_info format(rfa_encoding encoding, uint32_t bytes, uint32_t channels, uint32_t frames)
{
    return (rfa_info){.encoding = encoding,
                      .bytes_per_sample = bytes,
                      .channels = channels,
                      .packet_frames = frames};
}

static uint64_t float_bits(double x, uint32_t bytes)
{
    float single = (float)x;
    uint32_t narrow;
    uint64_t broad;
    memcpy(&narrow, &single, sizeof narrow);
    memcpy(&broad, &x, sizeof broad);
    return bytes == 4 ? narrow : broad;
}

/* With a full scale, samples are rounded to that many steps first. */
static uint8_t *render(const rfa_info *info, signal_at source, double full_scale)
{
    const uint32_t bytes = info->bytes_per_sample;
    const double top = ldexp(1, 8 * (int)bytes - 1);
    uint8_t *pcm = check_alloc(info->packet_frames * rfa_frame_size(info));
    seed = 1;
    for (size_t i = 0; i < (size_t)info->packet_frames * info->channels; i++) {
        double x = source(i / info->channels, (uint32_t)(i % info->channels));
        x = full_scale > 0 ? (double)lrint(x * full_scale) / full_scale : x;
        store_sample(pcm + i * bytes, bytes, info->big_endian,
                     info->encoding == RFA_ENCODING_FLOAT
                         ? float_bits(x, bytes)
                         : (uint64_t)llrint(fmin(x * top, top - 1)));
    }
    return pcm;
}

/* The memory is dirty, as a coder must not depend on what it holds. */
static rfa_packet_coder *make_coder(rfa_packet_config config, void **memory)
{
    size_t size = rfa_packet_coder_size(&config);
    *memory = malloc(size);
    CHECK(*memory);
    return rfa_packet_coder_init(memset(*memory, 0x35 * (int)config.cpu, size), &config);
}

/* Changed payloads may decode or not, but alike on every path and within their buffers. */
static void try_damage(rfa_packet_coder *decoder, const uint8_t *payload, size_t size,
                       uint64_t *digest)
{
    size_t pcm_size = decoder->info.packet_frames * rfa_frame_size(&decoder->info);
    uint8_t *pcm = check_alloc(pcm_size);
    uint8_t *copy = check_alloc(size);
    uint64_t random = size;
    CHECK(size > 1);
    for (int trial = 0; trial < 4; trial++) {
        memcpy(copy, payload, size);
        copy[next_random(&random) % (trial % 2 ? size : min_size(size, 24))] ^=
            (uint8_t)(1 << next_random(&random) % 8);
        rfa_status status =
            rfa_packet_decode(decoder, copy, size, decoder->info.packet_frames, 0, pcm);
        CHECK(status == RFA_OK || status == RFA_ERROR_DAMAGED || status == RFA_ERROR_UNSUPPORTED);
        *digest = *digest * 31 + status;
        for (size_t i = 0; status == RFA_OK && i < pcm_size; i++) {
            *digest = *digest * 31 + pcm[i];
        }
    }
    CHECK_EQUAL(rfa_packet_decode(decoder, memcpy(copy + 1, payload, size - 1), size - 1,
                                  decoder->info.packet_frames, 0, pcm),
                RFA_ERROR_DAMAGED);
    free(copy);
    free(pcm);
}

/* Returns the payload's size, and frees the samples. */
static size_t round_trip(const rfa_info *info, rfa_level level, uint8_t *pcm)
{
    const uint32_t frames = info->packet_frames;
    uint8_t *payload = check_alloc(rfa_packet_bound(info, frames));
    uint8_t *restored = check_alloc(frames * rfa_frame_size(info));
    uint64_t portable_digest = 0;
    size_t size = 0;
    for (rfa_cpu cpu = RFA_CPU_AUTO; next_path(&cpu);) {
        void *memory[2];
        uint64_t digest = 0;
        rfa_packet_coder *encoder =
            make_coder((rfa_packet_config){.info = *info, .cpu = cpu, .encodes = 1, .level = level},
                       &memory[0]);
        rfa_packet_coder *decoder =
            make_coder((rfa_packet_config){.info = *info, .cpu = cpu, .encodes = 0, .level = level},
                       &memory[1]);
        size = rfa_packet_encode(encoder, pcm, frames, 0, payload);
        for (size_t i = 0; i < size; i++) {
            digest = digest * 31 + payload[i];
        }
        try_damage(decoder, payload, size, &digest);
        CHECK_EQUAL(rfa_packet_decode(decoder, payload, size, frames, 0, restored), RFA_OK);
        CHECK(!memcmp(restored, pcm, frames * rfa_frame_size(info)));
        portable_digest = cpu == RFA_CPU_PORTABLE ? digest : portable_digest;
        CHECK(digest == portable_digest);
        free(memory[0]);
        free(memory[1]);
    }
    free(payload);
    free(restored);
    free(pcm);
    return size;
}

static double bits_each(rfa_info info, rfa_level level, signal_at source, double full_scale)
{
    return 8.0 * (double)round_trip(&info, level, render(&info, source, full_scale)) /
           info.packet_frames / info.channels;
}

static void test_formats_and_lengths(void)
{
    static const struct {
        rfa_encoding encoding;
        uint32_t bytes;
    } kinds[] = {{RFA_ENCODING_SIGNED, 1}, {RFA_ENCODING_SIGNED, 2},   {RFA_ENCODING_SIGNED, 3},
                 {RFA_ENCODING_SIGNED, 4}, {RFA_ENCODING_UNSIGNED, 1}, {RFA_ENCODING_UNSIGNED, 3},
                 {RFA_ENCODING_FLOAT, 4},  {RFA_ENCODING_FLOAT, 8},    {RFA_ENCODING_ALAW, 1},
                 {RFA_ENCODING_ULAW, 1}};
    static const uint32_t lengths[] = {1, 2, 15, 33, 64, 65, 511, 1024, 2049, 2500, 4097};
    static const signal_at sources[] = {music,     noise, opposite_extremes, music,
                                        repeating, music, half_silent};
    for (size_t i = 0; i < COUNT(kinds) * COUNT(lengths); i++) {
        rfa_info info = format(kinds[i % COUNT(kinds)].encoding, kinds[i % COUNT(kinds)].bytes,
                               1 + (uint32_t)i % 3, lengths[i % COUNT(lengths)]);
        info.big_endian = i / 20 % 2;
        round_trip(&info, (rfa_level)(i / 3 % 3), render(&info, sources[i % COUNT(sources)], 0));
    }
}

/* NaN payloads, denormals and wild exponents, among samples that compress. */
static void test_float_patterns(uint32_t bytes)
{
    rfa_info info = format(RFA_ENCODING_FLOAT, bytes, 2, 3000);
    uint8_t *pcm = render(&info, music, 32768);
    const uint64_t sign = (uint64_t)1 << (8 * bytes - 1);
    const uint64_t patterns[] = {sign,
                                 1,
                                 sign | 77,
                                 sign - 1,
                                 UINT64_MAX,
                                 float_bits(INFINITY, bytes),
                                 float_bits(INFINITY, bytes) + 1,
                                 float_bits(-3e38, bytes),
                                 float_bits(2e-38, bytes)};
    for (size_t i = 0; i < COUNT(patterns); i++) {
        store_sample(pcm + i * 301 * bytes, bytes, 0, patterns[i]);
    }
    CHECK(round_trip(&info, RFA_LEVEL_DEFAULT, pcm) < 3000 * 2 * 2);
}

static void test_savings(void)
{
    const rfa_info cd = format(RFA_ENCODING_SIGNED, 2, 2, FRAMES);
    const rfa_level usual = RFA_LEVEL_DEFAULT;
    double bits = bits_each(cd, usual, music, 32768);
    CHECK(bits < 7.3);
    CHECK(bits_each(cd, RFA_LEVEL_FAST, music, 32768) > bits);
    CHECK(bits_each(cd, RFA_LEVEL_BEST, music, 32768) < bits);
    CHECK(bits_each(format(RFA_ENCODING_SIGNED, 4, 2, FRAMES), usual, music, 32768) < 1.002 * bits);
    CHECK(bits_each(format(RFA_ENCODING_FLOAT, 4, 2, FRAMES), usual, music, 32768) < 1.002 * bits);
    CHECK(bits_each(format(RFA_ENCODING_FLOAT, 8, 2, FRAMES), usual, music, 32768) < 1.002 * bits);
    CHECK(bits_each(format(RFA_ENCODING_FLOAT, 4, 2, FRAMES), usual, music, 32767) < 1.01 * bits);
    CHECK(bits_each(format(RFA_ENCODING_FLOAT, 4, 2, FRAMES), usual, fading, 0) < 18);
    CHECK(bits_each(cd, usual, noise, 0) < 16.01);
    CHECK(bits_each(cd, usual, faint_noise, 0) < 4.4);
    CHECK(bits_each(cd, usual, half_silent, 0) < 8.3);
    CHECK(bits_each(cd, usual, repeating, 0) < 0.6);
    CHECK(bits_each(format(RFA_ENCODING_SIGNED, 2, 6, 3000), usual, distant_twins, 0) < 7.6);
}

int main(void)
{
    test_formats_and_lengths();
    test_float_patterns(4);
    test_float_patterns(8);
    test_savings();
    rfa_info wide = format(RFA_ENCODING_SIGNED, 2, RFA_MAX_CHANNELS, 40);
    round_trip(&wide, RFA_LEVEL_DEFAULT, render(&wide, music, 0));
    return 0;
}
