/* Widens a back end's lane-wise operations from its native register to all sixteen lanes. */
#ifndef RFA_VEC_LANES_H
#define RFA_VEC_LANES_H

#define PARTS (LANES / PART_LANES)

typedef struct vec {
    part p[PARTS];
} vec;

/* Sixteen 64-bit sums of products. */
typedef struct wide {
    wide_part p[PARTS];
} wide;

#define LANEWISE(type, expression)                                                                 \
    type result;                                                                                   \
    VEC_UNROLLED for (int i = 0; i < PARTS; i++)                                                   \
    {                                                                                              \
        result.p[i] = (expression);                                                                \
    }                                                                                              \
    return result

#define UNARY(name)                                                                                \
    VEC_INLINE vec vec_##name(vec a)                                                               \
    {                                                                                              \
        LANEWISE(vec, part_##name(a.p[i]));                                                        \
    }
#define BINARY(name)                                                                               \
    VEC_INLINE vec vec_##name(vec a, vec b)                                                        \
    {                                                                                              \
        LANEWISE(vec, part_##name(a.p[i], b.p[i]));                                                \
    }
#define SHIFT(name)                                                                                \
    VEC_INLINE vec vec_##name(vec a, int count)                                                    \
    {                                                                                              \
        LANEWISE(vec, part_##name(a.p[i], count));                                                 \
    }

UNARY(abs)
UNARY(log2)
BINARY(log2_pair)
BINARY(add)
BINARY(sub)
BINARY(mul)
BINARY(mul_q31)
BINARY(dot16)
BINARY(and)
BINARY(or)
BINARY(xor)
BINARY(min)
BINARY(max)
BINARY(min_unsigned)
BINARY(shl_each)
BINARY(shr_each)
BINARY(sar_each)
SHIFT(shl)
SHIFT(shr)
SHIFT(sar)

VEC_INLINE vec vec_set(int32_t value)
{
    LANEWISE(vec, part_set(value));
}

VEC_INLINE vec vec_load(const void *from)
{
    LANEWISE(vec, part_load((const char *)from + i * sizeof(part)));
}

VEC_INLINE vec vec_load_bytes(const uint8_t *from)
{
    LANEWISE(vec, part_load_bytes(from + i * PART_LANES));
}

VEC_INLINE void vec_store(void *to, vec a)
{
    VEC_UNROLLED for (int i = 0; i < PARTS; i++)
    {
        part_store((char *)to + i * sizeof(part), a.p[i]);
    }
}

VEC_INLINE wide wide_set(int64_t value)
{
    LANEWISE(wide, wide_part_set(value));
}

/* sum + a * b */
VEC_INLINE wide wide_add_product(wide sum, vec a, vec b)
{
    LANEWISE(wide, wide_part_add_product(sum.p[i], a.p[i], b.p[i]));
}

/* The low 32 bits of sum >> count, for a count from 0 to 32. */
VEC_INLINE vec wide_narrow(wide sum, int count)
{
    LANEWISE(vec, wide_part_narrow(sum.p[i], count));
}

VEC_INLINE vec vec_neg(vec a)
{
    return vec_sub(vec_set(0), a);
}

/* -a where the mask is all ones, and a where it is zero. */
VEC_INLINE vec vec_neg_where(vec a, vec mask)
{
    return vec_sub(vec_xor(a, mask), mask);
}

VEC_INLINE vec vec_add_or_sub(vec a, vec b, int subtract)
{
    return subtract ? vec_sub(a, b) : vec_add(a, b);
}

VEC_INLINE vec vec_clamp(vec a, int32_t low, int32_t high)
{
    return vec_min(vec_max(a, vec_set(low)), vec_set(high));
}

/* a * b / 2^count, to the nearest. */
VEC_INLINE vec vec_mul_round(vec a, vec b, int count)
{
    return wide_narrow(wide_add_product(wide_set((int64_t)1 << (count - 1)), a, b), count);
}

/* A running sum that loses 2^-rate of itself at each step, and so settles at 2^rate * value. */
VEC_INLINE vec vec_leak(vec sum, vec value, int rate)
{
    return vec_add(vec_sub(sum, vec_sar(sum, rate)), value);
}

VEC_INLINE vec vec_lane_numbers(void)
{
    static const int32_t numbers[LANES] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return vec_load(numbers);
}

VEC_INLINE uint32_t vec_sum(vec a)
{
    int32_t lanes[LANES];
    uint32_t sum = 0;
    vec_store(lanes, a);
    for (int i = 0; i < LANES; i++) {
        sum += (uint32_t)lanes[i];
    }
    return sum;
}

VEC_INLINE int64_t wide_sum(wide sum)
{
    int32_t low[LANES];
    int32_t high[LANES];
    uint64_t total = 0;
    vec_store(low, wide_narrow(sum, 0));
    vec_store(high, wide_narrow(sum, 32));
    for (int i = 0; i < LANES; i++) {
        total += (uint64_t)high[i] << 32 | (uint32_t)low[i];
    }
    return (int64_t)total;
}

#endif
