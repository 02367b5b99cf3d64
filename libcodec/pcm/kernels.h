/* The common sample layouts, a vector or a word at a time. Only little-endian machines use these.
 */
#ifndef RFA_PCM_KERNELS_H
#define RFA_PCM_KERNELS_H

#include "pcm/pcm.h"

KERNEL_INLINE void split_16(const uint8_t *pcm, int32_t *first, int32_t *second)
{
    part low = part_sar(part_shl(part_load_any(pcm), 16), 16);
    part high = part_sar(part_load_any(pcm), 16);
    part_store(first, second ? low : part_zip(low, high, 0));
    part_store(second ? second : first + PART_LANES, second ? high : part_zip(low, high, 1));
}

KERNEL_INLINE void join_16(part low, part high, uint8_t *pcm)
{
    part_store_any(pcm, part_or(part_and(low, part_set(0xFFFF)), part_shl(high, 16)));
}

KERNEL_INLINE int32_t load_24(const uint8_t *at)
{
    int32_t word;
    memcpy(&word, at, sizeof word);
    return wrap_shl(word, 8) >> 8;
}

static void split_frames(const uint8_t *pcm, int bytes, size_t frames, int32_t *first,
                         int32_t *second)
{
    if (bytes == 2 && second) {
        for (size_t n = 0; n < frames; n += PART_LANES) {
            split_16(pcm + 4 * n, first + n, second + n);
        }
    } else if (bytes == 2) {
        for (size_t n = 0; n < frames; n += 2 * PART_LANES) {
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
static void join_frames(const int32_t *first, const int32_t *second, int bytes, size_t frames,
                        uint8_t *pcm)
{
    if (bytes == 2 && second) {
        for (size_t n = 0; n < frames; n += PART_LANES) {
            join_16(part_load(first + n), part_load(second + n), pcm + 4 * n);
        }
    } else if (bytes == 2) {
        for (size_t n = 0; n < frames; n += 2 * PART_LANES) {
            part a = part_load(first + n);
            part b = part_load(first + n + PART_LANES);
            join_16(part_unzip(a, b, 0), part_unzip(a, b, 1), pcm + 2 * n);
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
        .split = split_frames, .join = join_frames                                                 \
    }

#endif
