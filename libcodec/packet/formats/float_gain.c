/* Finds the gain of floats that were integers before a change of volume. */
#include "packet/formats/float_parts.h"

/* How many steps of a gain the least sample may be. */
#define MOST_STEPS 32

/* 2^78 / gain, for a gain of FLOAT_GAIN_BITS bits. */
static uint64_t inverse_of(uint64_t gain)
{
    const uint64_t top = (uint64_t)1 << 62;
    return (top / gain << 16) + (top % gain << 16) / gain;
}

/* A few samples may be strays, but each leaves a hole in the plane. */
static int too_many(size_t misses, size_t seen)
{
    return misses > 2 + seen / 256;
}

static int try_gain(const rfa_info *info, const uint8_t *pcm, size_t frames, float_layout trial,
                    float_layout *layout)
{
    const float_format format = format_of(info);
    size_t misses = 0;
    trial.inverse = inverse_of(trial.gain);
    for (size_t n = 0; n < frames; n++) {
        float_parts x = take_apart(info, format, pcm + n * rfa_frame_size(info));
        if (x.bits && !exact_size(format, x, &trial)) {
            trial.strays = 1;
            misses += x.mantissa != 0;
            if (too_many(misses, n) || misses > frames / 256) {
                return 0;
            }
        }
    }
    *layout = trial;
    return 1;
}

/* Tries the gain under which `least` is this many steps. Each sample narrows the range of gains
 * that round to it. */
static int try_steps(const rfa_info *info, const uint8_t *pcm, size_t frames, float_parts least,
                     uint32_t steps, float_layout *layout)
{
    const float_format format = format_of(info);
    const int up = FLOAT_GAIN_BITS - bit_length((least.mantissa << 16) / steps) + 16;
    float_layout trial = {.exponent = 23 - least.exponent + up,
                          .gain = (least.mantissa << up) / steps};
    uint64_t range[2] = {trial.gain - (1 << 17), trial.gain + (1 << 17)};
    size_t misses = 0;
    trial.inverse = inverse_of(trial.gain);
    for (size_t n = 0; n < frames; n++) {
        float_parts x = take_apart(info, format, pcm + n * rfa_frame_size(info));
        const uint32_t size = undo_gain(x, &trial);
        const int shift = size ? min_int(x.exponent - 24 + trial.exponent, 39) : 0;
        const uint64_t low = (2 * x.mantissa - 1) << shift;
        const uint64_t high = (2 * x.mantissa + 1) << shift;
        if (size && low <= range[1] * size && high >= range[0] * size) {
            range[0] = low > range[0] * size ? (low + size - 1) / size : range[0];
            range[1] = high < range[1] * size ? high / size : range[1];
        } else if (x.mantissa && too_many(++misses, n)) {
            return 0;
        }
    }
    /* Products of a gain that is itself a float can be exact ties, which only that gain meets. */
    const uint64_t single = range[1] >> 16 << 16;
    trial.gain = single >= range[0] ? single : (range[0] + range[1]) / 2;
    return bit_length(trial.gain) == FLOAT_GAIN_BITS && try_gain(info, pcm, frames, trial, layout);
}

/* Some converters divide by 32767 or 8388607, or multiply by the rounded reciprocal. Any other
 * change of volume shows in the least sample, which is a few steps at most. */
void rfa_find_float_gain(const rfa_info *info, const uint8_t *pcm, size_t frames, float_parts least,
                         float_layout *layout)
{
    static const float_layout usual[] = {{.exponent = 54, .gain = 0x8001000201},
                                         {.exponent = 54, .gain = 0x8001000000},
                                         {.exponent = 62, .gain = 0x8000010001},
                                         {.exponent = 62, .gain = 0x8000010000}};
    int found = 0;
    for (size_t i = 0; !found && i < sizeof usual / sizeof *usual; i++) {
        found = try_gain(info, pcm, frames, usual[i], layout);
    }
    for (uint32_t steps = 1; !found && steps <= MOST_STEPS; steps++) {
        found = try_steps(info, pcm, frames, least, steps, layout);
    }
}
