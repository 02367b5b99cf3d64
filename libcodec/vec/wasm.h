/* The WebAssembly SIMD back end: four registers of four lanes. */
#ifndef RFA_VEC_WASM_H
#define RFA_VEC_WASM_H

#include "vec/vec.h"

#include <string.h>
#include <wasm_simd128.h>

#define PART_LANES 4
#define PAIR_LOG_OFFSET (127 << LOG_BITS)

typedef v128_t part;
typedef v128_t pair_part;
typedef struct wide_part {
    v128_t low, high;
} wide_part;

// clang-format off
VEC_INLINE part part_set(int32_t value) { return wasm_i32x4_splat(value); }
VEC_INLINE part part_load_any(const void *from) { return wasm_v128_load(from); }
VEC_INLINE part part_load(const int32_t *from) { return wasm_v128_load(from); }
VEC_INLINE void part_store_any(void *to, part a) { wasm_v128_store(to, a); }
VEC_INLINE void part_store(int32_t *to, part a) { wasm_v128_store(to, a); }
VEC_INLINE part part_settled(part a) { return a; }
VEC_INLINE part part_abs(part a) { return wasm_i32x4_abs(a); }
VEC_INLINE part part_add(part a, part b) { return wasm_i32x4_add(a, b); }
VEC_INLINE part part_sub(part a, part b) { return wasm_i32x4_sub(a, b); }
VEC_INLINE part part_mul(part a, part b) { return wasm_i32x4_mul(a, b); }
VEC_INLINE part part_dot16(part a, part b) { return wasm_i32x4_dot_i16x8(a, b); }
VEC_INLINE part part_and(part a, part b) { return wasm_v128_and(a, b); }
VEC_INLINE part part_or(part a, part b) { return wasm_v128_or(a, b); }
VEC_INLINE part part_xor(part a, part b) { return wasm_v128_xor(a, b); }
VEC_INLINE part part_min(part a, part b) { return wasm_i32x4_min(a, b); }
VEC_INLINE part part_max(part a, part b) { return wasm_i32x4_max(a, b); }
VEC_INLINE part part_min_unsigned(part a, part b) { return wasm_u32x4_min(a, b); }
VEC_INLINE part part_shl(part a, int count) { return wasm_i32x4_shl(a, count); }
VEC_INLINE part part_shr(part a, int count) { return wasm_u32x4_shr(a, count); }
VEC_INLINE part part_sar(part a, int count) { return wasm_i32x4_shr(a, count); }
VEC_INLINE part part_pick_bytes(part a, part places) { return wasm_i8x16_swizzle(a, places); }
VEC_INLINE pair_part pair_of(part a, part b) { return part_or(a, part_shl(b, 16)); }
VEC_INLINE part part_reverse(part a) { return wasm_i32x4_shuffle(a, a, 3, 2, 1, 0); }
VEC_INLINE uint32_t part_last(part a) { return (uint32_t)wasm_i32x4_extract_lane(a, 3); }
VEC_INLINE part part_spread_last(part a) { return wasm_i32x4_shuffle(a, a, 3, 3, 3, 3); }
VEC_INLINE int part_any_above(part a, int32_t limit) { return wasm_v128_any_true(wasm_i32x4_gt(a, part_set(limit))); }
// clang-format on

VEC_INLINE part part_load_bytes(const uint8_t *from)
{
    return wasm_u32x4_extend_low_u16x8(wasm_u16x8_extend_low_u8x16(wasm_v128_load32_zero(from)));
}

VEC_INLINE part part_unzip(part a, part b, int parity)
{
    return parity ? wasm_i32x4_shuffle(a, b, 1, 3, 5, 7) : wasm_i32x4_shuffle(a, b, 0, 2, 4, 6);
}

VEC_INLINE part part_zip(part a, part b, int half)
{
    return half ? wasm_i32x4_shuffle(a, b, 2, 6, 3, 7) : wasm_i32x4_shuffle(a, b, 0, 4, 1, 5);
}

VEC_INLINE part part_running_sums(part a)
{
    a = part_add(a, wasm_i64x2_shl(a, 32));
    return part_add(a, part_and(wasm_i32x4_shuffle(a, a, 1, 1, 1, 1), wasm_i64x2_const(0, -1)));
}

