#include "packet/formats/float_bits.h"

/* The loudest sample's integer has this many bits. */
#define PLANE_BITS 24

/* Audio this many bits below the loudest has too few left to predict, and needs its own exponent.
 */
#define STRETCH_RANGE 12
#define SHORTEST_STRETCH (2 * CHUNK)

typedef struct float_format {
    int fraction_bits; /* stored, without the leading one */
    int top_field;     /* the exponent field of infinities and NaNs */
} float_format;

/* A number is mantissa * 2^(exponent - fraction_bits), with its leading one at fraction_bits.
 * Zeros, infinities and NaNs have a mantissa of 0. */
typedef struct float_parts {
    uint64_t bits, mantissa;
    int exponent, negative;
} float_parts;

static float_format format_of(const rfa_info *info)
{
    return info->bytes_per_sample == 4 ? (float_format){23, 255} : (float_format){52, 2047};
}

static inline float_parts take_apart(const rfa_info *info, float_format format, const uint8_t *at)
{
    uint64_t bits = info->bytes_per_sample == 4
                        ? (info->big_endian ? load_sample(at, 4, 1) : load_sample(at, 4, 0))
                    : info->big_endian ? load_sample(at, 8, 1)
                                       : load_le64(at);
    int field = (int)(bits >> format.fraction_bits) & format.top_field;
    uint64_t fraction = low_bits(bits, format.fraction_bits);
    float_parts x = {bits, fraction | (uint64_t)1 << format.fraction_bits,
                     field - format.top_field / 2, (int)(bits >> (8 * info->bytes_per_sample - 1))};
    if (field == 0) {
        int lacking = format.fraction_bits + 1 - bit_length(fraction);
        x.mantissa = fraction << lacking;
        x.exponent += 1 - lacking;
    } else if (field == format.top_field) {
        x.mantissa = 0;
    }
    return x;
}

/* The exponent field, with subnormal numbers counted as the lowest normal ones; 0 with no mantissa.
 */
static int level_of(float_format format, float_parts x)
{
    return x.mantissa ? max_int(x.exponent + format.top_field / 2, 1) : 0;
}

/* How many of the mantissa's bits the integer takes; 0 if it is too small or too large for one. */
static int bits_in_plane(float_parts x, float_layout layout)
{
    int length = x.exponent + layout.exponent + 1;
    return x.mantissa && length > 0 && length <= PLANE_BITS ? length : 0;
}

/* size * gain / 2^exponent, rounded to the nearest and to even, without its sign. 0 if that is out
 * of range. size has 1 to PLANE_BITS bits. */
static inline uint64_t put_together(float_format format, float_layout layout, uint64_t size,
                                    bit_reader *remainder)
{
    uint64_t mantissa = layout.gain ? size * layout.gain : size;
    int length = bit_length(mantissa);
    int field = length - 1 - layout.exponent + format.top_field / 2;
    if (field < 1 - format.fraction_bits || field >= format.top_field) {
        return 0;
    }
    if (length < layout.precision) {
        mantissa = mantissa << (layout.precision - length) |
                   bits_get(remainder, layout.precision - length);
        length = layout.precision;
    }
    int excess = length - format.fraction_bits - 1 + max_int(1 - field, 0);
    if (excess > 0) {
        uint64_t half = (uint64_t)1 << (excess - 1);
        uint64_t kept = mantissa >> excess;
        mantissa = kept + (low_bits(mantissa, excess) + (kept & 1) > half);
    } else {
        mantissa <<= -excess;
    }
    /* The leading one, and any carry out of it, add to the exponent field. */
    return ((uint64_t)max_int(field - 1, 0) << format.fraction_bits) + mantissa;
}

/* The integer that a gain of about 1 / (2^bits - 1) turns into x, if there is one. */
static uint32_t undo_gain(float_parts x, int bits)
{
    int shift = 23 - x.exponent;
    return !x.mantissa || shift < 23 || shift > 50
               ? 0
               : (uint32_t)(((x.mantissa * low_bits(UINT64_MAX, bits) >> (shift - 1)) + 1) >> 1);
}

/* A gain's exponent is FLOAT_GAIN_BITS - 1 + the bits of the full scale that it stands for. */
static int scale_bits(float_layout layout)
{
    return layout.exponent - FLOAT_GAIN_BITS + 1;
}

/* Some converters divide by 32767 or 8388607, or multiply by the rounded reciprocal. */
static void find_gain(const rfa_info *info, const uint8_t *pcm, size_t frames, float_layout *layout)
{
    static const float_layout candidates[] = {{.exponent = 54, .gain = 0x8001000201},
                                              {.exponent = 54, .gain = 0x8001000000},
                                              {.exponent = 62, .gain = 0x8000010001},
                                              {.exponent = 62, .gain = 0x8000010000}};
    const float_format format = format_of(info);
    for (size_t i = 0; info->bytes_per_sample == 4 && i < sizeof candidates / sizeof *candidates;
         i++) {
        float_layout trial = candidates[i];
        size_t n = 0;
        for (; n < frames; n++) {
            float_parts x = take_apart(info, format, pcm + n * rfa_frame_size(info));
            uint32_t size = undo_gain(x, scale_bits(trial));
            if (size >> PLANE_BITS ||
                low_bits(x.bits, 31) != (size ? put_together(format, trial, size, NULL) : 0)) {
                break;
            }
            trial.strays |= !size && x.bits;
        }
        if (n == frames) {
            *layout = trial;
            return;
        }
    }
}

