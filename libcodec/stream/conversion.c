#include "stream/conversion.h"

#include "base/bytes.h"
#include "container/header.h"

#include <string.h>

/* Samples go through 32-bit words, this many at a time: two's complement with
 * full scale at 2^31, or the bits of a float. */
enum {
    BATCH = 512,
    ALAW_SILENCE = 0xD5,
    ULAW_SILENCE = 0xFF
};

#define SIGN_BIT 0x80000000U
#define FULL_SCALE 2147483648.0

size_t rfa_sample_size(const rfa_info *info, rfa_sample_type type)
{
    static const uint8_t sizes[] = {[RFA_SAMPLES_INT16] = 2,
                                    [RFA_SAMPLES_INT32] = 4,
                                    [RFA_SAMPLES_FLOAT] = 4,
                                    [RFA_SAMPLES_DOUBLE] = 8};
    return type == RFA_SAMPLES_STORED ? info->bytes_per_sample : sizes[type];
}

static int has_machine_order(const rfa_info *info)
{
    const uint16_t probe = 0x0100;
    return info->big_endian == *(const uint8_t *)&probe;
}

int rfa_samples_are_stored_as(const rfa_info *info, rfa_sample_type type)
{
    rfa_encoding encoding = type >= RFA_SAMPLES_FLOAT ? RFA_ENCODING_FLOAT : RFA_ENCODING_SIGNED;
    return type == RFA_SAMPLES_STORED ||
           (info->encoding == encoding && info->bytes_per_sample == rfa_sample_size(info, type) &&
            has_machine_order(info));
}

/* G.711: a sign, a 3-bit exponent and a 4-bit mantissa, with the even bits inverted. */
static uint32_t expand_alaw(uint8_t code)
{
    uint32_t bits = code ^ 0x55U;
    uint32_t exponent = bits >> 4 & 7;
    uint32_t magnitude = (bits & 15) << 4 | 8;
    if (exponent > 0) {
        magnitude = (magnitude + 256) << (exponent - 1);
    }
    return (bits & 0x80 ? magnitude : 0 - magnitude) << 16;
}

/* The same fields with all bits inverted, and a bias of 132. */
static uint32_t expand_ulaw(uint8_t code)
{
    uint32_t bits = code ^ 0xFFU;
    uint32_t magnitude = ((((bits & 15) << 3) + 132) << (bits >> 4 & 7)) - 132;
    return (bits & 0x80 ? 0 - magnitude : magnitude) << 16;
}

/* Rounds down, as dropping low bits does. NaN becomes silence. */
static uint32_t clip_to_word(double sample)
{
    if (!(sample > -1 && sample < 1)) {
        return sample >= 1 ? SIGN_BIT - 1 : sample <= -1 ? SIGN_BIT : 0;
    }
    double scaled = sample * FULL_SCALE;
    int32_t whole = (int32_t)scaled;
    return (uint32_t)(whole - (whole > scaled));
}

static uint32_t bits_of(float sample)
{
    uint32_t word;
    memcpy(&word, &sample, sizeof word);
    return word;
}

static float float_of(uint32_t word)
{
    float sample;
    memcpy(&sample, &word, sizeof sample);
    return sample;
}

/* A sample of up to 4 bytes, in the top of a word. */
static inline uint32_t load_word(const uint8_t *sample, size_t size, uint32_t big_endian)
{
    uint32_t word = 0;
    for (size_t i = 0; i < size; i++) {
        word |= (uint32_t)sample[i] << 8 * (big_endian ? 3 - i : 4 - size + i);
    }
    return word;
}

/* Inlined with a constant size, so that each layout gets a loop of its own. */
static inline void load_sized(const uint8_t *stored, size_t size, const rfa_info *info,
                              size_t count, uint32_t *words)
{
    uint32_t bias = info->encoding == RFA_ENCODING_UNSIGNED ? SIGN_BIT : 0;
    if (info->big_endian) {
        for (size_t i = 0; i < count; i++) {
            words[i] = load_word(stored + i * size, size, 1) ^ bias;
        }
    } else {
        for (size_t i = 0; i < count; i++) {
            words[i] = load_word(stored + i * size, size, 0) ^ bias;
        }
    }
}

