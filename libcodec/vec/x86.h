/* The lane-wise operations that SSE4, AVX2 and AVX-512 spell alike. OP(name) is the intrinsic at
 * the back end's width, and WHOLE(name) one that acts on a whole register. */
#ifndef RFA_VEC_X86_H
#define RFA_VEC_X86_H

#define PAIR_LOG_OFFSET (127 << LOG_BITS)

/* The multiplier reads even lanes alone, so odd lanes have their own sums. */
typedef struct wide_part {
    part even, odd;
} wide_part;

typedef part pair_part;

// clang-format off
VEC_INLINE part part_set(int32_t value) { return OP(set1_epi32)(value); }
VEC_INLINE part part_load_any(const void *from) { return WHOLE(loadu)(from); }
VEC_INLINE part part_load(const int32_t *from) { return part_load_any(from); }
VEC_INLINE void part_store_any(void *to, part a) { WHOLE(storeu)(to, a); }
VEC_INLINE void part_store(int32_t *to, part a) { part_store_any(to, a); }
VEC_INLINE part part_abs(part a) { return OP(abs_epi32)(a); }
VEC_INLINE part part_add(part a, part b) { return OP(add_epi32)(a, b); }
VEC_INLINE part part_sub(part a, part b) { return OP(sub_epi32)(a, b); }
VEC_INLINE part part_mul(part a, part b) { return OP(mullo_epi32)(a, b); }
VEC_INLINE part part_dot16(part a, part b) { return OP(madd_epi16)(a, b); }
VEC_INLINE part part_and(part a, part b) { return WHOLE(and)(a, b); }
VEC_INLINE part part_or(part a, part b) { return WHOLE(or)(a, b); }
VEC_INLINE part part_xor(part a, part b) { return WHOLE(xor)(a, b); }
VEC_INLINE part part_min(part a, part b) { return OP(min_epi32)(a, b); }
VEC_INLINE part part_max(part a, part b) { return OP(max_epi32)(a, b); }
VEC_INLINE part part_min_unsigned(part a, part b) { return OP(min_epu32)(a, b); }
VEC_INLINE part part_shl(part a, int count) { return OP(slli_epi32)(a, count); }
VEC_INLINE part part_shr(part a, int count) { return OP(srli_epi32)(a, count); }
VEC_INLINE part part_sar(part a, int count) { return OP(srai_epi32)(a, count); }
VEC_INLINE pair_part pair_of(part a, part b) { return part_or(a, part_shl(b, 16)); }
// clang-format on

VEC_INLINE part part_settled(part a)
{
    __asm__("" : "+v"(a));
    return a;
}

/* As a duplicating move, this costs nothing when it takes its operand from memory. */
VEC_INLINE part odd_to_even(part a)
{
    return WHOLE(castps)(OP(movehdup_ps)(AS_FLOATS(a)));
}

/* The top half of what normalise gives is the integer's exponent, plus 127, and its next seven
 * bits.
 */
VEC_INLINE part part_log2(part a)
{
    return part_sub(part_shr(normalise(a), 16), part_set(PAIR_LOG_OFFSET));
}

VEC_INLINE pair_part pair_log2(part a, part b)
{
    return merge_halves(part_shr(normalise(a), 16), normalise(b));
}

VEC_INLINE part pair_add_dot(part sum, pair_part x, const int16_t weights[2])
{
    int32_t both;
    memcpy(&both, weights, sizeof both);
    return part_add(sum, part_dot16(x, part_set(both)));
}

VEC_INLINE wide_part wide_part_set(int64_t value)
{
    return (wide_part){set_int64(value), set_int64(value)};
}

VEC_INLINE wide_part wide_part_product(part a, part b)
{
    return (wide_part){OP(mul_epi32)(a, b), OP(mul_epi32)(odd_to_even(a), odd_to_even(b))};
}

VEC_INLINE wide_part wide_part_add(wide_part a, wide_part b)
{
    return (wide_part){OP(add_epi64)(a.even, b.even), OP(add_epi64)(a.odd, b.odd)};
}

