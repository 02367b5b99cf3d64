/* The AArch64 NEON back end: four registers of four lanes. */
#ifndef RFA_VEC_NEON_H
#define RFA_VEC_NEON_H

#include "vec/vec.h"

#include <arm_neon.h>
#include <string.h>

#define PART_LANES 4
#define PART_HAS_MUL_FACTOR 1
#define PAIR_LOG_OFFSET (-(30 << LOG_BITS))

typedef int32x4_t part;
typedef struct wide_part {
    int64x2_t low, high;
} wide_part;

/* The four first values, then the four second ones. */
typedef int16x8_t pair_part;

// clang-format off
VEC_INLINE uint32x4_t as_unsigned(part a) { return vreinterpretq_u32_s32(a); }
VEC_INLINE int16x8_t as_halves(part a) { return vreinterpretq_s16_s32(a); }
VEC_INLINE part as_signed(uint32x4_t a) { return vreinterpretq_s32_u32(a); }
VEC_INLINE part part_set(int32_t value) { return vdupq_n_s32(value); }
VEC_INLINE part part_load_any(const void *from) { part a; memcpy(&a, from, sizeof a); return a; }
VEC_INLINE part part_load(const int32_t *from) { return part_load_any(from); }
VEC_INLINE void part_store_any(void *to, part a) { memcpy(to, &a, sizeof a); }
VEC_INLINE void part_store(int32_t *to, part a) { part_store_any(to, a); }
VEC_INLINE part part_settled(part a) { __asm__("" : "+w"(a)); return a; }
VEC_INLINE part part_abs(part a) { return vabsq_s32(a); }
VEC_INLINE part part_add(part a, part b) { return as_signed(as_unsigned(a) + as_unsigned(b)); }
VEC_INLINE part part_sub(part a, part b) { return as_signed(as_unsigned(a) - as_unsigned(b)); }
VEC_INLINE part part_mul(part a, part b) { return as_signed(as_unsigned(a) * as_unsigned(b)); }
VEC_INLINE part part_mul_factor(part a, part factor) { return vqdmulhq_s32(a, factor); }
VEC_INLINE part part_mul_factor_round(part a, part factor) { return vqrdmulhq_s32(a, factor); }
VEC_INLINE part part_and(part a, part b) { return a & b; }
VEC_INLINE part part_or(part a, part b) { return a | b; }
VEC_INLINE part part_xor(part a, part b) { return a ^ b; }
VEC_INLINE part part_min(part a, part b) { return vminq_s32(a, b); }
VEC_INLINE part part_max(part a, part b) { return vmaxq_s32(a, b); }
VEC_INLINE part part_min_unsigned(part a, part b) { return as_signed(vminq_u32(as_unsigned(a), as_unsigned(b))); }
VEC_INLINE part part_shl(part a, int count) { return as_signed(as_unsigned(a) << count); }
VEC_INLINE part part_shr(part a, int count) { return as_signed(as_unsigned(a) >> count); }
VEC_INLINE part part_sar(part a, int count) { return a >> count; }
VEC_INLINE part part_shl_each(part a, part counts) { return vshlq_s32(a, counts); }
VEC_INLINE part part_shr_each(part a, part counts) { return as_signed(vshlq_u32(as_unsigned(a), -counts)); }
VEC_INLINE part part_sar_each(part a, part counts) { return vshlq_s32(a, -counts); }
VEC_INLINE part part_low_bits(part a, part counts) { return a & ~part_shl_each(part_set(-1), counts); }
VEC_INLINE part part_drop_bits(part a, part counts) { return part_shr_each(a, counts); }
VEC_INLINE pair_part pair_of(part a, part b) { return vuzp1q_s16(as_halves(a), as_halves(b)); }
VEC_INLINE part part_unzip(part a, part b, int parity) { return parity ? vuzp2q_s32(a, b) : vuzp1q_s32(a, b); }
VEC_INLINE part part_zip(part a, part b, int half) { return half ? vzip2q_s32(a, b) : vzip1q_s32(a, b); }
VEC_INLINE uint32_t part_last(part a) { return vgetq_lane_u32(as_unsigned(a), 3); }
VEC_INLINE part part_spread_last(part a) { return vdupq_laneq_s32(a, 3); }
VEC_INLINE uint32_t part_sum(part a) { return vaddvq_u32(as_unsigned(a)); }
VEC_INLINE int part_any_above(part a, int32_t limit) { return vmaxvq_s32(a) > limit; }
// clang-format on

