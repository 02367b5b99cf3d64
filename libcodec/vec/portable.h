/* The plain C back end, and the definition of each operation. */
#ifndef RFA_VEC_PORTABLE_H
#define RFA_VEC_PORTABLE_H

#define RFA_VEC_PORTABLE
#include "vec/scalar.h"

#define PART_LANES 1

typedef int32_t part;
typedef uint64_t wide_part;

// clang-format off
VEC_INLINE part part_set(int32_t value) { return value; }
VEC_INLINE part part_load(const void *from) { part a; memcpy(&a, from, sizeof a); return a; }
VEC_INLINE part part_load_bytes(const uint8_t *from) { return *from; }
VEC_INLINE void part_store(void *to, part a) { memcpy(to, &a, sizeof a); }
VEC_INLINE part part_abs(part a) { return (part)magnitude32(a); }
VEC_INLINE part part_log2(part a) { return log2_fixed((uint32_t)a); } /* a > 0 */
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
/* Shift counts run from 0 to 31. shr brings in zeros, sar the sign. */
VEC_INLINE part part_shl(part a, int count) { return wrap_shl(a, count); }
VEC_INLINE part part_shr(part a, int count) { return (part)((uint32_t)a >> count); }
VEC_INLINE part part_sar(part a, int count) { return a >> count; }
VEC_INLINE part part_shl_each(part a, part counts) { return part_shl(a, counts); }
VEC_INLINE part part_shr_each(part a, part counts) { return part_shr(a, counts); }
VEC_INLINE part part_sar_each(part a, part counts) { return a >> counts; }
VEC_INLINE wide_part wide_part_set(int64_t value) { return (wide_part)value; }
VEC_INLINE part wide_part_narrow(wide_part sum, int count) { return (part)(sum >> count); }
// clang-format on

/* The logarithm of a in the low half, and of b in the high one. */
VEC_INLINE part part_log2_pair(part a, part b)
{
    return part_or(part_log2(a), part_shl(part_log2(b), 16));
}

/* Each lane is two int16: the product of the low halves plus that of the high halves. */
VEC_INLINE part part_dot16(part a, part b)
{
    return wrap_add((int16_t)a * (int16_t)b, (a >> 16) * (b >> 16));
}

VEC_INLINE wide_part wide_part_add_product(wide_part sum, part a, part b)
{
    return sum + (wide_part)((int64_t)a * b);
}

#include "vec/lanes.h"

#include "vec/fields.h"

VEC_INLINE vec vec_reverse(vec a)
{
    LANEWISE(vec, a.p[LANES - 1 - i]);
}

/* Of the 32 values of a and then b, those at even (parity 0) or odd (1) places. */
VEC_INLINE vec vec_unzip(vec a, vec b, int parity)
{
    vec result;
    for (int i = 0; i < LANES / 2; i++) {
        result.p[i] = a.p[2 * i + parity];
        result.p[LANES / 2 + i] = b.p[2 * i + parity];
    }
    return result;
}

/* The first (half 0) or last (1) sixteen of a[0], b[0], a[1], b[1] ... */
VEC_INLINE vec vec_zip(vec a, vec b, int half)
{
    vec result;
    for (int i = 0; i < LANES / 2; i++) {
        result.p[2 * i] = a.p[half * LANES / 2 + i];
        result.p[2 * i + 1] = b.p[half * LANES / 2 + i];
    }
    return result;
}

/* out[j] gets value j of each of sixteen rows that lie `stride` values apart. */
VEC_INLINE void vec_load_columns(vec out[LANES], const int32_t *rows, size_t stride)
{
    for (size_t i = 0; i < LANES; i++) {
        for (size_t j = 0; j < LANES; j++) {
            out[j].p[i] = rows[i * stride + j];
        }
    }
}

VEC_INLINE int vec_any_above(vec a, int32_t limit)
{
    int any = 0;
    for (int i = 0; i < LANES; i++) {
        any |= a.p[i] > limit;
    }
    return any;
}

/* How many of 64 rising values below 2^15 are at most `value`. */
VEC_INLINE int vec_rank(const uint16_t *values, int32_t value)
{
    int rank = 0;
    for (int i = 0; i < 64; i++) {
        rank += values[i] <= value;
    }
    return rank;
}

#endif
