/* What every back end gets from its own operations: compound ones, and rows of sixteen lanes. */
#ifndef RFA_VEC_LANES_H
#define RFA_VEC_LANES_H

#include "bitstream/rice.h"

#define PARTS (LANES / PART_LANES)

/* A loop over a row's parts, whose turns are independent. Single lanes are left to the compiler's
 * vectoriser. */
#if PART_LANES > 1
#define EACH_PART(i) UNROLLED for (int(i) = 0; (i) < PARTS; (i)++)
#elif defined(__clang__)
#define EACH_PART(i) for (int(i) = 0; (i) < PARTS; (i)++)
#else
#define EACH_PART(i)                                                                               \
    _Pragma("GCC ivdep") _Pragma("GCC unroll 4") for (int(i) = 0; (i) < PARTS; (i)++)
#endif

/* Inlined, sixteen copies of each operation take minutes to compile, and so do four with checks. */
#if PART_LANES > 4 || (PART_LANES > 1 && !defined(RFA_INSTRUMENTED))
#define ROW_INLINE VEC_INLINE
#elif defined(RFA_INSTRUMENTED)
#define ROW_INLINE KERNEL_APART
#else
#define ROW_INLINE MAY_INLINE
#endif

VEC_INLINE part part_neg(part a)
{
    return part_sub(part_set(0), a);
}

/* -a where the mask is all ones, and a where it is zero. */
VEC_INLINE part part_neg_where(part a, part mask)
{
    return part_sub(part_xor(a, mask), mask);
}

VEC_INLINE part part_add_or_sub(part a, part b, int subtract)
{
    return subtract ? part_sub(a, b) : part_add(a, b);
}

VEC_INLINE part part_clamp(part a, int32_t low, int32_t high)
{
    return part_min(part_max(a, part_set(low)), part_set(high));
}

/* a * b / 2^count, to the nearest. */
VEC_INLINE part part_mul_round(part a, part b, int count)
{
    return wide_part_narrow(wide_part_add_product(wide_part_set((int64_t)1 << (count - 1)), a, b),
                            count);
}

/* part_mul_q31 and part_mul_round by 31 bits, for a factor above INT32_MIN. A back end may have
 * faster ones. */
#ifndef PART_HAS_MUL_FACTOR
#define PART_HAS_MUL_FACTOR 0
VEC_INLINE part part_mul_factor(part a, part factor)
{
    return part_mul_q31(a, factor);
}

VEC_INLINE part part_mul_factor_round(part a, part factor)
{
    return part_mul_round(a, factor, 31);
}
#endif

/* A loose part has the same values as a part, in the form that suits a chain of products. */
#ifndef PART_HAS_LOOSE_FORM
typedef part loose_part;

// clang-format off
VEC_INLINE loose_part loosen(part a) { return a; }
VEC_INLINE part tighten(loose_part a) { return a; }
VEC_INLINE loose_part loose_narrow(wide_part a, int count) { return wide_part_narrow(a, count); }
VEC_INLINE loose_part loose_add(loose_part a, loose_part b) { return part_settled(part_add(a, b)); }
VEC_INLINE loose_part loose_sub(loose_part a, loose_part b) { return part_settled(part_sub(a, b)); }
VEC_INLINE loose_part loose_mul_factor(loose_part a, loose_part factor) { return part_mul_factor(a, factor); }
VEC_INLINE loose_part loose_mul_round(loose_part a, loose_part b, int count) { return part_mul_round(a, b, count); }
// clang-format on
#endif

/* A running sum that loses 2^-rate of itself at each step, and so settles at 2^rate * value. */
VEC_INLINE part part_leak(part sum, part value, int rate)
{
    return part_add(part_sub(sum, part_sar(sum, rate)), value);
}

/* The numbers that part i's lanes have in a row. */
VEC_INLINE part part_lane_numbers(int i)
{
    static const int32_t numbers[LANES] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return part_load(numbers + i * PART_LANES);
}

