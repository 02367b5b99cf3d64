/* The plain C back end, and the definition of each operation. */
#ifndef RFA_VEC_PORTABLE_H
#define RFA_VEC_PORTABLE_H

#include "vec/scalar.h"

#include <float.h>

#define PART_LANES 1

/* What pair_log2 adds to each logarithm, where that saves an instruction. */
#define PAIR_LOG_OFFSET 0

typedef int32_t part;
typedef uint64_t wide_part;

/* Two int16 in each lane. */
typedef struct pair_part {
    int16_t first, second;
} pair_part;

// clang-format off
VEC_INLINE part part_set(int32_t value) { return value; }
VEC_INLINE part part_load(const int32_t *from) { return *from; }
VEC_INLINE part part_load_any(const void *from) { part a; memcpy(&a, from, sizeof a); return a; }
VEC_INLINE part part_load_bytes(const uint8_t *from) { return *from; }
VEC_INLINE void part_store(int32_t *to, part a) { *to = a; }
VEC_INLINE void part_store_any(void *to, part a) { memcpy(to, &a, sizeof a); }
VEC_INLINE part part_abs(part a) { return (part)magnitude32(a); }
VEC_INLINE part part_add(part a, part b) { return wrap_add(a, b); }
VEC_INLINE part part_sub(part a, part b) { return wrap_sub(a, b); }
VEC_INLINE part part_mul(part a, part b) { return (part)((uint32_t)a * (uint32_t)b); }
VEC_INLINE part part_mul_q31(part a, part b) { return (part)((int64_t)a * b >> 31); }
VEC_INLINE part part_and(part a, part b) { return a & b; }
VEC_INLINE part part_or(part a, part b) { return a | b; }
VEC_INLINE part part_xor(part a, part b) { return a ^ b; }
VEC_INLINE part part_min(part a, part b) { return a < b ? a : b; }
VEC_INLINE part part_max(part a, part b) { return a > b ? a : b; }
VEC_INLINE part part_min_unsigned(part a, part b) { return (uint32_t)a < (uint32_t)b ? a : b; }
/* Each lane is two int16: the product of the low halves plus that of the high halves. */
VEC_INLINE part part_dot16(part a, part b) { return wrap_add((int16_t)a * (int16_t)b, (a >> 16) * (b >> 16)); }
/* Shift counts run from 0 to 31. shr brings in zeros, sar the sign. */
VEC_INLINE part part_shl(part a, int count) { return wrap_shl(a, count); }
VEC_INLINE part part_shr(part a, int count) { return (part)((uint32_t)a >> count); }
VEC_INLINE part part_sar(part a, int count) { return a >> count; }
VEC_INLINE part part_shl_each(part a, part counts) { return part_shl(a, counts); }
VEC_INLINE part part_shr_each(part a, part counts) { return part_shr(a, counts); }
VEC_INLINE part part_sar_each(part a, part counts) { return a >> counts; }
VEC_INLINE part part_low_bits(part a, part counts) { return a & ~part_shl(-1, counts); }
VEC_INLINE wide_part wide_part_set(int64_t value) { return (wide_part)value; }
VEC_INLINE wide_part wide_part_product(part a, part b) { return (wide_part)((int64_t)a * b); }
VEC_INLINE wide_part wide_part_add_product(wide_part sum, part a, part b) { return sum + wide_part_product(a, b); }
/* The low 32 bits of sum >> count, for a count from 0 to 32. */
VEC_INLINE part wide_part_narrow(wide_part sum, int count) { return (part)(sum >> count); }
/* Keeps the compiler from regrouping sums across this value, which would hold more of them live. */
VEC_INLINE part part_settled(part a) { return a; }
/* From two values that fit, of which the first is not negative. */
VEC_INLINE pair_part pair_of(part a, part b) { return (pair_part){(int16_t)a, (int16_t)b}; }

/* These cross lanes. Of the lanes of a and then b, unzip gives those at even (parity 0) or odd (1)
 * places. zip gives the first (half 0) or second half of a[0], b[0], a[1], b[1] ... */
VEC_INLINE part part_reverse(part a) { return a; }
VEC_INLINE part part_unzip(part a, part b, int parity) { return parity ? b : a; }
VEC_INLINE part part_zip(part a, part b, int half) { return half ? b : a; }
VEC_INLINE part part_running_sums(part a) { return a; }
VEC_INLINE part part_spread_last(part a) { return a; }
VEC_INLINE uint32_t part_sum(part a) { return (uint32_t)a; }
VEC_INLINE int part_any_above(part a, int32_t limit) { return a > limit; }
// clang-format on

_Static_assert(FLT_RADIX == 2 && FLT_MANT_DIG == 24 && FLT_MAX_EXP == 128, "float is IEEE 754's");

/* log2_fixed(a), for a > 0. A float's top half holds exactly these bits, and a compiler can
 * vectorise the conversion, as it cannot a count of zeros. A bit cleared sixteen places below the
 * top stops the carry of any rounding mode. */
VEC_INLINE part part_log2(part a)
{
    float normal = (float)(a & ~part_shr(a, 16));
    return part_shr(part_load_any(&normal), 16) - (127 << LOG_BITS);
}

VEC_INLINE pair_part pair_log2(part a, part b)
{
    return pair_of(part_log2(a), part_log2(b));
}

/* sum + first * weights[0] + second * weights[1] */
VEC_INLINE part pair_add_dot(part sum, pair_part x, const int16_t weights[2])
{
    return wrap_add(wrap_add(sum, x.first * weights[0]), x.second * weights[1]);
}

/* out[j] gets value j of each of PART_LANES rows that lie `stride` values apart. */
VEC_INLINE void part_load_columns(part out[PART_LANES], const int32_t *rows, size_t stride)
{
    (void)stride;
    out[0] = *rows;
}

#include "vec/lanes.h"

/* Lane after lane takes its width of bits (0 to 28) from a bit window, starting at bit `offset`
 * (0 to 7). *total gets the sum of the widths. */
VEC_INLINE vec vec_read_fields(const uint8_t *window, uint32_t offset, vec widths, uint32_t *total)
{
    *total = get_fields(window, offset, widths.p);
    return widths;
}

/* How many of 64 rising values below 2^15 are at most `value`. */
VEC_INLINE int vec_rank(const uint16_t *values, int32_t value)
{
    int16_t rank = 0;
    for (int i = 0; i < 64; i++) {
        rank = (int16_t)(rank + ((int16_t)values[i] <= (int16_t)value));
    }
    return rank;
}

#endif
