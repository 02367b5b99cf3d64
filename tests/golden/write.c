/* golden_write FOLDER: adds the golden files that the folder lacks, and prints their lines for
 * manifest.tsv. It never replaces one: a golden file proves what a release wrote. */
#include "bitstream/bits.h"
#include "library/support.h"

#include <math.h>
#include <zlib.h>

typedef enum shape {
    BELL,    /* partials that die away, and a click; later channels lag and differ in level */
    CLOSE,   /* the same, nearly alike in each channel */
    OPPOSED, /* and with every other channel inverted */
    CLUSTER, /* a crowd of steady partials, which changes as it goes; a second channel opposes it */
    DULL,    /* the same under a faint treble */
    SECOND_LEADS, /* a tone, with noise added in the first channel */
    NOISE,
    SAWTOOTH, /* with a period that is no whole number */
    PATTERN,  /* noise that repeats */
    PASSAGES, /* a constant, dual mono, opposite channels, then one silent channel */
    STEPS,    /* noise whose unused bits change */
    ONE_LOUD, /* full-scale noise in the first channel alone */
    LOOPS,    /* two loops of bursts, of different lengths, under a little noise */
    BROKEN,   /* the same with a silence in the middle */
    ENSEMBLE, /* blends of three dull loops */
    AIRY,     /* the same, less dull */
    MIXED     /* tracks of noise, after a mix of them in the first channel */
} shape;

typedef enum value_style {
    AS_IS,
    WHOLE_16,
    DIVIDED_16,
    STRAYS,
    FADING, /* down through the subnormal numbers */
    /* Integers after a change of volume: */
    LOUDER,      /* to the nearest, and clipped */
    HALF_LOUDER, /* with ties to even */
    TOWARD_ZERO,
    FIRST_LOUDER, /* in the first channel alone */
    WIDENED,      /* through a float, with strays */
    SOFT,         /* with some values between the teeth */
    UNEVEN,       /* with some teeth moved, and strays */
    EXPANDED,     /* with steps that grow */
} value_style;

typedef struct recipe {
    const char *name;
    shape shape;
    double level;
    uint32_t frames, channels, bytes;
    rfa_level effort;
    rfa_encoding encoding;
    uint32_t big_endian, packet_frames;
    value_style style;
} recipe;

#define FAST RFA_LEVEL_FAST
#define USUAL RFA_LEVEL_DEFAULT
#define BEST RFA_LEVEL_BEST
#define MOST RFA_LEVEL_MAX

