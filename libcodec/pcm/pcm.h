/* Samples as a stream stores them: interleaved, in either byte order. */
#ifndef RFA_PCM_PCM_H
#define RFA_PCM_PCM_H

#include "vec/scalar.h"

/* For little-endian signed samples, in mono or stereo streams. `second` is NULL for mono. These
 * take whole multiples of 32 frames, and may touch the frame after them. */
typedef struct pcm_kernels {
    void (*split)(const uint8_t *pcm, int bytes, size_t frames, int32_t *first, int32_t *second);
    void (*join)(const int32_t *first, const int32_t *second, int bytes, size_t frames,
                 uint8_t *pcm);
} pcm_kernels;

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

#endif
