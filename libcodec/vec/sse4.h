/* The SSE4.1 back end: four registers of four lanes. */
#ifndef RFA_VEC_SSE4_H
#define RFA_VEC_SSE4_H

#include "vec/vec.h"

#include <smmintrin.h>
#include <string.h>

#define PART_LANES 4
#define OP(name) _mm_##name
#define WHOLE(name) _mm_##name##_si128
#define AS_FLOATS _mm_castsi128_ps

typedef __m128i part;

// clang-format off
VEC_INLINE part set_int64(int64_t value) { return _mm_set1_epi64x(value); }
VEC_INLINE part merge_even_odd(part a, part b) { return _mm_blend_epi16(a, b, 0xCC); }
VEC_INLINE part merge_halves(part low, part high) { return _mm_blend_epi16(low, high, 0xAA); }
VEC_INLINE part part_pick_bytes(part a, part places) { return _mm_shuffle_epi8(a, places); }
VEC_INLINE part part_reverse(part a) { return _mm_shuffle_epi32(a, 0x1B); }
VEC_INLINE uint32_t part_last(part a) { return (uint32_t)_mm_extract_epi32(a, 3); }
VEC_INLINE part part_spread_last(part a) { return _mm_shuffle_epi32(a, 0xFF); }
// clang-format on

/* A bit cleared sixteen places below the top stops the carry of any rounding mode. */
VEC_INLINE part normalise(part a)
{
    return _mm_castps_si128(_mm_cvtepi32_ps(_mm_andnot_si128(_mm_srli_epi32(a, 16), a)));
}

#include "vec/x86.h"

VEC_INLINE part part_load_bytes(const uint8_t *from)
{
    int32_t four;
    memcpy(&four, from, sizeof four);
    return _mm_cvtepu8_epi32(_mm_cvtsi32_si128(four));
}

/* -2^counts, from the float that has this exponent. Unlike +2^31, each of these is an int32. */
VEC_INLINE part negative_powers(part counts)
{
    return _mm_cvttps_epi32(AS_FLOATS(part_add(part_shl(counts, 23), part_set(-0x40800000))));
}

/* There is no shift by a count for each lane, so these multiply. */
VEC_INLINE part part_shl_each(part a, part counts)
{
    return part_mul(part_sub(part_set(0), a), negative_powers(counts));
}

VEC_INLINE part part_shr_each(part a, part counts)
{
    part powers = part_abs(negative_powers(part_xor(counts, part_set(31))));
    return wide_part_narrow(
        (wide_part){_mm_mul_epu32(a, powers), _mm_mul_epu32(odd_to_even(a), odd_to_even(powers))},
        31);
}

VEC_INLINE part part_sar_each(part a, part counts)
{
    part sign = part_sar(a, 31);
    return part_xor(part_shr_each(part_xor(a, sign), counts), sign);
}

VEC_INLINE part part_unzip(part a, part b, int parity)
{
    return _mm_castps_si128(parity ? _mm_shuffle_ps(AS_FLOATS(a), AS_FLOATS(b), 0xDD)
                                   : _mm_shuffle_ps(AS_FLOATS(a), AS_FLOATS(b), 0x88));
}

VEC_INLINE part part_zip(part a, part b, int half)
{
    return half ? _mm_unpackhi_epi32(a, b) : _mm_unpacklo_epi32(a, b);
}

VEC_INLINE part part_running_sums(part a)
{
    a = part_add(a, _mm_slli_si128(a, 4));
    return part_add(a, _mm_slli_si128(a, 8));
}

VEC_INLINE uint32_t part_sum(part a)
{
    return part_last(part_running_sums(a));
}

VEC_INLINE int part_any_above(part a, int32_t limit)
{
    return _mm_movemask_epi8(_mm_cmpgt_epi32(a, part_set(limit))) != 0;
}

VEC_INLINE part part_drop_bits(part a, part counts)
{
    part powers = part_pick_bytes(set_int64(0x0102040810204080), part_or(counts, part_set(-256)));
    return part_shr(part_mul(a, powers), 7);
}

VEC_INLINE part part_low_bits(part a, part counts)
{
    return _mm_andnot_si128(negative_powers(counts), a);
}

#include "vec/lanes.h"

#include "vec/fours.h"

VEC_INLINE int vec_rank(const uint16_t *values, int32_t value)
{
    part wanted = _mm_set1_epi16((int16_t)value);
    part above = part_set(0);
    UNROLLED for (int i = 0; i < 64; i += 8)
    {
        above = _mm_sub_epi16(above, _mm_cmpgt_epi16(part_load_any(values + i), wanted));
    }
    return 64 - _mm_cvtsi128_si32(_mm_sad_epu8(_mm_packs_epi16(above, part_set(0)), part_set(0)));
}

#endif