/* The top exponent, leaving out a few wild samples far above the rest. */
static int common_exponent(const rfa_info *info, const uint8_t *pcm, size_t frames)
{
    const float_format format = format_of(info);
    uint32_t counts[2048];
    memset(counts, 0, ((size_t)format.top_field + 1) * sizeof *counts);
    for (size_t n = 0; n < frames; n++) {
        counts[level_of(format, take_apart(info, format, pcm + n * rfa_frame_size(info)))]++;
    }
    int bulk = format.top_field - 1;
    for (size_t above = counts[bulk]; bulk > 1 && above <= (frames - counts[0]) / 256;
         above += counts[bulk]) {
        bulk--;
    }
    int top = min_int(bulk + 8, format.top_field - 1);
    while (top > bulk && !counts[top]) {
        top--;
    }
    return counts[top] ? top - format.top_field / 2 : 0;
}

size_t rfa_float_stretch(const rfa_info *info, const group *g, const uint8_t *pcm)
{
    const float_format format = format_of(info);
    int lowest = format.top_field;
    int highest = 0;
    for (size_t start = 0; start < g->frames; start += CHUNK) {
        int level = 0;
        /* Every eighth frame tells the level well enough. */
        for (size_t n = start; n < min_size(start + CHUNK, g->frames); n += 8) {
            for (int i = 0; i < g->count; i++) {
                const uint8_t *at =
                    pcm + n * rfa_frame_size(info) + g->channels[i] * info->bytes_per_sample;
                level = max_int(level, level_of(format, take_apart(info, format, at)));
            }
        }
        lowest = level ? min_int(lowest, level) : lowest;
        highest = max_int(highest, level);
        if (highest - lowest > STRETCH_RANGE && start >= SHORTEST_STRETCH) {
            return start;
        }
    }
    return g->frames;
}

float_layout rfa_float_survey(const rfa_info *info, const uint8_t *pcm, size_t frames)
{
    const float_format format = format_of(info);
    float_layout layout = {.exponent = PLANE_BITS - 1 - common_exponent(info, pcm, frames)};
    uint64_t used = 0;
    uint64_t lost = 0;
    for (size_t n = 0; n < frames; n++) {
        float_parts x = take_apart(info, format, pcm + n * rfa_frame_size(info));
        int length = bits_in_plane(x, layout);
        layout.strays |= !length && x.bits;
        used |= length ? x.mantissa : 0;
        lost |= length ? low_bits(x.mantissa, format.fraction_bits + 1 - length) : 0;
    }
    layout.precision = lost ? format.fraction_bits + 1 - trailing_zeros(used) : 0;
    if (lost) {
        find_gain(info, pcm, frames, &layout);
    }
    return layout;
}

void rfa_float_to_plane(const rfa_info *info, float_layout layout, const uint8_t *pcm,
                        size_t frames, int32_t *plane)
{
    const float_format format = format_of(info);
    for (size_t n = 0; n < frames; n++) {
        float_parts x = take_apart(info, format, pcm + n * rfa_frame_size(info));
        int32_t size =
            (int32_t)(layout.gain
                          ? undo_gain(x, scale_bits(layout))
                          : x.mantissa >> (format.fraction_bits + 1 - bits_in_plane(x, layout)));
        plane[n] = x.negative ? -size : size;
    }
}

void rfa_float_remainder(const rfa_info *info, float_layout layout, const uint8_t *pcm,
                         size_t frames, bit_writer *remainder)
{
    const float_format format = format_of(info);
    for (size_t n = 0; n < frames; n++) {
        float_parts x = take_apart(info, format, pcm + n * rfa_frame_size(info));
        int length = layout.gain ? x.mantissa != 0 : bits_in_plane(x, layout);
        if (length && length < layout.precision) {
            int count = layout.precision - length;
            bits_put(remainder,
                     low_bits(x.mantissa >> (format.fraction_bits + 1 - layout.precision), count),
                     count);
        } else if (!length && layout.strays) {
            bits_put(remainder, x.bits != 0, 1);
            for (uint32_t word = 0; x.bits && word < info->bytes_per_sample / 4; word++) {
                bits_put(remainder, (uint32_t)(x.bits >> 32 * word), 32);
            }
        }
    }
}

static uint64_t read_stray(const rfa_info *info, bit_reader *remainder)
{
    uint64_t bits = 0;
    if (bits_get(remainder, 1)) {
        for (uint32_t word = 0; word < info->bytes_per_sample / 4; word++) {
            bits |= bits_get(remainder, 32) << 32 * word;
        }
    }
    return bits;
}

rfa_status rfa_float_restore(const rfa_info *info, float_layout layout, const int32_t *plane,
                             bit_reader *remainder, size_t frames, uint8_t *pcm)
{
    const float_format format = format_of(info);
    const uint32_t bytes = info->bytes_per_sample;
    if (layout.precision > format.fraction_bits + 1) {
        return RFA_ERROR_DAMAGED;
    }
    for (size_t n = 0; n < frames; n++) {
        uint32_t size = magnitude32(plane[n]);
        uint64_t bits = 0;
        if (size) {
            bits = size >> PLANE_BITS ? 0 : put_together(format, layout, size, remainder);
            if (!bits) {
                return RFA_ERROR_DAMAGED;
            }
            bits |= (uint64_t)(plane[n] < 0) << (bytes == 4 ? 31 : 63);
        } else if (layout.strays) {
            bits = read_stray(info, remainder);
        }
        if (bytes == 4 && !info->big_endian) {
            store_sample(pcm + n * rfa_frame_size(info), 4, 0, bits);
        } else {
            store_sample(pcm + n * rfa_frame_size(info), bytes, info->big_endian, bits);
        }
    }
    return read_status(remainder, bits_finished(remainder));
}
