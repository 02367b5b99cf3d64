/* The AVX2 back end: two registers of eight lanes. */
#ifndef RFA_VEC_AVX2_H
#define RFA_VEC_AVX2_H

#include "vec/vec.h"

#include <immintrin.h>
#include <string.h>

#define PART_LANES 8
#define OP(name) _mm256_##name
#define WHOLE(name) _mm256_##name##_si256
#define AS_FLOATS _mm256_castsi256_ps

typedef __m256i part;

// clang-format off
VEC_INLINE part set_int64(int64_t value) { return _mm256_set1_epi64x(value); }
VEC_INLINE part permute(part a, part index) { return _mm256_permutevar8x32_epi32(a, index); }
VEC_INLINE part merge_even_odd(part a, part b) { return _mm256_blend_epi32(a, b, 0xAA); }
VEC_INLINE part merge_low_words(part a, part b) { return merge_even_odd(a, _mm256_shuffle_epi32(b, 0xA0)); }
// clang-format on

/* A bit cleared sixteen places below the top stops the carry of any rounding mode. */
VEC_INLINE part normalise(part a)
{
    return _mm256_castps_si256(
        _mm256_cvtepi32_ps(_mm256_andnot_si256(_mm256_srli_epi32(a, 16), a)));
}

VEC_INLINE part merge_halves(part low, part high)
{
    return _mm256_blend_epi16(low, high, 0xAA);
}

#include "vec/x86.h"

VEC_INLINE part part_load_bytes(const uint8_t *from)
{
    return _mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)from));
}

VEC_INLINE part part_reverse(part a)
{
    return permute(a, _mm256_setr_epi32(7, 6, 5, 4, 3, 2, 1, 0));
}

VEC_INLINE part part_unzip(part a, part b, int parity)
{
    __m256 picked = parity ? _mm256_shuffle_ps(AS_FLOATS(a), AS_FLOATS(b), 0xDD)
                           : _mm256_shuffle_ps(AS_FLOATS(a), AS_FLOATS(b), 0x88);
    return _mm256_permute4x64_epi64(_mm256_castps_si256(picked), 0xD8);
}

VEC_INLINE part part_zip(part a, part b, int half)
{
    part low = _mm256_unpacklo_epi32(a, b);
    part high = _mm256_unpackhi_epi32(a, b);
    return half ? _mm256_permute2x128_si256(low, high, 0x31)
                : _mm256_permute2x128_si256(low, high, 0x20);
}

VEC_INLINE part part_running_sums(part a)
{
    a = part_add(a, _mm256_slli_si256(a, 4));
    a = part_add(a, _mm256_slli_si256(a, 8));
    part four = _mm256_shuffle_epi32(a, 0xFF);
    return part_add(a, _mm256_permute2x128_si256(four, four, 0x08));
}

VEC_INLINE uint32_t part_sum(part a)
{
    return (uint32_t)_mm256_extract_epi32(part_running_sums(a), 7);
}

VEC_INLINE int part_any_above(part a, int32_t limit)
{
    return _mm256_movemask_epi8(_mm256_cmpgt_epi32(a, part_set(limit))) != 0;
}

/* The loads pair row i with row i + 4, which saves a round of shuffles. */
VEC_INLINE void part_load_columns(part out[PART_LANES], const int32_t *rows, size_t stride)
{
    UNROLLED for (size_t column = 0; column < 8; column += 4)
    {
        part a[4];
        UNROLLED for (size_t i = 0; i < 4; i++)
        {
            const int32_t *row = rows + i * stride + column;
            a[i] = _mm256_loadu2_m128i((const void *)(row + 4 * stride), (const void *)row);
        }
        transpose_fours(out + column, a);
    }
}

#include "vec/lanes.h"

VEC_INLINE int vec_rank(const uint16_t *values, int32_t value)
{
    part wanted = _mm256_set1_epi16((int16_t)value);
    int rank = 64;
    UNROLLED for (int i = 0; i < 64; i += 32)
    {
        part low = _mm256_cmpgt_epi16(_mm256_loadu_si256((const void *)(values + i)), wanted);
        part high = _mm256_cmpgt_epi16(_mm256_loadu_si256((const void *)(values + i + 16)), wanted);
        rank -= __builtin_popcount((uint32_t)_mm256_movemask_epi8(_mm256_packs_epi16(low, high)));
    }
    return rank;
}

/* Both halves share one prefix sum, in the low and high sixteen bits of each lane. */
VEC_INLINE vec vec_read_fields(const uint8_t *window, uint32_t offset, vec widths, uint32_t *total)
{
    part both = part_or(widths.p[0], part_shl(widths.p[1], 16));
    part ends = part_running_sums(both);
    uint32_t totals = (uint32_t)_mm256_extract_epi32(ends, 7);
    uint32_t middle = offset + (totals & 0xFFFF);
    *total = (totals & 0xFFFF) + (totals >> 16);
    part starts = part_sub(ends, both);
    part first = part_add(part_and(starts, part_set(0xFFFF)), part_set((int32_t)offset));
    part second = part_add(part_shr(starts, 16), part_set((int32_t)(middle % 8)));
    return (vec){{extract_fields(_mm256_loadu_si256((const void *)window), first, widths.p[0]),
                  extract_fields(_mm256_loadu_si256((const void *)(window + middle / 8)), second,
                                 widths.p[1])}};
}

#endif
