/* Between samples in their stored layout and planes of signed integers. */
#ifndef RFA_SAMPLES_H
#define RFA_SAMPLES_H

#include "packet/coder.h"

/* For little-endian signed samples, in mono or stereo streams. `second` is NULL for mono. These
 * take whole multiples of 32 frames, and may touch the frame after them. */
struct sample_kernels {
    void (*split)(const uint8_t *pcm, int bytes, size_t frames, int32_t *first, int32_t *second);
    void (*join)(const int32_t *first, const int32_t *second, int bytes, size_t frames,
                 uint8_t *pcm);
};

extern const sample_kernels rfa_samples_portable, rfa_samples_avx2, rfa_samples_avx512,
    rfa_samples_neon;

/* A channel, or a pair, within a packet. */
typedef struct group {
    int count;
    uint32_t channels[2];
    size_t frames;
} group;

/* No channel's remainder is larger: a float can need all its bits and one more. */
static inline size_t remainder_bound(const rfa_info *info, size_t frames)
{
    return info->bytes_per_sample < 4 ? 0 : frames * info->bytes_per_sample + (frames + 7) / 8;
}

static inline uint64_t load_sample(const uint8_t *at, uint32_t bytes, uint32_t big_endian)
{
    uint64_t value = 0;
    for (uint32_t i = 0; i < bytes; i++) {
        value |= (uint64_t)at[i] << 8 * (big_endian ? bytes - 1 - i : i);
    }
    return value;
}

static inline void store_sample(uint8_t *at, uint32_t bytes, uint32_t big_endian, uint64_t value)
{
    for (uint32_t i = 0; i < bytes; i++) {
        at[i] = (uint8_t)(value >> 8 * (big_endian ? bytes - 1 - i : i));
    }
}

/* Integer and G.711 samples, to and from coder->planes. */
void rfa_load_planes(rfa_packet_coder *coder, const group *g, const uint8_t *pcm);
void rfa_store_planes(rfa_packet_coder *coder, const group *g, uint8_t *pcm);

/* A float channel's plane holds its samples times 2^exponent, cut to integers. The remainder holds
 * what that loses. */
typedef struct float_layout {
    int exponent;
    int precision; /* how many leading mantissa bits may be set; 0 if the integers are exact */
    int strays;    /* whether a zero in the plane can stand for anything but +0 */
    uint64_t gain; /* below 2^FLOAT_GAIN_BITS; if not 0, samples are rounded from integer * gain */
} float_layout;

#define FLOAT_GAIN_BITS 40

/* How many of a group's frames can share an exponent. */
size_t rfa_float_stretch(const rfa_info *info, const group *g, const uint8_t *pcm);

/* In these, pcm points to the channel's first sample. */
float_layout rfa_float_survey(const rfa_info *info, const uint8_t *pcm, size_t frames);
void rfa_float_to_plane(const rfa_info *info, float_layout layout, const uint8_t *pcm,
                        size_t frames, int32_t *plane);
void rfa_float_remainder(const rfa_info *info, float_layout layout, const uint8_t *pcm,
                         size_t frames, bit_writer *remainder);
rfa_status rfa_float_restore(const rfa_info *info, float_layout layout, const int32_t *plane,
                             bit_reader *remainder, size_t frames, uint8_t *pcm);

/* A group with all that its sample format needs. */
void rfa_group_encode(rfa_packet_coder *coder, const group *g, const uint8_t *pcm, bit_writer *out);
rfa_status rfa_group_decode(rfa_packet_coder *coder, const group *g, bit_reader *in, uint8_t *pcm);

/* Fills coder->partners: each channel's partner, or itself. */
void rfa_choose_partners(rfa_packet_coder *coder, const uint8_t *pcm, size_t frames);

#endif