VEC_INLINE uint32_t part_sum(part a)
{
    return part_last(part_running_sums(a));
}

VEC_INLINE wide_part wide_part_set(int64_t value)
{
    return (wide_part){wasm_i64x2_splat(value), wasm_i64x2_splat(value)};
}

VEC_INLINE wide_part wide_part_product(part a, part b)
{
    return (wide_part){wasm_i64x2_extmul_low_i32x4(a, b), wasm_i64x2_extmul_high_i32x4(a, b)};
}

VEC_INLINE wide_part wide_part_add_product(wide_part sum, part a, part b)
{
    wide_part product = wide_part_product(a, b);
    return (wide_part){wasm_i64x2_add(sum.low, product.low),
                       wasm_i64x2_add(sum.high, product.high)};
}

VEC_INLINE part wide_part_narrow(wide_part sum, int count)
{
    return part_unzip(wasm_u64x2_shr(sum.low, count), wasm_u64x2_shr(sum.high, count), 0);
}

VEC_INLINE part part_mul_q31(part a, part b)
{
    return wide_part_narrow(wide_part_product(a, b), 31);
}

/* 2^counts: each byte looks up the count less its own place, which gives 0 outside 0 to 7. */
VEC_INLINE part powers_of_two(part counts)
{
    part spread =
        wasm_i8x16_shuffle(counts, counts, 0, 0, 0, 0, 4, 4, 4, 4, 8, 8, 8, 8, 12, 12, 12, 12);
    return part_pick_bytes(wasm_u64x2_const(0x8040201008040201, 0),
                           wasm_i8x16_sub(spread, part_set(0x18100800)));
}

/* There is no shift by a count for each lane, so these multiply. */
VEC_INLINE part part_shl_each(part a, part counts)
{
    return part_mul(a, powers_of_two(counts));
}

VEC_INLINE part part_shr_each(part a, part counts)
{
    part powers = powers_of_two(part_xor(counts, part_set(31)));
    return wide_part_narrow((wide_part){wasm_u64x2_extmul_low_u32x4(a, powers),
                                        wasm_u64x2_extmul_high_u32x4(a, powers)},
                            31);
}

VEC_INLINE part part_sar_each(part a, part counts)
{
    part sign = part_sar(a, 31);
    return part_xor(part_shr_each(part_xor(a, sign), counts), sign);
}

VEC_INLINE part part_drop_bits(part a, part counts)
{
    return part_shr(part_shl_each(a, part_xor(counts, part_set(7))), 7);
}

VEC_INLINE part part_low_bits(part a, part counts)
{
    return part_and(a, part_sub(powers_of_two(counts), part_set(1)));
}

/* As in portable.h. */
VEC_INLINE part normalise(part a)
{
    return wasm_f32x4_convert_i32x4(wasm_v128_andnot(a, part_shr(a, 16)));
}

VEC_INLINE part part_log2(part a)
{
    return part_sub(part_shr(normalise(a), 16), part_set(PAIR_LOG_OFFSET));
}

VEC_INLINE pair_part pair_log2(part a, part b)
{
    return wasm_i16x8_shuffle(part_shr(normalise(a), 16), normalise(b), 0, 9, 2, 11, 4, 13, 6, 15);
}

VEC_INLINE part pair_add_dot(part sum, pair_part x, const int16_t weights[2])
{
    return part_add(sum, part_dot16(x, wasm_v128_load32_splat(weights)));
}

#include "vec/lanes.h"

#include "vec/fours.h"

VEC_INLINE int vec_rank(const uint16_t *values, int32_t value)
{
    part wanted = wasm_i16x8_splat((int16_t)value);
    int rank = 64;
    UNROLLED for (int i = 0; i < 64; i += 16)
    {
        part low = wasm_i16x8_gt(part_load_any(values + i), wanted);
        part high = wasm_i16x8_gt(part_load_any(values + i + 8), wanted);
        rank -= __builtin_popcount(wasm_i8x16_bitmask(wasm_i8x16_narrow_i16x8(low, high)));
    }
    return rank;
}

#endif