// clang-format off
static const recipe recipes[] = {
    {"fast-stereo", CLUSTER, 0.05, 4500, 2, 2, FAST, 0, 0, 0, 0},
    {"fast-mono", CLUSTER, 0.05, 3000, 1, 2, FAST, 0, 0, 0, 0},
    {"default-stereo", BELL, 0.05, 6001, 2, 2, USUAL, 0, 0, 0, 0},
    {"default-mono", BELL, 0.05, 4000, 1, 2, USUAL, 0, 0, 0, 0},
    {"default-close", CLOSE, 0.05, 3000, 2, 2, USUAL, 0, 0, 0, 0},
    {"default-opposed", OPPOSED, 0.2, 3000, 2, 3, USUAL, 0, 0, 0, 0},
    {"best-stereo", BELL, 0.05, 5000, 2, 2, BEST, 0, 0, 0, 0},
    {"best-mono-24", BELL, 0.2, 3000, 1, 3, BEST, 0, 1, 0, 0},
    {"best-long-blocks", CLUSTER, 0.01, 55296, 1, 2, BEST, 0, 0, 0, 0},
    {"default-dull", DULL, 0.02, 6000, 1, 2, USUAL, 0, 0, 0, 0},
    {"default-less-dull", DULL, 0.003, 4000, 2, 2, USUAL, 0, 0, 0, 0},
    {"default-cluster", CLUSTER, 0.02, 8192, 2, 2, USUAL, 0, 0, 0, 0},
    {"second-leads", SECOND_LEADS, 0.3, 1500, 2, 2, USUAL, 0, 0, 0, 0},
    {"short-packets", BELL, 0.05, 1001, 2, 2, USUAL, 0, 1, 250, 0},
    {"five-channels", BELL, 0.05, 1200, 5, 2, USUAL, 0, 0, 0, 0},
    {"steady-noise", NOISE, 0.0002, 6000, 2, 2, USUAL, 0, 0, 0, 0},
    {"sawtooth", SAWTOOTH, 0.5, 3000, 2, 2, USUAL, 0, 0, 0, 0},
    {"pattern", PATTERN, 0.5, 3000, 2, 3, USUAL, 0, 0, 0, 0},
    {"passages", PASSAGES, 0.01, 8500, 2, 2, USUAL, 0, 0, 0, 0},
    {"unused-bits", STEPS, 0.1, 3000, 2, 2, USUAL, 0, 0, 0, 0},
    {"verbatim", ONE_LOUD, 1, 300, 2, 2, USUAL, 0, 0, 0, 0},
    {"stored", BELL, 0.9, 1, 2, 2, USUAL, 0, 0, 0, 0},
    {"empty", BELL, 0, 0, 2, 2, USUAL, 0, 0, 0, 0},
    {"signed-8", BELL, 0.2, 1500, 1, 1, USUAL, 0, 0, 0, 0},
    {"signed-32", BELL, 0.2, 1000, 2, 4, USUAL, 0, 0, 0, 0},
    {"unsigned-8", CLOSE, 0.2, 1500, 2, 1, USUAL, RFA_ENCODING_UNSIGNED, 0, 0, 0},
    {"unsigned-16", BELL, 0.05, 700, 1, 2, USUAL, RFA_ENCODING_UNSIGNED, 1, 0, 0},
    {"unsigned-24", BELL, 0.05, 700, 1, 3, USUAL, RFA_ENCODING_UNSIGNED, 0, 0, 0},
    {"unsigned-32", PATTERN, 0.9, 1500, 1, 4, USUAL, RFA_ENCODING_UNSIGNED, 1, 0, 0},
    {"alaw", BELL, 0.2, 1000, 1, 1, USUAL, RFA_ENCODING_ALAW, 0, 0, 0},
    {"ulaw", BELL, 0.2, 1000, 2, 1, USUAL, RFA_ENCODING_ULAW, 0, 0, 0},
    {"float-32", BELL, 0.2, 1000, 2, 4, USUAL, RFA_ENCODING_FLOAT, 0, 0, STRAYS},
    {"float-32-whole", BELL, 0.05, 1000, 1, 4, USUAL, RFA_ENCODING_FLOAT, 1, 0, WHOLE_16},
    {"float-32-divided", BELL, 0.05, 1000, 1, 4, USUAL, RFA_ENCODING_FLOAT, 0, 0, DIVIDED_16},
    {"float-32-fading", BELL, 1, 3000, 1, 4, USUAL, RFA_ENCODING_FLOAT, 0, 0, FADING},
    {"float-64", BELL, 3, 600, 1, 8, USUAL, RFA_ENCODING_FLOAT, 1, 0, STRAYS},
    {"float-64-pattern", PATTERN, 0.5, 1500, 1, 8, USUAL, RFA_ENCODING_FLOAT, 0, 0, AS_IS},
    {"ranks-clipped", BELL, 0.02, 4000, 2, 2, USUAL, 0, 0, 0, LOUDER},
    {"ranks-even", BELL, 0.003, 3000, 1, 2, USUAL, 0, 0, 0, HALF_LOUDER},
    {"ranks-toward-zero", BELL, 0.003, 3000, 1, 2, BEST, 0, 0, 0, TOWARD_ZERO},
    {"ranks-single", BELL, 0.0004, 4000, 1, 3, USUAL, 0, 0, 0, WIDENED},
    {"ranks-soft", NOISE, 0.003, 4000, 1, 2, USUAL, 0, 0, 0, SOFT},
    {"ranks-uneven", NOISE, 0.003, 6000, 1, 2, USUAL, 0, 0, 0, UNEVEN},
    {"ranks-one-channel", NOISE, 0.001, 3000, 2, 2, USUAL, 0, 0, 0, FIRST_LOUDER},
    {"ranks-list", NOISE, 0.001, 3000, 2, 2, USUAL, 0, 0, 0, EXPANDED},
    {"max-stereo", LOOPS, 0.05, 9000, 2, 2, MOST, 0, 0, 0, 0},
    {"max-short-packets", LOOPS, 0.001, 5000, 1, 3, MOST, 0, 1, 1024, 0},
    {"max-broken", BROKEN, 0.05, 12000, 1, 2, MOST, RFA_ENCODING_UNSIGNED, 0, 6144, 0},
    {"max-ulaw", LOOPS, 0.2, 6000, 1, 1, MOST, RFA_ENCODING_ULAW, 0, 3000, 0},
    {"max-float-32", LOOPS, 0.05, 5000, 2, 4, MOST, RFA_ENCODING_FLOAT, 0, 2500, STRAYS},
    {"max-float-64", MIXED, 0.05, 700, 3, 8, MOST, RFA_ENCODING_FLOAT, 1, 0, WHOLE_16},
    {"max-ranks", LOOPS, 0.003, 6000, 1, 2, MOST, 0, 0, 3000, TOWARD_ZERO},
    {"max-ten-channels", ENSEMBLE, 0.02, 3000, 10, 2, MOST, 0, 0, 0, 0},
    {"max-dull", ENSEMBLE, 0.02, 12000, 3, 3, MOST, 0, 0, 6000, WHOLE_16},
    {"max-less-dull", AIRY, 0.003, 14000, 3, 2, MOST, 0, 0, 7000, 0},
    {"max-second-run", LOOPS, 0.002, 24000, 1, 2, MOST, 0, 0, 1200, 0},
};
// clang-format on

