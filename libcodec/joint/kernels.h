/* The walk through a block that joins prediction, network and coder, and the table of kernels. */
#ifndef RFA_JOINT_KERNELS_H
#define RFA_JOINT_KERNELS_H

#include "joint/guide_kernel.h"
#include "joint/predict_kernel.h"
#include "joint/search_kernel.h"
#include "model/coder_kernel.h"

/* The network's scale is relative to the first feature. */
KERNEL_INLINE distribution joint_distribution(const vec *pairs, int count, const joint_weights *net)
{
    vec outputs[2];
    for (int i = 0; i < 2; i++) {
        outputs[i] = vec_set(net->output_bias[i] * (1 << WEIGHT_BITS));
    }
    for (int unit = 0; unit < JOINT_UNITS; unit += 4) {
        vec sums[4];
        UNROLLED for (int i = 0; i < 4; i++)
        {
            sums[i] = vec_set(net->hidden_bias[unit + i] * (1 << WEIGHT_BITS));
        }
        for (int k = 0; k < count; k += 2) {
            UNROLLED for (int i = 0; i < 4; i++)
            {
                vec weights = spread_pair(net->hidden[unit + i] + k);
                sums[i] = vec_add(sums[i], vec_dot16(pairs[k / 2], weights));
            }
        }
        UNROLLED for (int i = 0; i < 4; i += 2)
        {
            vec low = vec_clamp(vec_sar(sums[i], WEIGHT_BITS), 0, INT16_MAX);
            vec high = vec_clamp(vec_sar(sums[i + 1], WEIGHT_BITS), 0, INT16_MAX);
            vec hidden = vec_or(low, vec_shl(high, 16));
            UNROLLED for (int k = 0; k < 2; k++)
            {
                vec weights = spread_pair(net->output[k] + unit + i);
                outputs[k] = vec_add(outputs[k], vec_dot16(hidden, weights));
            }
        }
    }
    vec scale = vec_add(vec_sar(outputs[0], WEIGHT_BITS), vec_and(pairs[0], vec_set(0xFFFF)));
    return distribution_of(vec_sar(scale, LOG_BITS - 3),
                           vec_sar(outputs[1], WEIGHT_BITS + LOG_BITS));
}

static void code_joint_block(joint_channel *channel, const joint_block *block,
                             stream_writer *writer, stream_reader *reader)
{
    const joint_weights *net = &rfa_joint_weights[block->partner != NULL];
    forecast p;
    surroundings s;
    start_prediction(&p, channel, block);
    start_surroundings(&s, channel, block);
    for (ptrdiff_t row = 0; row < block->rows; row++) {
        vec pairs[JOINT_FEATURES / 2];
        vec guess = predict_row(&p, row);
        distribution d = joint_distribution(pairs, joint_features(&s, row, guess, pairs), net);
        vec residual;
        if (writer) {
            residual = vec_sub(row_at(block->values, row), guess);
            write_rans(writer, block->tables, residual, d);
        } else {
            residual = read_rans(&reader->raw, reader, block->tables, d);
            vec_store(block->values + row * LANES, vec_add(guess, residual));
        }
        learn_prediction(&p, row, row_at(block->values, row));
        learn_surroundings(&s, row, guess, residual);
    }
    finish_surroundings(&s);
}

#define JOINT_KERNELS                                                                              \
    {                                                                                              \
        .code = code_joint_block, .flatten = flatten, .dot = flat_dot, .correlate = correlate,     \
        .exceeds = exceeds, .try_taps = try_taps                                                   \
    }

#endif
