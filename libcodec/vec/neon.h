/* The AArch64 NEON back end: four registers of four lanes. */
#ifndef RFA_VEC_NEON_H
#define RFA_VEC_NEON_H

#include "vec/vec.h"

#include <arm_neon.h>
#include <string.h>

#define PART_LANES 4

typedef int32x4_t part;
typedef struct wide_part {
    int64x2_t low, high;
} wide_part;

// clang-format off
VEC_INLINE uint32x4_t as_unsigned(part a) { return vreinterpretq_u32_s32(a); }
VEC_INLINE part as_signed(uint32x4_t a) { return vreinterpretq_s32_u32(a); }
VEC_INLINE part part_set(int32_t value) { return vdupq_n_s32(value); }
VEC_INLINE part part_load(const void *from) { return vreinterpretq_s32_u8(vld1q_u8(from)); }
VEC_INLINE void part_store(void *to, part a) { vst1q_u8(to, vreinterpretq_u8_s32(a)); }
VEC_INLINE part part_abs(part a) { return vabsq_s32(a); }
VEC_INLINE part part_add(part a, part b) { return as_signed(vaddq_u32(as_unsigned(a), as_unsigned(b))); }
VEC_INLINE part part_sub(part a, part b) { return as_signed(vsubq_u32(as_unsigned(a), as_unsigned(b))); }
VEC_INLINE part part_mul(part a, part b) { return as_signed(vmulq_u32(as_unsigned(a), as_unsigned(b))); }
VEC_INLINE part part_and(part a, part b) { return vandq_s32(a, b); }
VEC_INLINE part part_or(part a, part b) { return vorrq_s32(a, b); }
VEC_INLINE part part_xor(part a, part b) { return veorq_s32(a, b); }
VEC_INLINE part part_min(part a, part b) { return vminq_s32(a, b); }
VEC_INLINE part part_max(part a, part b) { return vmaxq_s32(a, b); }
VEC_INLINE part part_min_unsigned(part a, part b) { return as_signed(vminq_u32(as_unsigned(a), as_unsigned(b))); }
VEC_INLINE part part_shl_each(part a, part counts) { return vshlq_s32(a, counts); }
VEC_INLINE part part_shr_each(part a, part counts) { return as_signed(vshlq_u32(as_unsigned(a), vnegq_s32(counts))); }
VEC_INLINE part part_sar_each(part a, part counts) { return vshlq_s32(a, vnegq_s32(counts)); }
VEC_INLINE part part_shl(part a, int count) { return part_shl_each(a, part_set(count)); }
VEC_INLINE part part_shr(part a, int count) { return part_shr_each(a, part_set(count)); }
VEC_INLINE part part_sar(part a, int count) { return part_sar_each(a, part_set(count)); }
// clang-format on

VEC_INLINE part part_load_bytes(const uint8_t *from)
{
    uint32_t four;
    memcpy(&four, from, sizeof four);
    return as_signed(vmovl_u16(vget_low_u16(vmovl_u8(vcreate_u8(four)))));
}

VEC_INLINE part part_log2(part a)
{
    part zeros = vclzq_s32(a);
    part top = part_shr(part_shl_each(a, zeros), 31 - LOG_BITS);
    return part_add(top, part_shl(part_sub(part_set(30), zeros), LOG_BITS));
}

VEC_INLINE part part_log2_pair(part a, part b)
{
    return part_or(part_log2(a), part_shl(part_log2(b), 16));
}

/* The doubling multiply saturates for INT32_MIN squared, where this operation must wrap. */
VEC_INLINE part part_mul_q31(part a, part b)
{
    uint32x4_t saturated = vceqq_s32(vmaxq_s32(a, b), part_set(INT32_MIN));
    return part_sub(vqdmulhq_s32(a, b), as_signed(saturated));
}

VEC_INLINE part part_dot16(part a, part b)
{
    int16x8_t x = vreinterpretq_s16_s32(a);
    int16x8_t y = vreinterpretq_s16_s32(b);
    return vpaddq_s32(vmull_s16(vget_low_s16(x), vget_low_s16(y)), vmull_high_s16(x, y));
}

VEC_INLINE wide_part wide_part_set(int64_t value)
{
    return (wide_part){vdupq_n_s64(value), vdupq_n_s64(value)};
}

VEC_INLINE wide_part wide_part_add_product(wide_part sum, part a, part b)
{
    return (wide_part){vmlal_s32(sum.low, vget_low_s32(a), vget_low_s32(b)),
                       vmlal_high_s32(sum.high, a, b)};
}

VEC_INLINE part wide_part_narrow(wide_part sum, int count)
{
    int64x2_t shift = vdupq_n_s64(-count);
    return vmovn_high_s64(vmovn_s64(vshlq_s64(sum.low, shift)), vshlq_s64(sum.high, shift));
}

#include "vec/lanes.h"

#include "vec/fields.h"

VEC_INLINE part part_reverse(part a)
{
    part swapped = vrev64q_s32(a);
    return vextq_s32(swapped, swapped, 2);
}

VEC_INLINE vec vec_reverse(vec a)
{
    LANEWISE(vec, part_reverse(a.p[PARTS - 1 - i]));
}

VEC_INLINE vec vec_unzip(vec a, vec b, int parity)
{
    return (vec){{vuzpq_s32(a.p[0], a.p[1]).val[parity], vuzpq_s32(a.p[2], a.p[3]).val[parity],
                  vuzpq_s32(b.p[0], b.p[1]).val[parity], vuzpq_s32(b.p[2], b.p[3]).val[parity]}};
}

VEC_INLINE vec vec_zip(vec a, vec b, int half)
{
    LANEWISE(vec, vzipq_s32(a.p[2 * half + i / 2], b.p[2 * half + i / 2]).val[i % 2]);
}

VEC_INLINE void vec_load_columns(vec out[LANES], const int32_t *rows, size_t stride)
{
    for (size_t piece = 0; piece < 16; piece++) {
        size_t quarter = piece / 4;
        size_t column = piece % 4 * 4;
        const int32_t *row = rows + 4 * quarter * stride + column;
        int32x4x2_t even = vzipq_s32(part_load(row), part_load(row + 2 * stride));
        int32x4x2_t odd = vzipq_s32(part_load(row + stride), part_load(row + 3 * stride));
        VEC_UNROLLED for (size_t i = 0; i < 4; i++)
        {
            out[column + i].p[quarter] = vzipq_s32(even.val[i / 2], odd.val[i / 2]).val[i % 2];
        }
    }
}

VEC_INLINE int vec_any_above(vec a, int32_t limit)
{
    return vmaxvq_s32(part_max(part_max(a.p[0], a.p[1]), part_max(a.p[2], a.p[3]))) > limit;
}

VEC_INLINE int vec_rank(const uint16_t *values, int32_t value)
{
    uint16x8_t count = vdupq_n_u16(0);
    VEC_UNROLLED for (int i = 0; i < 64; i += 8)
    {
        count = vsubq_u16(count, vcleq_u16(vld1q_u16(values + i), vdupq_n_u16((uint16_t)value)));
    }
    return vaddvq_u16(count);
}

#endif