VEC_INLINE wide_part wide_part_add_product(wide_part sum, part a, part b)
{
    return wide_part_add(sum, wide_part_product(a, b));
}

/* More units can add than shift. */
VEC_INLINE part wide_part_narrow(wide_part sum, int count)
{
    part odd = __builtin_constant_p(count) && count == 31 ? OP(add_epi64)(sum.odd, sum.odd)
                                                          : OP(slli_epi64)(sum.odd, 32 - count);
    return merge_even_odd(OP(srli_epi64)(sum.even, count), odd);
}

VEC_INLINE part part_mul_q31(part a, part b)
{
    return wide_part_narrow(wide_part_product(a, b), 31);
}

#if PART_LANES > 4
// clang-format off
VEC_INLINE part part_shl_each(part a, part counts) { return OP(sllv_epi32)(a, counts); }
VEC_INLINE part part_shr_each(part a, part counts) { return OP(srlv_epi32)(a, counts); }
VEC_INLINE part part_sar_each(part a, part counts) { return OP(srav_epi32)(a, counts); }
VEC_INLINE part part_low_bits(part a, part counts) { return WHOLE(andnot)(part_shl_each(part_set(-1), counts), a); }
VEC_INLINE part part_spread_last(part a) { return permute(a, part_set(PART_LANES - 1)); }
// clang-format on

/* Between one product and the next, the odd lanes stay in a register of their own. */
#define PART_HAS_LOOSE_FORM 1
typedef wide_part loose_part;

// clang-format off
VEC_INLINE loose_part loosen(part a) { return (loose_part){a, odd_to_even(a)}; }
VEC_INLINE part tighten(loose_part a) { return merge_low_words(a.even, a.odd); }
VEC_INLINE wide_part loose_product(loose_part a, loose_part b) { return (wide_part){OP(mul_epi32)(a.even, b.even), OP(mul_epi32)(a.odd, b.odd)}; }
VEC_INLINE loose_part loose_narrow(wide_part a, int count) { return (loose_part){OP(srli_epi64)(a.even, count), OP(srli_epi64)(a.odd, count)}; }
VEC_INLINE loose_part loose_add(loose_part a, loose_part b) { return (loose_part){part_settled(part_add(a.even, b.even)), part_settled(part_add(a.odd, b.odd))}; }
VEC_INLINE loose_part loose_sub(loose_part a, loose_part b) { return (loose_part){part_settled(part_sub(a.even, b.even)), part_settled(part_sub(a.odd, b.odd))}; }
// clang-format on

VEC_INLINE loose_part loose_mul_factor(loose_part a, loose_part factor)
{
    return loose_narrow(loose_product(a, factor), 31);
}

VEC_INLINE loose_part loose_mul_round(loose_part a, loose_part b, int count)
{
    return loose_narrow(
        wide_part_add(loose_product(a, b), wide_part_set((int64_t)1 << (count - 1))), count);
}

/* Transposes each 128-bit quarter of four registers. */
VEC_INLINE void transpose_fours(part out[4], const part in[4])
{
    part low[2] = {OP(unpacklo_epi32)(in[0], in[1]), OP(unpacklo_epi32)(in[2], in[3])};
    part high[2] = {OP(unpackhi_epi32)(in[0], in[1]), OP(unpackhi_epi32)(in[2], in[3])};
    out[0] = OP(unpacklo_epi64)(low[0], low[1]);
    out[1] = OP(unpackhi_epi64)(low[0], low[1]);
    out[2] = OP(unpacklo_epi64)(high[0], high[1]);
    out[3] = OP(unpackhi_epi64)(high[0], high[1]);
}

/* The field that starts at each lane's bit position in a register of bits. */
VEC_INLINE part extract_fields(part bits, part starts, part widths)
{
    part word = part_shr(starts, 5);
    part shift = part_and(starts, part_set(31));
    part low = part_shr_each(permute(bits, word), shift);
    part high =
        part_shl_each(permute(bits, part_add(word, part_set(1))), part_sub(part_set(32), shift));
    return part_low_bits(part_or(low, high), widths);
}
#endif

#endif