/* From -1 to 1, and the same for the same arguments. */
static double hiss(uint64_t n, uint64_t channel)
{
    uint64_t state = n * 1024 + channel;
    state = next_random(&state) * (state | 1);
    state ^= state >> 29;
    return next_random(&state) / 2147483648.0 - 1;
}

static double chord(double time, int partials, double decay)
{
    double sum = 0;
    for (int i = 1; i <= partials; i++) {
        sum += sin(time * 0.017 * pow(i, 1.05) + i * i) * exp(-time * decay * i) / sqrt(i) / 2;
    }
    return sum;
}

static double cluster(uint32_t n, double highest)
{
    uint32_t passage = n < 40960 ? 0 : n < 49152 ? 1 : n < 53248 ? 2 : 3;
    double sum = 0;
    for (uint32_t i = 0; i < 100; i++) {
        sum += sin(n * highest * fabs(hiss(i, passage)) + i);
    }
    return sum / 30;
}

static double bell(uint32_t n, uint32_t channel, double lag)
{
    double click = n >= 2100 ? hiss(n, 99) * exp((2100.0 - n) / 30) : 0;
    return chord(n - lag, 60, 1e-5) + click + hiss(n, channel) / 1000;
}

static double loop(uint32_t n, uint32_t length, uint32_t channel)
{
    uint32_t at = (n + 3 * channel) % length;
    return (hiss(at, length) + hiss(at + 1, length)) * exp(-(double)(at % 700) / 150);
}

static double track(uint32_t n, uint32_t channel)
{
    return (hiss(n, channel) + hiss(n + 1, channel)) * (1.2 + sin(n * 0.01 * channel)) / 4;
}

static double blend(uint32_t n, uint32_t channel, double highest)
{
    double sum = 0;
    for (uint32_t i = 0; i < 3; i++) {
        uint32_t length = 1500 + 500 * i;
        double swell = sin(3.14159 * (n % length) / length);
        sum += cluster(n % length + 5000 * i, highest) * swell * swell * hiss(channel, i + 20);
    }
    return sum;
}