static void load_words(const rfa_info *info, const uint8_t *stored, size_t count, uint32_t *words)
{
    if (info->encoding == RFA_ENCODING_ALAW || info->encoding == RFA_ENCODING_ULAW) {
        for (size_t i = 0; i < count; i++) {
            words[i] = (info->encoding == RFA_ENCODING_ALAW ? expand_alaw : expand_ulaw)(stored[i]);
        }
    } else if (info->bytes_per_sample == 1) {
        load_sized(stored, 1, info, count, words);
    } else if (rfa_samples_are_stored_as(info, RFA_SAMPLES_INT16)) {
        for (size_t i = 0; i < count; i++) {
            uint16_t sample; /* loaded whole, this vectorises far better than by bytes */
            memcpy(&sample, stored + i * sizeof sample, sizeof sample);
            words[i] = (uint32_t)sample << 16;
        }
    } else if (info->bytes_per_sample == 2) {
        load_sized(stored, 2, info, count, words);
    } else if (info->bytes_per_sample == 3) {
        load_sized(stored, 3, info, count, words);
    } else {
        load_sized(stored, 4, info, count, words);
    }
}

static double load_double(const uint8_t *sample, uint32_t big_endian)
{
    uint64_t high = load_word(sample + (big_endian ? 0 : 4), 4, big_endian);
    uint64_t bits = high << 32 | load_word(sample + (big_endian ? 4 : 0), 4, big_endian);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static void load_batch(const rfa_info *info, int as_float, const uint8_t *stored, size_t count,
                       uint32_t *words)
{
    int is_float = info->encoding == RFA_ENCODING_FLOAT;
    if (info->bytes_per_sample == sizeof(double)) {
        for (size_t i = 0; i < count; i++) {
            double sample = load_double(stored + i * sizeof sample, info->big_endian);
            words[i] = as_float ? bits_of((float)sample) : clip_to_word(sample);
        }
        return;
    }
    load_words(info, stored, count, words);
    if (is_float && !as_float) {
        for (size_t i = 0; i < count; i++) {
            words[i] = clip_to_word(float_of(words[i]));
        }
    } else if (as_float && !is_float) {
        for (size_t i = 0; i < count; i++) {
            words[i] = bits_of((float)(int32_t)words[i] * (float)(1 / FULL_SCALE));
        }
    }
}

static void put_double(uint8_t *converted, size_t index, double sample)
{
    memcpy(converted + index * sizeof sample, &sample, sizeof sample);
}

static void convert_to_doubles(const rfa_info *info, const uint8_t *stored, size_t count,
                               uint8_t *converted)
{
    if (info->bytes_per_sample == sizeof(double)) {
        for (size_t i = 0; i < count; i++) {
            put_double(converted, i, load_double(stored + i * sizeof(double), info->big_endian));
        }
        return;
    }
    uint32_t words[BATCH];
    load_words(info, stored, count, words);
    if (info->encoding == RFA_ENCODING_FLOAT) {
        for (size_t i = 0; i < count; i++) {
            put_double(converted, i, float_of(words[i]));
        }
    } else {
        for (size_t i = 0; i < count; i++) {
            put_double(converted, i, (int32_t)words[i] * (1 / FULL_SCALE));
        }
    }
}

static void convert_to_words(const rfa_info *info, rfa_sample_type type, const uint8_t *stored,
                             size_t count, uint8_t *converted)
{
    uint32_t words[BATCH];
    load_batch(info, type == RFA_SAMPLES_FLOAT, stored, count, words);
    if (type != RFA_SAMPLES_INT16) {
        memcpy(converted, words, count * sizeof *words);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        uint16_t top = (uint16_t)(words[i] >> 16);
        memcpy(converted + i * sizeof top, &top, sizeof top);
    }
}

void rfa_samples_convert(const rfa_info *info, rfa_sample_type type, const uint8_t *stored,
                         size_t count, uint8_t *converted)
{
    if (rfa_samples_are_stored_as(info, type)) {
        memcpy(converted, stored, count * info->bytes_per_sample);
        return;
    }
    for (size_t done = 0; done < count; done += BATCH) {
        size_t batch = rfa_at_most(BATCH, count - done);
        const uint8_t *from = stored + done * info->bytes_per_sample;
        uint8_t *to = converted + done * rfa_sample_size(info, type);
        if (type == RFA_SAMPLES_DOUBLE) {
            convert_to_doubles(info, from, batch, to);
        } else {
            convert_to_words(info, type, from, batch, to);
        }
    }
}

void rfa_samples_silence(const rfa_info *info, uint8_t *stored, size_t frames)
{
    size_t size = frames * rfa_frame_size(info);
    int fill = info->encoding == RFA_ENCODING_ALAW   ? ALAW_SILENCE
               : info->encoding == RFA_ENCODING_ULAW ? ULAW_SILENCE
                                                     : 0;
    memset(stored, fill, size);
    if (info->encoding == RFA_ENCODING_UNSIGNED) {
        size_t top = info->big_endian ? 0 : info->bytes_per_sample - 1;
        for (size_t at = top; at < size; at += info->bytes_per_sample) {
            stored[at] = 0x80;
        }
    }
}
