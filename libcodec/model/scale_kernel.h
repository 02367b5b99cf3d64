/* From features to the scale of the next value. */
#ifndef RFA_SCALE_KERNEL_H
#define RFA_SCALE_KERNEL_H

#include "model/context_kernel.h"

/* Two int16 in each lane, for vec_dot16. */
KERNEL_INLINE vec spread_pair(const int16_t *pair)
{
    return vec_set((int32_t)((uint16_t)pair[0] | (uint32_t)(uint16_t)pair[1] << 16));
}

/* Replaces the features with their logarithms, two to a lane. */
KERNEL_INLINE void pair_logarithms(vec *features, int count)
{
    UNROLLED
    for (int i = 0; i < count; i += 2) {
        features[i / 2] =
            i + 1 < count ? vec_log2_pair(features[i], features[i + 1]) : vec_log2(features[i]);
    }
}

/* The first features depend on the row just decoded, so they are added last. */
KERNEL_INLINE vec weigh(const vec *pairs, int count, const int16_t *weights, int16_t bias)
{
    vec sum = vec_set(bias * (1 << WEIGHT_BITS));
    UNROLLED for (int i = (count - 1) / 2; i >= 0; i--)
    {
        sum = vec_add(sum, vec_dot16(pairs[i], spread_pair(weights + 2 * i)));
    }
    return sum;
}

KERNEL_INLINE vec rice_parameter(vec *features, int count, const linear_weights *set)
{
    pair_logarithms(features, count);
    vec sum = weigh(features, count, set->weights, set->bias);
    return vec_clamp(vec_sar(sum, WEIGHT_BITS + LOG_BITS), 0, RICE_MAX_PARAMETER);
}

/* Which rANS table codes a value, once `shift` low bits are taken off it. */
typedef struct distribution {
    vec table, shift;
} distribution;

KERNEL_INLINE distribution distribution_of(vec width, vec tail)
{
    width = vec_clamp(width, 0, MAX_WIDTH);
    vec shift = vec_max(vec_sar(vec_sub(width, vec_set(RANS_WIDTHS - 8)), 3), vec_set(0));
    width = vec_sub(width, vec_shl(shift, 3));
    return (distribution){
        vec_add(vec_mul(width, vec_set(RANS_TAILS)), vec_clamp(tail, 0, RANS_TAILS - 1)), shift};
}

KERNEL_INLINE distribution network_distribution(vec *features, int count,
                                                const network_weights *net)
{
    vec base = vec_log2(features[BASE_FEATURE]);
    vec hidden[HIDDEN_UNITS / 2];
    pair_logarithms(features, count);
    for (int unit = 0; unit < HIDDEN_UNITS; unit += 2) {
        vec sums[2];
        UNROLLED
        for (int i = 0; i < 2; i++) {
            vec sum = weigh(features, count, net->hidden[unit + i], net->hidden_bias[unit + i]);
            sums[i] = vec_clamp(vec_sar(sum, WEIGHT_BITS), 0, INT16_MAX);
        }
        hidden[unit / 2] = vec_or(sums[0], vec_shl(sums[1], 16));
    }
    vec scale =
        vec_sar(weigh(hidden, HIDDEN_UNITS, net->output[0], net->output_bias[0]), WEIGHT_BITS);
    vec tail = vec_sar(weigh(hidden, HIDDEN_UNITS, net->output[1], net->output_bias[1]),
                       WEIGHT_BITS + LOG_BITS);
    return distribution_of(vec_sar(vec_add(scale, base), LOG_BITS - 3), tail);
}

#endif
