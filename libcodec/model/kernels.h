/* The walk through a channel that joins context, scale and coder, and the table of model kernels.
 */
#ifndef RFA_MODEL_KERNELS_H
#define RFA_MODEL_KERNELS_H

#include "model/coder_kernel.h"
#include "model/stereo_kernel.h"

static void to_rows(const int32_t *bands, size_t rows, int32_t *to)
{
    for (size_t first = 0; first < rows; first += LANES) {
        vec tile[LANES];
        vec_load_columns(tile, bands + first, rows);
        UNROLLED for (size_t i = 0; i < LANES; i++)
        {
            if (first + i < rows) {
                vec_store(to + (first + i) * LANES, tile[i]);
            }
        }
    }
}

/* A last tile that is not full spills into the next band, so it goes first. */
static void to_bands(const int32_t *from, size_t rows, int32_t *bands)
{
    for (size_t end = round_up(rows, LANES); end > 0; end -= LANES) {
        size_t first = end - LANES;
        const int32_t *source = from + first * LANES;
        int32_t padded[LANES * LANES];
        vec tile[LANES];
        if (end > rows) {
            memset(padded, 0, sizeof padded);
            source = memcpy(padded, source, (rows - first) * LANES * sizeof *from);
        }
        vec_load_columns(tile, source, LANES);
        UNROLLED for (size_t lane = 0; lane < LANES; lane++)
        {
            vec_store(bands + lane * rows + first, tile[lane]);
        }
    }
}

/* Encodes if there is a writer, and otherwise decodes. */
KERNEL_INLINE void code_channel(model *state, const channel_rows *channel, stream_writer *writer,
                                stream_reader *reader, model_kind kind, int paired)
{
    stream_writer out = writer ? *writer : (stream_writer){0};
    bit_reader raw = writer ? bits_reader(NULL, 0) : reader->raw;
    context c;
    size_t at = 0;
    start_channel(&c, state, channel);
    for (size_t i = 0; i < channel->cuts.count; i++) {
        int32_t *values = channel->values + at;
        start_block(&c, channel, at, channel->cuts.blocks[i].size, kind, paired);
        for (ptrdiff_t row = 0; row < c.rows; row++, values += LANES) {
            vec features[NETWORK_FEATURES];
            vec size;
            int count = find_features(&c, row, features, kind, paired);
            if (kind == MODEL_NETWORK || kind == MODEL_STEADY) {
                distribution d =
                    kind == MODEL_STEADY
                        ? distribution_of(vec_set(channel->width), vec_set(RANS_TAILS - 1))
                        : network_distribution(features, count, &rfa_network_weights[paired]);
                if (writer) {
                    write_rans(&out, state->rans, vec_load(values), d);
                } else {
                    vec_store(values, read_rans(&raw, reader, state->rans, d));
                }
                size = magnitude(vec_load(values));
            } else {
                vec parameter =
                    rice_parameter(features, count, &rfa_linear_weights[channel->kind][paired]);
                size = writer ? write_rice(&out, values, parameter)
                              : read_rice(&raw, &reader->unary, values, parameter);
            }
            learn(&c, row, size, kind, paired);
        }
        at += channel->cuts.blocks[i].size;
    }
    if (writer) {
        *writer = out;
    } else {
        reader->raw = raw;
    }
}

KERNEL_INLINE void code_kind(model *state, const channel_rows *channel, stream_writer *writer,
                             stream_reader *reader, int paired)
{
    if (channel->kind == MODEL_STEADY) {
        code_channel(state, channel, writer, reader, MODEL_STEADY, 0);
    } else if (channel->kind == MODEL_NETWORK) {
        code_channel(state, channel, writer, reader, MODEL_NETWORK, paired);
    } else if (channel->kind == MODEL_HISTORY) {
        code_channel(state, channel, writer, reader, MODEL_HISTORY, paired);
    } else {
        code_channel(state, channel, writer, reader, MODEL_BASIC, paired);
    }
}

static void encode(model *state, const channel_rows *channel, stream_writer *streams)
{
    stream_writer writer = *streams;
    if (channel->other) {
        code_kind(state, channel, &writer, NULL, 1);
    } else {
        code_kind(state, channel, &writer, NULL, 0);
    }
    *streams = writer;
}

static void decode(model *state, const channel_rows *channel, stream_reader *streams)
{
    if (channel->other) {
        code_kind(state, channel, NULL, streams, 1);
    } else {
        code_kind(state, channel, NULL, streams, 0);
    }
}

#define MODEL_KERNELS                                                                              \
    {                                                                                              \
        .to_rows = to_rows, .to_bands = to_bands, .stereo = stereo, .encode = encode,              \
        .decode = decode, .finish_rans = finish_rans                                               \
    }

#endif
