/* Least squares in each lane: sixteen systems at once, by L D L' in fixed point. */
#ifndef RFA_JOINT_SOLVE_KERNEL_H
#define RFA_JOINT_SOLVE_KERNEL_H

#include "joint/joint.h"
#include "model/context_kernel.h"

/* Gains and the factors of L have this many fraction bits. */
#define SOLVE_BITS 20

/* Added to each pivot. A weighted residual is about 64, so this is a sixteenth of one bin. */
#define RIDGE 256

KERNEL_INLINE vec sum_at(const int32_t *sums, int row, int column)
{
    return vec_load(sums + SUM_AT(row, column) * LANES);
}

KERNEL_INLINE vec scaled_product(vec a, vec b, int count)
{
    return wide_narrow(wide_add_product(wide_set(0), a, b), count);
}

/* x / pivot is (x << up) * inverse >> 31. */
typedef struct pivot_reciprocal {
    vec inverse, up;
} pivot_reciprocal;

/* A linear guess at the reciprocal has 3.5 bits, and each Newton step doubles them. */
KERNEL_INLINE pivot_reciprocal reciprocal_of(vec pivot)
{
    vec exponent = vec_shr(vec_log2(pivot), LOG_BITS);
    vec mantissa = vec_shl_each(pivot, vec_sub(vec_set(30), exponent));
    vec inverse = vec_sub(vec_set(47700 << 15), vec_shr(mantissa, 1));
    for (int step = 0; step < 3; step++) {
        inverse =
            scaled_product(inverse, vec_sub(vec_set(1 << 30), vec_mul_q31(mantissa, inverse)), 29);
    }
    vec excess = vec_sub(exponent, vec_set(SOLVE_BITS + 1));
    return (pivot_reciprocal){vec_shr_each(inverse, vec_max(excess, vec_set(0))),
                              vec_max(vec_neg(excess), vec_set(0))};
}

KERNEL_INLINE vec divide(vec x, pivot_reciprocal by)
{
    return vec_mul_q31(vec_shl_each(x, by.up), by.inverse);
}

/* What is left of a sum with this variable once the taps before the variable are taken out. */
KERNEL_INLINE vec eliminate(vec sum, const vec *left, const int32_t *factors, int variable)
{
    wide taken = wide_set(0);
    for (int k = 1; k < variable; k++) {
        taken = wide_add_product(taken, left[k], sum_at(factors, variable, k));
    }
    return vec_sub(sum, wide_narrow(taken, SOLVE_BITS));
}

/* gain * explained / (explained + doubt): a tap that explains no more than chance would is damped,
 * and a strong one keeps all of its gain, as it would not under a larger ridge. */
KERNEL_INLINE vec damp(vec gain, vec correlation, vec doubt)
{
    vec explained =
        vec_min_unsigned(scaled_product(gain, correlation, SOLVE_BITS), vec_set(1 << 29));
    vec lost = vec_mul(bin_weight(vec_add(explained, doubt)), doubt);
    return scaled_product(gain, vec_max(vec_sub(vec_set(1 << 30), lost), vec_set(0)), 30);
}

/* Gives gains[1] to gains[taps], and leaves L in place of the sums. doubt is from 1 to 2^22. */
static void solve_gains(int32_t *sums, int taps, vec doubt, vec gains[MAX_TAPS + 1])
{
    pivot_reciprocal pivots[MAX_TAPS + 1];
    vec left[MAX_TAPS + 1];
    vec target[MAX_TAPS + 1];
    for (int j = 1; j <= taps; j++) {
        for (int i = 1; i < j; i++) {
            left[i] = eliminate(sum_at(sums, j, i), left, sums, i);
            vec_store(sums + SUM_AT(j, i) * LANES, divide(left[i], pivots[i]));
        }
        vec energy = sum_at(sums, j, j);
        vec pivot = vec_clamp(eliminate(energy, left, sums, j), 0, 1 << 30);
        pivots[j] = reciprocal_of(vec_add(pivot, vec_add(vec_shr(energy, 18), vec_set(RIDGE))));
        target[j] = eliminate(sum_at(sums, j, 0), target, sums, j);
    }
    for (int i = taps; i > 0; i--) {
        wide later = wide_set(0);
        for (int j = taps; j > i; j--) {
            later = wide_add_product(later, gains[j], sum_at(sums, j, i));
        }
        gains[i] = vec_sub(damp(divide(target[i], pivots[i]), target[i], doubt),
                           wide_narrow(later, SOLVE_BITS));
    }
}

/* The sum of gains times taps, both from index 1. */
KERNEL_INLINE vec apply_gains(const vec *gains, const vec *variables, int taps)
{
    wide sum = wide_set(1 << (SOLVE_BITS - 1));
    for (int i = 1; i <= taps; i++) {
        sum = wide_add_product(sum, variables[i], gains[i]);
    }
    return wide_narrow(sum, SOLVE_BITS);
}

#endif
