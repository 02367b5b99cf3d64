/* The walk through a channel that joins context, scale and coder, and the table of model kernels.
 */
#ifndef RFA_MODEL_KERNELS_H
#define RFA_MODEL_KERNELS_H

#include "model/coder_kernel.h"
#include "model/rows_kernel.h"
#include "model/stereo_kernel.h"

/* Encodes if there is a writer, and otherwise decodes. Works on copies of the context and the
 * streams, which can then stay in registers. */
KERNEL_INLINE void rice_block(const context *start, const linear_weights *set, int32_t *values,
                              stream_writer *writer, stream_reader *reader, model_kind kind,
                              int paired)
{
    const int count = feature_count(kind, paired);
    const linear_weights weights = *set;
    const int32_t bias = start_of_sum(set->bias, set->weights, count);
    stream_writer out = writer ? *writer : (stream_writer){0};
    bit_reader raw = writer ? bits_reader(NULL, 0) : reader->raw;
    context c = *start;
    for (ptrdiff_t row = 0; row < c.rows; row++, values += LANES) {
        vec parameters;
        EACH_PART (i) {
            part features[NETWORK_FEATURES];
            find_features(&c, row, i, features, kind, paired);
            parameters.p[i] = rice_parameter(features, count, weights.weights, bias);
        }
        const vec quotients =
            writer ? rice_quotients(values, parameters) : next_quotients(&reader->unary);
        const vec sizes =
            rough_magnitudes(writer ? at_most(quotients, RICE_ESCAPE) : quotients, parameters);
        EACH_PART (i) {
            learn(&c, row, i, sizes.p[i], kind, paired);
        }
        if (writer) {
            write_rice(&out, values, parameters, quotients);
        } else {
            read_rice(&raw, values, parameters, quotients);
        }
    }
    if (writer) {
        *writer = out;
    } else {
        reader->raw = raw;
    }
}

KERNEL_INLINE void any_rice_block(const context *c, const channel_rows *channel, int32_t *values,
                                  stream_writer *writer, stream_reader *reader)
{
    const linear_weights *set = &rfa_linear_weights[channel->kind][channel->other != NULL];
    if (channel->kind == MODEL_HISTORY && channel->other) {
        rice_block(c, set, values, writer, reader, MODEL_HISTORY, 1);
    } else if (channel->kind == MODEL_HISTORY) {
        rice_block(c, set, values, writer, reader, MODEL_HISTORY, 0);
    } else if (channel->other) {
        rice_block(c, set, values, writer, reader, MODEL_BASIC, 1);
    } else {
        rice_block(c, set, values, writer, reader, MODEL_BASIC, 0);
    }
}

KERNEL_APART __attribute__((nonnull)) void write_rice_block(const context *c,
                                                            const channel_rows *channel,
                                                            int32_t *values, stream_writer *writer)
{
    any_rice_block(c, channel, values, writer, NULL);
}

KERNEL_APART void read_rice_block(const context *c, const channel_rows *channel, int32_t *values,
                                  stream_reader *reader)
{
    any_rice_block(c, channel, values, NULL, reader);
}

static void code_rans_row(const rans_tables *tables, const distribution *d, int32_t *values,
                          stream_writer *writer, stream_reader *reader)
{
    if (writer) {
        write_rans(writer, tables, values, d);
    } else {
        read_rans(reader, tables, values, d);
    }
}

/* Returns the logarithm that the scale is relative to. */
KERNEL_INLINE vec network_inputs(const context *c, ptrdiff_t row, pair_row *pairs, int paired)
{
    vec base;
    EACH_PART (i) {
        part features[NETWORK_FEATURES];
        find_features(c, row, i, features, MODEL_NETWORK, paired);
        base.p[i] = part_log2(features[BASE_FEATURE]);
        UNROLLED for (int n = feature_count(MODEL_NETWORK, paired) - 2; n >= 0; n -= 2)
        {
            pairs[n / 2].p[i] = pair_log2(features[n], features[n + 1]);
        }
    }
    return base;
}

KERNEL_INLINE void learn_row(context *c, ptrdiff_t row, const int32_t *values, int paired)
{
    EACH_PART (i) {
        learn(c, row, i, part_magnitude(part_at(values, 0, i)), MODEL_NETWORK, paired);
    }
}

KERNEL_APART void network_block(context *restrict c, const network *net, const rans_tables *tables,
                                int32_t *values, stream_writer *writer, stream_reader *reader,
                                int paired)
{
    for (ptrdiff_t row = 0; row < c->rows; row++, values += LANES) {
        pair_row pairs[NETWORK_FEATURES / 2];
        distribution d;
        vec base = paired ? network_inputs(c, row, pairs, 1) : network_inputs(c, row, pairs, 0);
        run_network(net, HIDDEN_UNITS, NETWORK_FEATURES, pairs, &base, &d);
        code_rans_row(tables, &d, values, writer, reader);
        if (paired) {
            learn_row(c, row, values, 1);
        } else {
            learn_row(c, row, values, 0);
        }
    }
}

static void code_steady(const model *state, const channel_rows *channel, stream_writer *writer,
                        stream_reader *reader)
{
    const distribution d = distribution_of(vec_set(channel->width), vec_set(RANS_TAILS - 1));
    int32_t *values = channel->values;
    for (size_t n = 0; n < channel->cuts.count; n++) {
        for (size_t at = 0; at < channel->cuts.blocks[n].size; at += LANES, values += LANES) {
            code_rans_row(state->rans, &d, values, writer, reader);
        }
    }
}

static void code_channel(model *state, const channel_rows *channel, stream_writer *writer,
                         stream_reader *reader)
{
    if (channel->kind == MODEL_STEADY) {
        code_steady(state, channel, writer, reader);
        return;
    }
    const network_weights *set = &rfa_network_weights[channel->other != NULL];
    network net = NETWORK_OF(set, feature_count(MODEL_NETWORK, channel->other != NULL));
    context c;
    size_t at = 0;
    start_network(&net, HIDDEN_UNITS, NETWORK_FEATURES, set->hidden_bias);
    start_channel(&c, state, channel);
    for (size_t n = 0; n < channel->cuts.count; at += channel->cuts.blocks[n++].size) {
        int32_t *values = channel->values + at;
        start_block(&c, channel, at, channel->cuts.blocks[n].size);
        if (channel->kind == MODEL_NETWORK) {
            network_block(&c, &net, state->rans, values, writer, reader, channel->other != NULL);
        } else if (writer) {
            write_rice_block(&c, channel, values, writer);
        } else {
            read_rice_block(&c, channel, values, reader);
        }
    }
}

#define MODEL_KERNELS                                                                              \
    {                                                                                              \
        .to_rows = to_rows, .to_bands = to_bands, .stereo = stereo, .code = code_channel,          \
        .finish_rans = finish_rans                                                                 \
    }

#endif
