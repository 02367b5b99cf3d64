/* What the packet coder must make of unused values, repeats and mixed channels, on every path. */
#include "codec/paths.h"
#include "packet/coder.h"

#include <math.h>

#define FRAMES 8192

typedef double (*signal_at)(size_t frame, uint32_t channel);
typedef double (*change)(double whole, size_t frame);

/* From -1 to 1, and the same for the same arguments. */
static double hiss(size_t frame, uint32_t channel)
{
    uint64_t state = (uint64_t)frame * 64 + channel;
    state = next_random(&state) * (state | 1);
    state ^= state >> 29;
    return next_random(&state) / 2147483648.0 - 1;
}

static double quiet(size_t frame, uint32_t channel)
{
    return 150 * sin((double)frame * 0.013) +
           40 * (hiss(frame, channel) + hiss(frame + 1, channel));
}

static double looped(size_t frame, uint32_t channel)
{
    return 9000 * hiss(frame % 2300, channel) * exp(-(double)(frame % 2300 % 575) / 200) +
           4 * hiss(frame, channel + 8);
}

/* The first channel is a mix of the next three. */
static double mixed(size_t frame, uint32_t channel)
{
    double mix = 0;
    for (uint32_t i = 1; i < 4; i++) {
        double track = rint(2000 * hiss(frame, i) * (1.1 + sin((double)frame * 0.002 * i)));
        if (i == channel) {
            return track;
        }
        mix += track * 0.2 * i;
    }
    return mix;
}

static double tracks_alone(size_t frame, uint32_t channel)
{
    return mixed(frame, channel + 1);
}

// clang-format off
static double unchanged(double x, size_t n) { (void)n; return x; }
static double to_nearest(double x, size_t n) { (void)n; return round(x * 13.77); }
static double downward(double x, size_t n) { (void)n; return floor(x * 2.31); }
static double toward_zero(double x, size_t n) { (void)n; return trunc(x * 5.03); }
static double ties_to_even(double x, size_t n) { (void)n; return rint(x * 1.5); }
static double clipped(double x, size_t n) { (void)n; return fmax(fmin(round(x * 160.3), 32767), -32768); }
static double through_float(double x, size_t n) { (void)n; return rintf((float)((float)x * 29012.89F)); }
static double to_32_bits(double x, size_t n) { (void)n; return round(x * 583925.76); }
static double with_strays(double x, size_t n) { return round(x * 13.77) + (n % 1000 == 5); }
static double twice(double x, size_t n) { (void)n; return round(round(x * 1.15) * 3.87); }
static double expanded(double x, size_t n) { (void)n; return x * (9 + floor(fabs(x) / 4)); }
static double faded(double x, size_t n) { return round(x * (n < 6144 ? 13.77 : (double)(8192 - n) / 149)); }
static double float_gain(double x, size_t n) { (void)n; return x * 0.77 / 32768; }
static double float_strays(double x, size_t n) { return n % 3000 == 900 ? 0.0031234 : x * 0.77 / 32768; }
// clang-format on

typedef struct trial {
    signal_at source;
    change volume;
    uint32_t channels, bytes;
    int floats;
    uint32_t history;
    rfa_level level;
    int compatible;
} trial;

static uint8_t *render(const trial *t)
{
    const size_t count = (size_t)(t->history + FRAMES) * t->channels;
    uint8_t *pcm = check_alloc(count * t->bytes);
    for (size_t i = 0; i < count; i++) {
        const size_t frame = i / t->channels;
        const double x = t->volume(rint(t->source(frame, (uint32_t)(i % t->channels))), frame);
        const float single = (float)x + 0.0F;
        uint32_t bits;
        memcpy(&bits, &single, sizeof bits);
        store_sample(pcm + i * t->bytes, t->bytes, 0, t->floats ? bits : (uint64_t)llrint(x));
    }
    return pcm;
}

/* The memory is dirty, as a coder must not depend on what it holds. */
static rfa_packet_coder *make_coder(const trial *t, rfa_cpu cpu, int encodes, void **memory)
{
    const rfa_packet_config config = {
        .info = {.encoding = t->floats ? RFA_ENCODING_FLOAT : RFA_ENCODING_SIGNED,
                 .bytes_per_sample = t->bytes,
                 .channels = t->channels,
                 .packet_frames = FRAMES},
        .cpu = cpu,
        .encodes = encodes,
        .level = t->level,
        .compatible = t->compatible,
        .joint = t->level == RFA_LEVEL_MAX};
    const size_t size = rfa_packet_coder_size(&config);
    *memory = memset(check_alloc(size), 0x35 * (int)cpu, size);
    return rfa_packet_coder_init(*memory, &config);
}

