/* Random bytes alone would be stored verbatim. These shapes reach the other methods. */
#include "fuzz/rfa_fuzz.h"

#define LOOP_FRAMES 2600

/* value has its full scale at 2^31. */
static void store(const rfa_info *info, uint8_t *sample, int32_t value)
{
    size_t width = info->bytes_per_sample;
    uint64_t bits = (uint64_t)(uint32_t)value << 32;
    if (info->encoding == RFA_ENCODING_UNSIGNED) {
        bits ^= (uint64_t)1 << 63;
    } else if (info->encoding == RFA_ENCODING_FLOAT) {
        double wide = value / 2147483648.0;
        float narrow = (float)wide;
        uint32_t word;
        memcpy(&word, &narrow, sizeof word);
        memcpy(&bits, &wide, sizeof bits);
        bits = width == sizeof word ? (uint64_t)word << 32 : bits;
    }
    for (size_t byte = 0; byte < width; byte++) {
        sample[info->big_endian ? byte : width - 1 - byte] = (uint8_t)(bits >> (56 - 8 * byte));
    }
}

static int32_t shaped(const rfa_info *info, unsigned shape, int64_t tone, uint8_t dither)
{
    int64_t lowest_bit = ((int64_t)1 << 32) >> 8 * rfa_at_most(info->bytes_per_sample, 4);
    int64_t value = shape == SHAPE_DUAL_MONO ? tone
                    : shape == SHAPE_COARSE  ? (tone + dither * 8192) / (1 << 19) * (1 << 19)
                    : shape == SHAPE_LOUDER
                        ? (tone / (1 << 24) + dither % 16) * (lowest_bit * 37) / 10
                    : shape == SHAPE_QUIET ? (tone / (1 << 25) + dither % 2) * lowest_bit
                                           : tone + dither * 4097;
    return (int32_t)(value > INT32_MAX ? INT32_MAX : value < INT32_MIN ? INT32_MIN : value);
}

uint8_t *shaped_signal(const rfa_info *info, size_t frames, unsigned shape, const uint8_t *source,
                       size_t size)
{
    size_t width = info->bytes_per_sample, next = 0;
    uint8_t *pcm = check_alloc(frames * info->channels * width);
    if (shape == SHAPE_RAW) {
        for (size_t i = 0; i < frames * info->channels * width; i++) {
            pcm[i] = source[i % size];
        }
        return pcm;
    }
    int64_t tone = 0, previous = 0;
    for (size_t i = 0; i < frames * info->channels; i++) {
        if (i % info->channels == 0) {
            if (shape == SHAPE_LOOP && i / info->channels % LOOP_FRAMES == 0) {
                tone = previous = 0;
                next = 0;
            }
            /* Poles at radius 0.998 and about a twenty-fifth of the rate. */
            int64_t excitation = (source[next++ % size] - 128) * 65536;
            int64_t following = (tone * 495 - previous * 255) / 256 + excitation;
            previous = tone;
            tone = following;
        }
        store(info, pcm + i * width, shaped(info, shape, tone, source[next++ % size]));
    }
    return pcm;
}