static double sample_of(const recipe *r, uint32_t n, uint32_t c)
{
    switch (r->shape) {
    case BELL:
        return bell(n, c, 9.0 * (c % 2) + 300.0 * (c % 3 == 2)) / (1 + 0.3 * c);
    case CLOSE:
    case OPPOSED:
        return bell(n, c, 0) * (r->shape == OPPOSED && c ? -1 : 1);
    case CLUSTER:
        return cluster(n, 3) * (c ? -1 : 1) + hiss(n, c) / 500;
    case DULL:
        return cluster(n + 100 * c, r->channels > 1 ? 2.2 : 1.2) +
               (r->channels > 1 ? hiss(n, c) / 150 : 0);
    case SECOND_LEADS:
        return sin(n * 0.05) + (c ? 0 : hiss(n, c) / 100);
    case NOISE:
        return (hiss(n, c) + hiss(n, c + 8) + hiss(n, c + 16)) / 2;
    case SAWTOOTH:
        return fmod(n / (171.37 + 40 * c), 1) - 0.5;
    case PATTERN:
        return hiss(n % 37, c);
    case PASSAGES:
        return n < 2048 ? -0.25 : n >= 6144 && !c ? 0 : bell(n, 0, 0) * (c && n >= 4096 ? -1 : 1);
    case STEPS:
        return ldexp(round(hiss(n, c) * 5), -(int)(n / 512 * 3 % 8) - 3) / r->level;
    case LOOPS:
    case BROKEN:
        return r->shape == BROKEN && n >= 7168 && n < 9216
                   ? 0
                   : loop(n, 2300, c) + loop(n, 3100, 0) / (3 - c) + hiss(n, c) / 200;
    case ENSEMBLE:
        return blend(n, c, 1.2);
    case AIRY:
        return blend(n, c, 2.2) + hiss(n, c) / 150;
    case MIXED: {
        double mix = 0;
        for (uint32_t i = 1; i < r->channels; i++) {
            mix += track(n, i) / 2;
        }
        return c ? track(n, c) : mix;
    }
    default:
        return c ? 0 : hiss(n, c);
    }
}

static uint64_t float_bits(const recipe *r, uint32_t n, double x)
{
    const double strays[] = {-0.0, NAN, INFINITY, 1e-42, 0, 1e30, -1e-310};
    x = r->style == WHOLE_16     ? rint(x * 32768) / 32768
        : r->style == DIVIDED_16 ? rint(x * 32767) / 32767
                                 : x;
    x = r->style == STRAYS && n % 80 == 79 && n / 80 < COUNT(strays) ? strays[n / 80] : x;
    x = r->style == FADING ? x * exp2(-100 - n / 60.0) : x;
    float single = (float)x;
    uint32_t narrow;
    uint64_t broad;
    memcpy(&narrow, &single, sizeof narrow);
    memcpy(&broad, &x, sizeof broad);
    return r->bytes == 4 ? narrow : broad;
}

static double change_volume(value_style style, uint32_t n, uint32_t channel, double whole)
{
    switch (style) {
    case LOUDER:
        return fmax(fmin(round(whole * 61.37), 32767), -32768);
    case HALF_LOUDER:
        return rint(whole * 1.5);
    case TOWARD_ZERO:
        return trunc(whole * 7.31);
    case FIRST_LOUDER:
        return channel ? whole : round(whole * 3.3);
    case WHOLE_16:
        return rint(whole / 256) * 256;
    case WIDENED:
        return (double)rintf((float)((float)whole * 1024.891F)) +
               (n % 400 == 7 ? (int)(n % 9) - 4 : 0);
    case SOFT:
        return round(whole * 4.6) + (hiss(n, 7) > 0.8 ? 1 + n % 3 : 0);
    case UNEVEN:
        return round(whole * 7.3) + (hiss((uint64_t)(whole + 4096), 5) > 0.6) + (n % 500 == 3);
    case EXPANDED:
        return whole * (3 + fabs(whole));
    default:
        return whole;
    }
}

static uint64_t stored_bits(const recipe *r, uint32_t n, uint32_t channel, double x)
{
    if (r->encoding == RFA_ENCODING_FLOAT) {
        return float_bits(r, n, x);
    }
    if (r->encoding == RFA_ENCODING_ALAW || r->encoding == RFA_ENCODING_ULAW) {
        uint64_t code = (uint64_t)(log2(1 + 255 * fmin(fabs(x), 0.99)) * 16) | (x < 0 ? 0x80 : 0);
        return code ^ (r->encoding == RFA_ENCODING_ALAW ? 0xD5 : 0xFF);
    }
    double full_scale = ldexp(1, 8 * (int)r->bytes - 1);
    return (uint64_t)llrint(change_volume(r->style, n, channel, rint(x * full_scale)) +
                            (r->encoding == RFA_ENCODING_UNSIGNED ? full_scale : 0));
}

static song song_of(const recipe *r)
{
    song made = {.info = format_of(r->encoding, r->bytes, r->channels)};
    made.info.big_endian = r->big_endian;
    for (uint32_t n = 0; n < r->frames; n++) {
        for (uint32_t channel = 0; channel < r->channels; channel++) {
            uint64_t bits = stored_bits(r, n, channel, r->level * sample_of(r, n, channel));
            for (uint32_t byte = 0; byte < r->bytes; byte++) {
                uint32_t place = r->big_endian ? r->bytes - 1 - byte : byte;
                append(&made.pcm, &(uint8_t){(uint8_t)(bits >> 8 * place)}, 1);
            }
        }
    }
    return made;
}

