/* The common sample layouts, a vector or a word at a time. Only little-endian machines use these.
 */
#ifndef RFA_PCM_KERNELS_H
#define RFA_PCM_KERNELS_H

#include "pcm/pcm.h"

KERNEL_INLINE void split_16(const uint8_t *pcm, int32_t *first, int32_t *second)
{
    vec low = vec_sar(vec_shl(vec_load(pcm), 16), 16);
    vec high = vec_sar(vec_load(pcm), 16);
    vec_store(first, second ? low : vec_zip(low, high, 0));
    vec_store(second ? second : first + LANES, second ? high : vec_zip(low, high, 1));
}

KERNEL_INLINE void join_16(vec low, vec high, uint8_t *pcm)
{
    vec_store(pcm, vec_or(vec_and(low, vec_set(0xFFFF)), vec_shl(high, 16)));
}

KERNEL_INLINE int32_t load_24(const uint8_t *at)
{
    int32_t word;
    memcpy(&word, at, sizeof word);
    return wrap_shl(word, 8) >> 8;
}

static void split(const uint8_t *pcm, int bytes, size_t frames, int32_t *first, int32_t *second)
{
    if (bytes == 2 && second) {
        for (size_t n = 0; n < frames; n += LANES) {
            split_16(pcm + 4 * n, first + n, second + n);
        }
    } else if (bytes == 2) {
        for (size_t n = 0; n < frames; n += 2 * LANES) {
            split_16(pcm + 2 * n, first + n, NULL);
        }
    } else if (second) {
        for (size_t n = 0; n < frames; n++) {
            first[n] = load_24(pcm + 6 * n);
            second[n] = load_24(pcm + 6 * n + 3);
        }
    } else {
        for (size_t n = 0; n < frames; n++) {
            first[n] = load_24(pcm + 3 * n);
        }
    }
}

/* Each 24-bit sample is stored as a word, whose last byte the next one covers. */
static void join(const int32_t *first, const int32_t *second, int bytes, size_t frames,
                 uint8_t *pcm)
{
    if (bytes == 2 && second) {
        for (size_t n = 0; n < frames; n += LANES) {
            join_16(vec_load(first + n), vec_load(second + n), pcm + 4 * n);
        }
    } else if (bytes == 2) {
        for (size_t n = 0; n < frames; n += 2 * LANES) {
            vec a = vec_load(first + n);
            vec b = vec_load(first + n + LANES);
            join_16(vec_unzip(a, b, 0), vec_unzip(a, b, 1), pcm + 2 * n);
        }
    } else if (second) {
        for (size_t n = 0; n < frames; n++) {
            store_le64(pcm + 6 * n,
                       ((uint32_t)first[n] & 0xFFFFFF) | (uint64_t)(uint32_t)second[n] << 24);
        }
    } else {
        for (size_t n = 0; n < frames; n++) {
            memcpy(pcm + 3 * n, first + n, sizeof *first);
        }
    }
}

#define PCM_KERNELS                                                                                \
    {                                                                                              \
        .split = split, .join = join                                                               \
    }

#endif
