/* Stored sample layouts: their names, and exact changes between them. */
#ifndef AUDIOFILE_SAMPLES_H
#define AUDIOFILE_SAMPLES_H

#include "audiofile/bytes.h"
#include "rfa.h"

static inline size_t frame_size(const rfa_info *info)
{
    return (size_t)info->channels * info->bytes_per_sample;
}

static inline uint32_t sample_bits(const rfa_info *info)
{
    return info->bits_per_sample ? info->bits_per_sample : 8 * info->bytes_per_sample;
}

static inline bool is_integer(const rfa_info *info)
{
    return info->encoding == RFA_ENCODING_SIGNED || info->encoding == RFA_ENCODING_UNSIGNED;
}

/* Sets the width in bytes, and the depth if it is less. */
static inline void set_depth(rfa_info *info, uint32_t bytes, uint32_t bits)
{
    info->bytes_per_sample = bytes;
    info->bits_per_sample = bits < 8 * bytes ? bits : 0;
}

/* Names such as s16le, u8, f32be and ulaw. Parsing sets the encoding, width and byte order. */
typedef struct layout_name {
    char text[16];
} layout_name;
layout_name samples_name(const rfa_info *info);
bool samples_parse_name(rfa_info *info, const char *name);

/* Whether the layouts differ at most in byte order and in signed against unsigned. */
bool samples_convertible(const rfa_info *from, const rfa_info *to);

/* Converts whole samples in place between such layouts. */
void samples_convert(uint8_t *bytes, size_t size, const rfa_info *from, const rfa_info *to);

/* Widens little-endian integers in place, with zeros as their new low bytes. */
void samples_widen(uint8_t *bytes, size_t count, size_t from_width, size_t to_width);

/* Keeps count channels of each frame in place, in the given order. Returns the new size. */
size_t samples_pick_channels(uint8_t *bytes, size_t size, const rfa_info *info,
                             const uint16_t *order, uint32_t count);

/* Stores the top bytes of each value << shift, little-endian, step bytes apart. */
void samples_pack(uint8_t *out, size_t step, uint32_t bytes, const int32_t *values, size_t count,
                  uint32_t shift);

/* Loads integer samples as signed values of the given depth. False if that drops set bits. */
bool samples_unpack(int32_t *values, const uint8_t *bytes, size_t count, const rfa_info *info,
                    uint32_t bits);

#endif
