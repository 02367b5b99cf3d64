#include "packet/formats/float_bits.h"

#include "packet/formats/float_parts.h"

/* Audio this many bits below the loudest has too few left to predict, and needs its own exponent.
 */
#define STRETCH_RANGE 12
#define SHORTEST_STRETCH (2 * CHUNK)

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
    uint64_t least = UINT64_MAX;
    size_t least_at = 0;
    for (size_t n = 0; n < frames; n++) {
        float_parts x = take_apart(info, format, pcm + n * rfa_frame_size(info));
        int length = bits_in_plane(x, layout);
        layout.strays |= !length && x.bits;
        least_at = length && low_bits(x.bits, 31) < least ? n : least_at;
        least = least_at == n && length ? low_bits(x.bits, 31) : least;
        used |= length ? x.mantissa : 0;
        lost |= length ? low_bits(x.mantissa, format.fraction_bits + 1 - length) : 0;
    }
    layout.precision = lost ? format.fraction_bits + 1 - trailing_zeros(used) : 0;
    if (lost && info->bytes_per_sample == 4) {
        rfa_find_float_gain(info, pcm, frames,
                            take_apart(info, format, pcm + least_at * rfa_frame_size(info)),
                            &layout);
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
                          ? (layout.strays ? exact_size(format, x, &layout) : undo_gain(x, &layout))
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
        int length = layout.gain ? exact_size(format, x, &layout) != 0 : bits_in_plane(x, layout);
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
