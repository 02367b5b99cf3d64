/* Wrapping integer arithmetic on single values. */
#ifndef RFA_VEC_SCALAR_H
#define RFA_VEC_SCALAR_H

#include "bitstream/bits.h"
#include "vec/vec.h"

static inline int32_t wrap_add(int32_t a, int32_t b)
{
    return (int32_t)((uint32_t)a + (uint32_t)b);
}

static inline int32_t wrap_sub(int32_t a, int32_t b)
{
    return (int32_t)((uint32_t)a - (uint32_t)b);
}

static inline int32_t wrap_shl(int32_t a, int count)
{
    return (int32_t)((uint32_t)a << count);
}

static inline uint32_t magnitude32(int32_t a)
{
    return a < 0 ? 0 - (uint32_t)a : (uint32_t)a;
}

/* log2(a) with LOG_BITS fraction bits, linear between powers of two. a > 0. */
static inline int32_t log2_fixed(uint64_t a)
{
    int exponent = bit_length(a | 1) - 1;
    return ((exponent - 1) * (1 << LOG_BITS)) + (int32_t)(a << (63 - exponent) >> (63 - LOG_BITS));
}

static inline size_t min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline int min_int(int a, int b)
{
    return a < b ? a : b;
}

static inline int max_int(int a, int b)
{
    return a > b ? a : b;
}

/* unit is a power of two. */
static inline size_t round_up(size_t count, size_t unit)
{
    return (count + unit - 1) & ~(unit - 1);
}

#endif
