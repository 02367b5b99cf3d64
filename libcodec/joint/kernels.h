/* The walk through a block that joins prediction, network and coder, and the table of kernels. */
#ifndef RFA_JOINT_KERNELS_H
#define RFA_JOINT_KERNELS_H

#include "joint/guide_kernel.h"
#include "joint/predict_kernel.h"
#include "joint/search_kernel.h"
#include "model/coder_kernel.h"

_Static_assert(JOINT_UNITS <= MAX_UNITS && JOINT_UNITS % 8 == 0, "run_network takes these");

static void code_joint_block(joint_channel *channel, const joint_block *block,
                             stream_writer *writer, stream_reader *reader)
{
    const joint_weights *set = &rfa_joint_weights[block->partner != NULL];
    forecast p;
    surroundings s;
    start_prediction(&p, channel, block);
    start_surroundings(&s, channel, block);
    network net = NETWORK_OF(set, joint_feature_count(&s));
    start_network(&net, JOINT_UNITS, JOINT_FEATURES, set->hidden_bias);
    for (ptrdiff_t row = 0; row < block->rows; row++) {
        pair_row pairs[JOINT_FEATURES / 2];
        int32_t residual[LANES];
        distribution d;
        const vec guess = predict_row(&p, row);
        const vec base = vec_log2(s.sum16);
        joint_features(&s, row, guess, pairs);
        run_network(&net, JOINT_UNITS, JOINT_FEATURES, pairs, &base, &d);
        if (writer) {
            vec_store(residual, vec_sub(row_at(block->values, row), guess));
            write_rans(writer, block->tables, residual, &d);
        } else {
            read_rans(reader, block->tables, residual, &d);
            vec_store(block->values + row * LANES, vec_add(guess, vec_load(residual)));
        }
        learn_prediction(&p, row, row_at(block->values, row));
        learn_surroundings(&s, row, guess, vec_load(residual));
    }
    finish_surroundings(&s);
}

#define JOINT_KERNELS                                                                              \
    {                                                                                              \
        .code = code_joint_block, .flatten = flatten, .dot = flat_dot, .correlate = correlate,     \
        .exceeds = exceeds, .try_taps = try_taps                                                   \
    }

#endif