/* The payload's size. Every path must write the same one, and restore the samples from it. */
static double size_of(trial t, uint8_t *first_byte)
{
    const size_t before = (size_t)t.history * t.channels * t.bytes;
    const size_t pcm_size = (size_t)FRAMES * t.channels * t.bytes;
    uint8_t *pcm = render(&t);
    uint8_t *restored = memcpy(check_alloc(before + pcm_size), pcm, before);
    uint8_t *payloads[2] = {check_alloc(1 + pcm_size), check_alloc(1 + pcm_size)};
    size_t size = 0;
    for (rfa_cpu cpu = RFA_CPU_AUTO; next_path(&cpu);) {
        void *memory[2];
        uint8_t *payload = payloads[size > 0];
        const size_t written = rfa_packet_encode(make_coder(&t, cpu, 1, &memory[0]), pcm + before,
                                                 FRAMES, t.history, payload);
        size = size ? size : written;
        CHECK(written == size && !memcmp(payload, payloads[0], size));
        memset(restored + before, 0, pcm_size);
        CHECK_EQUAL(rfa_packet_decode(make_coder(&t, cpu, 0, &memory[1]), payload, size, FRAMES,
                                      t.history, restored + before),
                    RFA_OK);
        CHECK(!memcmp(restored, pcm, before + pcm_size));
        free(memory[0]);
        free(memory[1]);
    }
    if (first_byte) {
        *first_byte = payloads[0][0];
    }
    free(payloads[0]);
    free(payloads[1]);
    free(restored);
    free(pcm);
    return (double)size;
}

static void test_unused_values(void)
{
    static const struct {
        change volume;
        uint32_t bytes;
        int floats;
        double most;
    } cases[] = {{to_nearest, 2, 0, 1.01},   {downward, 2, 0, 1.01},    {toward_zero, 2, 0, 1.01},
                 {ties_to_even, 2, 0, 1.01}, {clipped, 2, 0, 1.01},     {through_float, 3, 0, 1.01},
                 {to_32_bits, 4, 0, 1.01},   {with_strays, 2, 0, 1.01}, {twice, 2, 0, 1.04},
                 {expanded, 2, 0, 1.08},     {faded, 2, 0, 1.13},       {float_gain, 4, 1, 1.01},
                 {float_strays, 4, 1, 1.02}};
    trial t = {.source = quiet, .volume = unchanged, .channels = 2, .bytes = 2};
    const double before = size_of(t, NULL);
    for (size_t i = 0; i < COUNT(cases); i++) {
        t.volume = cases[i].volume;
        t.bytes = cases[i].bytes;
        t.floats = cases[i].floats;
        const double ratio = size_of(t, NULL) / before;
        printf("case %zu: %.3f\n", i, ratio);
        CHECK(ratio < cases[i].most);
    }
    t = (trial){.source = quiet, .volume = to_nearest, .channels = 2, .bytes = 2, .compatible = 1};
    CHECK(size_of(t, NULL) > 1.4 * before);
}

static void test_repeats(void)
{
    trial t = {.source = looped, .volume = unchanged, .channels = 2, .bytes = 2};
    uint8_t first_byte;
    t.level = RFA_LEVEL_BEST;
    const double best = size_of(t, NULL);
    t.level = RFA_LEVEL_MAX;
    CHECK(size_of(t, &first_byte) < 0.6 * best);
    CHECK_EQUAL(first_byte, RFA_PAYLOAD_JOINT);
    t.history = FRAMES;
    CHECK(size_of(t, &first_byte) < 0.4 * best);
    CHECK_EQUAL(first_byte, RFA_PAYLOAD_JOINT | RFA_PAYLOAD_REFERS);
}

static void test_no_repeats(void)
{
    trial t = {.source = quiet, .volume = unchanged, .channels = 1, .bytes = 2, .history = FRAMES};
    uint8_t first_byte;
    t.level = RFA_LEVEL_BEST;
    const double best = size_of(t, NULL);
    t.level = RFA_LEVEL_MAX;
    CHECK(size_of(t, &first_byte) <= best);
    CHECK(!(first_byte & RFA_PAYLOAD_REFERS));
}

/* Coded like a track, the mix would add a third. */
static void test_mix_goes_last(void)
{
    trial t = {.source = tracks_alone, .volume = unchanged, .channels = 3, .bytes = 2};
    t.level = RFA_LEVEL_MAX;
    const double tracks = size_of(t, NULL);
    t.source = mixed;
    t.channels = 4;
    CHECK(size_of(t, NULL) < 1.15 * tracks);
}

int main(void)
{
    test_unused_values();
    test_repeats();
    test_no_repeats();
    test_mix_goes_last();
    return 0;
}
