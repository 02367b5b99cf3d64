/* The lane-wise operations that AVX2 and AVX-512 spell alike. OP(name) is the intrinsic at the back
 * end's width, and WHOLE(name) one that acts on a whole register. */
#ifndef RFA_VEC_X86_H
#define RFA_VEC_X86_H

/* The multiplier reads even lanes alone, so odd lanes have their own sums. */
typedef struct wide_part {
    part even, odd;
} wide_part;

// clang-format off
VEC_INLINE part part_set(int32_t value) { return OP(set1_epi32)(value); }
VEC_INLINE part part_load(const void *from) { return WHOLE(loadu)(from); }
VEC_INLINE void part_store(void *to, part a) { WHOLE(storeu)(to, a); }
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
VEC_INLINE part part_shl_each(part a, part counts) { return OP(sllv_epi32)(a, counts); }
VEC_INLINE part part_shr_each(part a, part counts) { return OP(srlv_epi32)(a, counts); }
VEC_INLINE part part_sar_each(part a, part counts) { return OP(srav_epi32)(a, counts); }
VEC_INLINE part odd_to_even(part a) { return OP(shuffle_epi32)(a, 0xF5); }
// clang-format on

/* normalise uses the float conversion to count leading zeros. The top half of its result is exactly
 * the integer's exponent, plus 127, and its next seven bits. */
VEC_INLINE part part_log2(part a)
{
    return part_sub(part_shr(normalise(a), 16), part_set(127 << LOG_BITS));
}

VEC_INLINE part part_log2_pair(part a, part b)
{
    return part_sub(merge_halves(part_shr(normalise(a), 16), normalise(b)),
                    part_set((127 << LOG_BITS) * 0x10001));
}

VEC_INLINE part part_mul_q31(part a, part b)
{
    part even = OP(mul_epi32)(a, b);
    part odd = OP(mul_epi32)(odd_to_even(a), odd_to_even(b));
    return merge_even_odd(OP(srli_epi64)(even, 31), OP(add_epi64)(odd, odd));
}

VEC_INLINE wide_part wide_part_set(int64_t value)
{
    return (wide_part){set_int64(value), set_int64(value)};
}

VEC_INLINE wide_part wide_part_add_product(wide_part sum, part a, part b)
{
    sum.even = OP(add_epi64)(sum.even, OP(mul_epi32)(a, b));
    sum.odd = OP(add_epi64)(sum.odd, OP(mul_epi32)(odd_to_even(a), odd_to_even(b)));
    return sum;
}

VEC_INLINE part wide_part_narrow(wide_part sum, int count)
{
    return merge_even_odd(OP(srli_epi64)(sum.even, count), OP(slli_epi64)(sum.odd, 32 - count));
}

/* The field that starts at each lane's bit position in a register of bits. */
VEC_INLINE part extract_fields(part bits, part starts, part widths)
{
    part word = part_shr(starts, 5);
    part shift = part_and(starts, part_set(31));
    part low = part_shr_each(permute(bits, word), shift);
    part high =
        part_shl_each(permute(bits, part_add(word, part_set(1))), part_sub(part_set(32), shift));
    return WHOLE(andnot)(part_shl_each(part_set(-1), widths), part_or(low, high));
}

#endif
