/* The AVX-512 back end: one register holds all lanes. */
#ifndef RFA_VEC_AVX512_H
#define RFA_VEC_AVX512_H

#include "vec/vec.h"

#include <immintrin.h>
#include <string.h>

#define PART_LANES 16
#define OP(name) _mm512_##name
#define WHOLE(name) _mm512_##name##_si512
#define AS_FLOATS _mm512_castsi512_ps

typedef __m512i part;

// clang-format off
VEC_INLINE part set_int64(int64_t value) { return _mm512_set1_epi64(value); }
VEC_INLINE part permute(part a, part index) { return _mm512_permutexvar_epi32(index, a); }
VEC_INLINE part merge_even_odd(part a, part b) { return _mm512_mask_blend_epi32(0xAAAA, a, b); }
VEC_INLINE part merge_low_words(part a, part b) { return _mm512_mask_shuffle_epi32(a, 0xAAAA, b, 0xA0); }
// clang-format on

VEC_INLINE part normalise(part a)
{
    return _mm512_castps_si512(_mm512_cvt_roundepi32_ps(a, _MM_FROUND_TO_ZERO | _MM_FROUND_NO_EXC));
}

VEC_INLINE part merge_halves(part low, part high)
{
    return _mm512_mask_blend_epi16(0xAAAAAAAA, low, high);
}

#include "vec/x86.h"

VEC_INLINE part part_load_bytes(const uint8_t *from)
{
    return _mm512_cvtepu8_epi32(_mm_loadu_si128((const void *)from));
}

VEC_INLINE part part_reverse(part a)
{
    return permute(a, _mm512_setr_epi32(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0));
}

VEC_INLINE part part_unzip(part a, part b, int parity)
{
    part index = _mm512_setr_epi32(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
    return _mm512_permutex2var_epi32(a, part_add(index, part_set(parity)), b);
}

VEC_INLINE part part_zip(part a, part b, int half)
{
    part index = _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    return _mm512_permutex2var_epi32(a, part_add(index, part_set(8 * half)), b);
}

VEC_INLINE part part_running_sums(part a)
{
    part zero = part_set(0);
    a = part_add(a, _mm512_slli_epi64(a, 32));
    a = part_add(a, _mm512_maskz_shuffle_epi32(0xCCCC, a, 0x55));
    part four = _mm512_shuffle_epi32(a, 0xFF);
    return part_add(
        part_add(a, _mm512_alignr_epi32(four, zero, 12)),
        part_add(_mm512_alignr_epi32(four, zero, 8), _mm512_alignr_epi32(four, zero, 4)));
}

VEC_INLINE uint32_t part_sum(part a)
{
    return (uint32_t)_mm_extract_epi32(_mm512_extracti32x4_epi32(part_running_sums(a), 3), 3);
}

VEC_INLINE int part_any_above(part a, int32_t limit)
{
    return _mm512_cmpgt_epi32_mask(a, part_set(limit)) != 0;
}

/* Eight columns at a time. The loads pair row i with row i + 4, which saves a round of shuffles. */
VEC_INLINE void part_load_columns(part out[PART_LANES], const int32_t *rows, size_t stride)
{
    UNROLLED for (size_t column = 0; column < 16; column += 8)
    {
        part a[8];
        UNROLLED for (size_t i = 0; i < 8; i++)
        {
            const int32_t *row = rows + (i + (i & 4)) * stride + column;
            a[i] = _mm512_inserti64x4(_mm512_castsi256_si512(_mm256_loadu_si256((const void *)row)),
                                      _mm256_loadu_si256((const void *)(row + 4 * stride)), 1);
        }
        transpose_fours(a, a);
        transpose_fours(a + 4, a + 4);
        UNROLLED for (size_t i = 0; i < 4; i++)
        {
            out[column + i] = _mm512_shuffle_i32x4(a[i], a[i + 4], 0x88);
            out[column + i + 4] = _mm512_shuffle_i32x4(a[i], a[i + 4], 0xDD);
        }
    }
}

#include "vec/lanes.h"

VEC_INLINE int vec_rank(const uint16_t *values, int32_t value)
{
    part wanted = _mm512_set1_epi16((int16_t)value);
    return __builtin_popcount(_mm512_cmple_epi16_mask(_mm512_loadu_si512(values), wanted)) +
           __builtin_popcount(_mm512_cmple_epi16_mask(_mm512_loadu_si512(values + 32), wanted));
}

VEC_INLINE vec vec_read_fields(const uint8_t *window, uint32_t offset, vec widths, uint32_t *total)
{
    part ends = part_running_sums(widths.p[0]);
    *total = part_sum(widths.p[0]);
    part starts = part_add(ends, part_sub(part_set((int32_t)offset), widths.p[0]));
    return (vec){{extract_fields(_mm512_loadu_si512(window), starts, widths.p[0])}};
}

#endif