VEC_INLINE part part_load_bytes(const uint8_t *from)
{
    uint32_t four;
    memcpy(&four, from, sizeof four);
    return as_signed(vmovl_u16(vget_low_u16(vmovl_u8(vcreate_u8(four)))));
}

VEC_INLINE part part_pick_bytes(part a, part places)
{
    return vreinterpretq_s32_u8(vqtbl1q_u8(vreinterpretq_u8_s32(a), vreinterpretq_u8_s32(places)));
}

VEC_INLINE part part_log2(part a)
{
    part zeros = vclzq_s32(a);
    part top = part_shr(part_shl_each(a, zeros), 31 - LOG_BITS);
    return part_add(top, part_shl(part_sub(part_set(30), zeros), LOG_BITS));
}

VEC_INLINE pair_part pair_log2(part a, part b)
{
    part zeros[2] = {vclzq_s32(a), vclzq_s32(b)};
    int16x8_t tops =
        vuzp2q_s16(as_halves(part_shl_each(a, zeros[0])), as_halves(part_shl_each(b, zeros[1])));
    int16x8_t fractions =
        vreinterpretq_s16_u16(vshrq_n_u16(vreinterpretq_u16_s16(tops), 15 - LOG_BITS));
    return vmlsq_s16(fractions, pair_of(zeros[0], zeros[1]),
                     as_halves(part_settled(part_set(0x10001 << LOG_BITS))));
}

VEC_INLINE part pair_add_dot(part sum, pair_part x, const int16_t weights[2])
{
    int32_t both;
    memcpy(&both, weights, sizeof both);
    int16x4_t w = vreinterpret_s16_s32(vdup_n_s32(both));
    return vmlal_high_lane_s16(vmlal_lane_s16(sum, vget_low_s16(x), w, 0), x, w, 1);
}

/* The doubling multiply saturates for INT32_MIN squared, where this operation must wrap. */
VEC_INLINE part part_mul_q31(part a, part b)
{
    uint32x4_t saturated = vceqq_s32(vmaxq_s32(a, b), part_set(INT32_MIN));
    return part_sub(vqdmulhq_s32(a, b), as_signed(saturated));
}

VEC_INLINE part part_dot16(part a, part b)
{
    return vpaddq_s32(vmull_s16(vget_low_s16(as_halves(a)), vget_low_s16(as_halves(b))),
                      vmull_high_s16(as_halves(a), as_halves(b)));
}

VEC_INLINE wide_part wide_part_set(int64_t value)
{
    return (wide_part){vdupq_n_s64(value), vdupq_n_s64(value)};
}

VEC_INLINE wide_part wide_part_product(part a, part b)
{
    return (wide_part){vmull_s32(vget_low_s32(a), vget_low_s32(b)), vmull_high_s32(a, b)};
}

VEC_INLINE wide_part wide_part_add_product(wide_part sum, part a, part b)
{
    return (wide_part){vmlal_s32(sum.low, vget_low_s32(a), vget_low_s32(b)),
                       vmlal_high_s32(sum.high, a, b)};
}

VEC_INLINE part wide_part_narrow(wide_part sum, int count)
{
/* A narrowing shift takes only a literal count, so these are the ones that kernels use. */
#define NARROW_BY(bits)                                                                            \
    if (__builtin_constant_p(count) && count == (bits)) {                                          \
        return vshrn_high_n_s64(vshrn_n_s64(sum.low, bits), sum.high, bits);                       \
    }
    NARROW_BY(8);
    NARROW_BY(12);
    NARROW_BY(20);
    NARROW_BY(23);
    NARROW_BY(28);
    NARROW_BY(31);
    return vmovn_high_s64(vmovn_s64(sum.low >> count), sum.high >> count);
}

VEC_INLINE part part_reverse(part a)
{
    part swapped = vrev64q_s32(a);
    return vextq_s32(swapped, swapped, 2);
}

VEC_INLINE part part_running_sums(part a)
{
    a = part_add(a, vextq_s32(part_set(0), a, 3));
    return part_add(a, vextq_s32(part_set(0), a, 2));
}

#include "vec/lanes.h"

#include "vec/fours.h"

VEC_INLINE int vec_rank(const uint16_t *values, int32_t value)
{
    uint16x8_t count = vdupq_n_u16(0);
    UNROLLED for (int i = 0; i < 64; i += 8)
    {
        count = vsubq_u16(count, vcleq_u16(vld1q_u16(values + i), vdupq_n_u16((uint16_t)value)));
    }
    return vaddvq_u16(count);
}

#endif
