/* From features to the scale of the next value. */
#ifndef RFA_SCALE_KERNEL_H
#define RFA_SCALE_KERNEL_H

#include "model/context_kernel.h"

#define MAX_UNITS 32

/* Hidden units are summed this many at a time, in eight registers. */
#define UNITS_ABREAST (PART_LANES == 1 ? 4 : 8 / PARTS)

/* Where a weighted sum of pair_log2's results starts. */
MAY_INLINE int32_t start_of_sum(int16_t bias, const int16_t *weights, int count)
{
    int32_t start = bias * (1 << WEIGHT_BITS);
    for (int n = 0; PAIR_LOG_OFFSET != 0 && n < count; n++) {
        start = wrap_sub(start, PAIR_LOG_OFFSET * weights[n]);
    }
    return start;
}

/* The first features depend on the row just decoded, so they are added last. An odd one out is
 * paired with itself, under a weight of zero. */
KERNEL_INLINE part rice_parameter(const part *features, int count, const int16_t *weights,
                                  int32_t start)
{
    part sum = part_set(start);
    UNROLLED for (int n = (count - 1) & ~1; n >= 0; n -= 2)
    {
        sum = part_settled(pair_add_dot(
            sum, pair_log2(features[n], features[min_int(n + 1, count - 1)]), weights + n));
    }
    return part_clamp(part_sar(sum, WEIGHT_BITS + LOG_BITS), 0, RICE_MAX_PARAMETER);
}

/* Which rANS table codes a value, once `shift` low bits are taken off it. */
typedef struct distribution {
    vec table, shift;
} distribution;

KERNEL_INLINE distribution distribution_of(vec widths, vec tails)
{
    _Static_assert(RANS_TAILS == 5, "the product below is a shift and a sum");
    distribution d;
    EACH_PART (i) {
        part width = part_clamp(widths.p[i], 0, MAX_WIDTH);
        d.shift.p[i] =
            part_max(part_sar(part_sub(width, part_set(RANS_WIDTHS - 8)), 3), part_set(0));
        width = part_sub(width, part_shl(d.shift.p[i], 3));
        d.table.p[i] = part_add(part_shl(width, 2),
                                part_add(width, part_clamp(tails.p[i], 0, RANS_TAILS - 1)));
    }
    return d;
}

/* Two features' logarithms for each lane of a row. */
typedef struct pair_row {
    pair_part p[PARTS];
} pair_row;

WIDEN(pair_row, log2_pairs, (vec a, vec b), pair_log2(a.p[i], b.p[i]))

/* The same from values that need no logarithm; a is not negative. */
WIDEN(pair_row, plain_pairs, (vec a, vec b),
      pair_of(part_add(a.p[i], part_set(PAIR_LOG_OFFSET)),
              part_add(b.p[i], part_set(PAIR_LOG_OFFSET))))

/* A network with one hidden layer, whose outputs are a scale and a tail. */
typedef struct network {
    const int16_t *hidden; /* each unit's weights */
    const int16_t *output[2];
    const int16_t *output_bias;
    int features; /* even */
    int32_t starts[MAX_UNITS];
} network;

/* From weights with the members of network_weights. start_network completes it. */
#define NETWORK_OF(set, count)                                                                     \
    {                                                                                              \
        .hidden = (const int16_t *)(set)->hidden, .output = {(set)->output[0], (set)->output[1]},  \
        .output_bias = (set)->output_bias, .features = (count)                                     \
    }

/* units is a multiple of eight, and their weights lie `stride` apart. */
MAY_INLINE void start_network(network *net, int units, ptrdiff_t stride, const int16_t *biases)
{
    for (int unit = 0; unit < units; unit++) {
        net->starts[unit] = start_of_sum(biases[unit], net->hidden + unit * stride, net->features);
    }
}

KERNEL_INLINE part activation(part sum)
{
    return part_clamp(part_sar(sum, WEIGHT_BITS), 0, INT16_MAX);
}

/* Adds what UNITS_ABREAST units give to the two outputs. */
KERNEL_INLINE void run_units(const network *net, int first, ptrdiff_t stride, const pair_row *pairs,
                             vec outputs[2])
{
    const int16_t *weights = net->hidden + first * stride;
    part sums[UNITS_ABREAST][PARTS];
    EACH_PART (i) {
        UNROLLED for (int unit = 0; unit < UNITS_ABREAST; unit++)
        {
            sums[unit][i] = part_set(net->starts[first + unit]);
        }
    }
    for (ptrdiff_t n = net->features / 2 - 1; n >= 0; n--) {
        EACH_PART (i) {
            UNROLLED for (int unit = 0; unit < UNITS_ABREAST; unit++)
            {
                sums[unit][i] = part_settled(
                    pair_add_dot(sums[unit][i], pairs[n].p[i], weights + unit * stride + 2 * n));
            }
        }
    }
    EACH_PART (i) {
        UNROLLED for (int unit = 0; unit < UNITS_ABREAST; unit += 2)
        {
            pair_part two = pair_of(activation(sums[unit][i]), activation(sums[unit + 1][i]));
            outputs[0].p[i] = pair_add_dot(outputs[0].p[i], two, net->output[0] + first + unit);
            outputs[1].p[i] = pair_add_dot(outputs[1].p[i], two, net->output[1] + first + unit);
        }
    }
}

/* The scale is relative to `base`, a logarithm. */
KERNEL_INLINE void run_network(const network *net, int units, ptrdiff_t stride,
                               const pair_row *pairs, const vec *base, distribution *d)
{
    vec outputs[2] = {vec_set(net->output_bias[0] * (1 << WEIGHT_BITS)),
                      vec_set(net->output_bias[1] * (1 << WEIGHT_BITS))};
    for (int unit = 0; unit < units; unit += UNITS_ABREAST) {
        run_units(net, unit, stride, pairs, outputs);
    }
    *d = distribution_of(vec_sar(vec_add(vec_sar(outputs[0], WEIGHT_BITS), *base), LOG_BITS - 3),
                         vec_sar(outputs[1], WEIGHT_BITS + LOG_BITS));
}

#endif
