#include "model/model.h"

#define MAX_LEVEL_CODE 23
#define WIDTH_BITS 8

_Static_assert(CODE_ROW == LANES, "the coders take one value from each lane");

void rfa_model_init(model *state, arena *space, const model_kernels *kernels, size_t max_block)
{
    *state = (model){.kernels = kernels};
    for (int i = 0; i < TRACKS; i++) {
        state->tracks[i] = arena_take_values(space, max_block, TRACK_MARGIN * LANES);
    }
    state->rans = arena_take(space, sizeof *state->rans);
    state->unary = arena_take(space, sizeof *state->unary);
    if (state->unary) {
        rfa_unary_table_init(state->unary);
    }
}

void rfa_model_start_stereo(model *state)
{
    state->stereo_rows = 1;
    for (int i = 0; i < TRACKS; i++) {
        memset(state->tracks[i], 0, LANES * sizeof *state->tracks[i]);
    }
}

void rfa_model_start_rans(model *state, stream_writer *writer, stream_reader *reader)
{
    if (!state->rans_filled) {
        rfa_rans_tables_init(state->rans);
        state->rans_filled = 1;
    }
    if (writer) {
        writer->range_count = 0;
    }
    for (int lane = 0; reader && lane < LANES; lane++) {
        reader->states[lane] =
            1 << RANS_STATE_BITS | (int32_t)bits_get(&reader->symbols, RANS_STATE_BITS);
    }
}

/* In the model's unit of magnitude, a quarter of a step. */
static int32_t level_of(int code)
{
    return 3 << code;
}

void rfa_model_measure_levels(channel_rows *channel, int codes[LANES])
{
    size_t rows = 1 + min_size(channel->cuts.blocks[0].size / LANES - 1, 15);
    for (size_t lane = 0; lane < LANES; lane++) {
        uint64_t sum = 0;
        for (size_t row = 0; row < rows; row++) {
            sum += 2 * (uint64_t)magnitude32(channel->values[row * LANES + lane]) + 1;
        }
        codes[lane] = min_int(bit_length(sum / rows / 2), MAX_LEVEL_CODE);
        channel->levels[lane] = level_of(codes[lane]);
    }
}

/* A normal distribution's entropy is log2 of its deviation, plus 2.05. Adds to *size. */
static int32_t steady_width(const int32_t *values, size_t count, size_t *size)
{
    uint32_t largest = 0;
    for (size_t n = 0; n < count; n++) {
        largest |= magnitude32(values[n]);
    }
    int excess = max_int(bit_length(largest) - 20, 0);
    uint64_t squares = 1;
    for (size_t n = 0; n < count; n++) {
        uint64_t value = magnitude32(values[n]) >> excess;
        squares += value * value;
    }
    int32_t deviation = (log2_fixed(squares) - log2_fixed(count)) / 2 + (excess << LOG_BITS);
    int32_t entropy = max_int(deviation + (2 << LOG_BITS), 0);
    *size += (size_t)((uint64_t)count * (uint32_t)entropy >> (LOG_BITS + 3));
    return min_int(entropy >> (LOG_BITS - 3), MAX_WIDTH);
}

size_t rfa_model_fit_steady(model *state, int32_t *const values[2], size_t count)
{
    size_t size = 0;
    for (int i = 0; i < 2 && values[i]; i++) {
        state->steady_widths[i] = steady_width(values[i], count, &size);
    }
    return size;
}

void rfa_model_write_start(bit_writer *raw, channel_rows *channel)
{
    if (channel->kind == MODEL_STEADY) {
        bits_put(raw, (uint64_t)channel->width, WIDTH_BITS);
        return;
    }
    int codes[LANES];
    rfa_model_measure_levels(channel, codes);
    for (int lane = 0; lane < LANES; lane++) {
        rfa_bits_put_number(raw, zigzag(codes[lane] - (lane ? codes[lane - 1] : 0)));
    }
}

void rfa_model_encode(model *state, coding how, partition cuts, int32_t *const values[2],
                      stream_writer *streams)
{
    if (how.coder == CODER_RANS) {
        rfa_model_start_rans(state, streams, NULL);
    }
    for (int i = 0; i < 2 && values[i]; i++) {
        channel_rows channel = {
            .kind = how.model, .cuts = cuts, .values = values[i], .other = i ? values[0] : NULL};
        channel.width = state->steady_widths[i];
        rfa_model_write_start(&streams->raw, &channel);
        state->kernels->code(state, &channel, streams, NULL);
    }
    if (how.coder == CODER_RANS) {
        state->kernels->finish_rans(streams);
    }
}

int rfa_model_read_start(bit_reader *raw, channel_rows *channel)
{
    if (channel->kind == MODEL_STEADY) {
        channel->width = (int32_t)bits_get(raw, WIDTH_BITS);
        return 1;
    }
    int32_t code = 0;
    for (int lane = 0; lane < LANES; lane++) {
        code = wrap_add(code, unzigzag(rfa_bits_get_number(raw)));
        if (code < 0 || code > MAX_LEVEL_CODE) {
            return 0;
        }
        channel->levels[lane] = level_of(code);
    }
    return 1;
}

int rfa_model_decode(model *state, coding how, partition cuts, int32_t *const values[2],
                     stream_reader *streams)
{
    if (how.coder == CODER_RANS) {
        rfa_model_start_rans(state, NULL, streams);
    } else {
        rfa_unary_start(&streams->unary, state->unary, streams->symbols);
    }
    for (int i = 0; i < 2 && values[i]; i++) {
        channel_rows channel = {
            .kind = how.model, .cuts = cuts, .values = values[i], .other = i ? values[0] : NULL};
        if (!rfa_model_read_start(&streams->raw, &channel)) {
            return 0;
        }
        state->kernels->code(state, &channel, NULL, streams);
    }
    return bits_finished(&streams->raw) &&
           (how.coder == CODER_RANS ? bits_finished(&streams->symbols)
                                    : rfa_unary_finished(&streams->unary));
}