static const char *folder;

/* The CRC covers the source file: head, samples and tail. */
static void add(const char *name, const bytes *stream, const char *result, const song *source)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/%s.rfa", folder, name);
    FILE *file = fopen(path, "wbx");
    if (!file) {
        return;
    }
    CHECK(fwrite(stream->data, 1, stream->size, file) == stream->size && fclose(file) == 0);
    printf("%s.rfa\t%s", name, result);
    if (source) {
        bytes whole = copy_of(&source->head);
        append(&whole, source->pcm.data, source->pcm.size);
        append(&whole, source->tail.data, source->tail.size);
        printf("\t%zu\t%08lx", whole.size, crc32(0, whole.data, (uInt)whole.size));
        free(whole.data);
    }
    printf("\n");
}

static void add_changed(const char *name, const bytes *sound, size_t offset, uint8_t mask,
                        int resealed, const char *result)
{
    bytes stream = copy_of(sound);
    stream.data[offset] ^= mask;
    if (resealed) {
        reseal(&stream);
    }
    add(name, &stream, result, NULL);
    free(stream.data);
}

static void add_with_chunk(const char *name, const bytes *sound, uint8_t type, const char *result,
                           const song *source)
{
    bytes stream = copy_of(sound);
    insert_chunk(&stream, find_chunk(&stream, 'P', 0), type, "later", 5);
    reseal(&stream);
    add(name, &stream, result, source);
    free(stream.data);
}

/* A lone channel, one span, coded, no unused bits, and method 100. */
static void add_unknown_method(const bytes *sound)
{
    uint8_t payload[8 + BITS_SLACK] = {1};
    bit_writer out = bits_writer(payload + 1, 7);
    for (int i = 0; i < 5; i++) {
        rfa_bits_put_number(&out, i < 4 ? 0 : 100);
    }
    bytes stream = copy_of(sound);
    memcpy(stream.data + find_chunk(&stream, 'P', 0).offset + 56, payload, 1 + bits_align(&out));
    reseal(&stream);
    add("bad-method", &stream, "UNSUPPORTED", NULL);
    free(stream.data);
}

static void add_container_cases(void)
{
    song source = small_song(300, 1);
    bytes sound = encode_in_packets(&source, 100);
    located packet = find_chunk(&sound, 'P', 1);
    add("metadata", &sound, "OK", &source);
    add_with_chunk("skippable-chunk", &sound, 'z', "OK", &source);
    add_with_chunk("bad-required-chunk", &sound, 'Z', "UNSUPPORTED", NULL);
    add_changed("bad-magic", &sound, 1, 1, 0, "NOT_RFA");
    add_changed("bad-version", &sound, 4, 0x64, 1, "VERSION");
    add_changed("bad-header", &sound, 6, 1, 0, "DAMAGED");
    add_changed("bad-channel-count", &sound, 17, 0x40, 1, "LIMIT");
    add_changed("bad-body", &sound, packet.offset + 70, 4, 0, "DAMAGED");
    add_changed("bad-sample-crc", &sound, packet.offset + 52, 1, 1, "DAMAGED");
    add_changed("bad-payload-kind", &sound, packet.offset + 56, 0x70, 1, "UNSUPPORTED");
    add_unknown_method(&sound);
    add("bad-truncated", &(bytes){sound.data, packet.offset + 60, 0}, "TRUNCATED", NULL);
    splice(&sound, packet.offset, packet.span, "", 0);
    add("bad-dropped-packet", &sound, "DAMAGED", NULL);
    free(sound.data);
    song_free(&source);
}

int main(int argc, char **argv)
{
    CHECK(argc == 2);
    folder = argv[1];
    for (const recipe *r = recipes; r < recipes + COUNT(recipes); r++) {
        rfa_options options = RFA_INIT(rfa_options);
        song source = song_of(r);
        bytes stream = {0};
        options.level = r->effort;
        options.packet_frames = r->packet_frames;
        CHECK_OK(try_encode(&source, &options, ALL, 1 << 16, &stream));
        add(r->name, &stream, "OK", &source);
        free(stream.data);
        song_free(&source);
    }
    add_container_cases();
    return 0;
}