VEC_INLINE int64_t wide_part_sum(wide_part sum)
{
    part low = wide_part_narrow(sum, 0);
    return (int64_t)(((uint64_t)part_sum(wide_part_narrow(sum, 32)) << 32) +
                     ((uint64_t)part_sum(part_shr(low, 16)) << 16) +
                     part_sum(part_and(low, part_set(0xFFFF))));
}

typedef struct vec {
    part p[PARTS];
} vec;

/* Sixteen 64-bit sums of products. */
typedef struct wide {
    wide_part p[PARTS];
} wide;

/* The operation on a row that does `expression` to part i. */
#define WIDEN(type, name, parameters, expression)                                                  \
    ROW_INLINE type name parameters                                                                \
    {                                                                                              \
        type result;                                                                               \
        EACH_PART (i) {                                                                            \
            result.p[i] = (expression);                                                            \
        }                                                                                          \
        return result;                                                                             \
    }
#define UNARY(name) WIDEN(vec, vec_##name, (vec a), part_##name(a.p[i]))
#define BINARY(name) WIDEN(vec, vec_##name, (vec a, vec b), part_##name(a.p[i], b.p[i]))
#define SHIFT(name) WIDEN(vec, vec_##name, (vec a, int count), part_##name(a.p[i], count))

// clang-format off
UNARY(abs) UNARY(log2) UNARY(neg)
BINARY(add) BINARY(sub) BINARY(mul) BINARY(mul_q31) BINARY(neg_where) BINARY(low_bits) BINARY(dot16)
BINARY(and) BINARY(or) BINARY(xor) BINARY(min) BINARY(max) BINARY(min_unsigned)
BINARY(shl_each) BINARY(shr_each) BINARY(sar_each) SHIFT(shl) SHIFT(shr) SHIFT(sar)

WIDEN(vec, vec_set, (int32_t value), part_set(value))
WIDEN(vec, vec_load, (const void *from), part_load_any((const char *)from + i * sizeof(part)))
WIDEN(vec, vec_load_bytes, (const uint8_t *from), part_load_bytes(from + i * PART_LANES))
WIDEN(vec, vec_lane_numbers, (void), part_lane_numbers(i))
WIDEN(vec, vec_add_or_sub, (vec a, vec b, int subtract), part_add_or_sub(a.p[i], b.p[i], subtract))
WIDEN(vec, vec_clamp, (vec a, int32_t low, int32_t high), part_clamp(a.p[i], low, high))
WIDEN(vec, vec_mul_round, (vec a, vec b, int count), part_mul_round(a.p[i], b.p[i], count))
WIDEN(vec, vec_leak, (vec sum, vec value, int rate), part_leak(sum.p[i], value.p[i], rate))
WIDEN(wide, wide_set, (int64_t value), wide_part_set(value))
WIDEN(wide, wide_add_product, (wide sum, vec a, vec b), wide_part_add_product(sum.p[i], a.p[i], b.p[i]))
WIDEN(vec, wide_narrow, (wide sum, int count), wide_part_narrow(sum.p[i], count))
    // clang-format on

    ROW_INLINE void vec_store(void *to, vec a)
{
    EACH_PART (i) {
        part_store_any((char *)to + i * sizeof(part), a.p[i]);
    }
}

ROW_INLINE uint32_t vec_sum(vec a)
{
    part sum = part_set(0);
    EACH_PART (i) {
        sum = part_add(sum, a.p[i]);
    }
    return part_sum(sum);
}

VEC_INLINE int64_t wide_sum(wide sum)
{
    uint64_t total = 0;
    EACH_PART (i) {
        total += (uint64_t)wide_part_sum(sum.p[i]);
    }
    return (int64_t)total;
}

ROW_INLINE int vec_any_above(vec a, int32_t limit)
{
    part most = a.p[0];
    EACH_PART (i) {
        most = part_max(most, a.p[i]);
    }
    return part_any_above(most, limit);
}

#endif
