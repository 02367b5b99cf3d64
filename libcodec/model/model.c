#include "model/model.h"

#include "vec/path.h"

#define MAX_LEVEL_CODE 23

_Static_assert(CODE_ROW == LANES, "the coders take one value from each lane");

void rfa_model_init(model *state, arena *space, rfa_cpu cpu, size_t max_block)
{
    *state = (model){.kernels = PATH_SELECT(rfa_model, cpu)};
    for (int i = 0; i < TRACKS; i++) {
        state->tracks[i] = arena_take_values(space, max_block, TRACK_MARGIN * LANES);
    }
    state->rans = arena_take(space, sizeof *state->rans);
    state->unary = arena_take(space, sizeof *state->unary);
    if (state->unary) {
        rfa_unary_table_init(state->unary);
    }
}

static void need_rans_tables(model *state)
{
    if (!state->rans_filled) {
        rfa_rans_tables_init(state->rans);
        state->rans_filled = 1;
    }
}

/* In the model's unit of magnitude, a quarter of a step. */
static int32_t level_of(int code)
{
    return 3 << code;
}

void rfa_model_measure_levels(channel_rows *channel, int codes[LANES])
{
    size_t rows = min_size(channel->cuts.blocks[0].size / LANES, 16);
    for (size_t lane = 0; lane < LANES; lane++) {
        uint64_t sum = 0;
        for (size_t row = 0; row < rows; row++) {
            sum += 2 * (uint64_t)magnitude32(channel->values[row * LANES + lane]) + 1;
        }
        codes[lane] = min_int(bit_length(sum / rows) - 1, MAX_LEVEL_CODE);
        channel->levels[lane] = level_of(codes[lane]);
    }
}

static void encode_channel(model *state, channel_rows *channel, stream_writer *streams)
{
    int codes[LANES];
    if (channel->kind == MODEL_TIME) {
        rfa_bits_put_number(&streams->raw, (uint32_t)channel->pinned);
    }
    rfa_model_measure_levels(channel, codes);
    for (int lane = 0; lane < LANES && !channel->pinned; lane++) {
        rfa_bits_put_number(&streams->raw, zigzag(codes[lane] - (lane ? codes[lane - 1] : 0)));
    }
    state->kernels->encode(state, channel, streams);
}

/* About the bytes that the best single parameter takes. Beyond the escape, this is too many. */
static size_t pin_parameter(channel_rows *channel)
{
    size_t count = channel->cuts.blocks[0].size;
    uint64_t sum = 0;
    for (size_t n = 0; n < count; n++) {
        sum += zigzag(channel->values[n]);
    }
    int low = min_int(max_int(bit_length(sum / count) - 2, 0), RICE_MAX_PARAMETER - 2);
    uint64_t zeros[3] = {0};
    for (size_t n = 0; n < count; n++) {
        uint32_t quotient = zigzag(channel->values[n]) >> low;
        zeros[0] += quotient;
        zeros[1] += quotient >> 1;
        zeros[2] += quotient >> 2;
    }
    int step = (zeros[0] > zeros[1] + count) + (zeros[1] > zeros[2] + count);
    channel->pinned = low + step + 1;
    return (size_t)((zeros[step] + count * (uint64_t)channel->pinned) / 8);
}

/* On steady noise the model's wavering costs more than it gains. */
static void encode_time_channel(model *state, channel_rows *channel, stream_writer *streams)
{
    const stream_writer start = *streams;
    encode_channel(state, channel, streams);
    if (start.raw.size + start.symbols.size + pin_parameter(channel) <
        streams->raw.size + streams->symbols.size) {
        *streams = start;
        encode_channel(state, channel, streams);
    }
}

void rfa_model_encode(model *state, model_kind kind, partition cuts, int32_t *const values[2],
                      stream_writer *streams)
{
    if (kind == MODEL_NETWORK) {
        need_rans_tables(state);
        streams->range_count = 0;
    }
    for (int i = 0; i < 2 && values[i]; i++) {
        channel_rows channel = {
            .kind = kind, .cuts = cuts, .values = values[i], .other = i ? values[0] : NULL};
        (kind == MODEL_TIME ? encode_time_channel : encode_channel)(state, &channel, streams);
    }
    if (kind == MODEL_NETWORK) {
        state->kernels->finish_rans(streams);
    }
}

static int read_start(bit_reader *raw, channel_rows *channel)
{
    uint32_t pinned = channel->kind == MODEL_TIME ? rfa_bits_get_number(raw) : 0;
    int32_t code = 0;
    if (pinned > RICE_MAX_PARAMETER + 1) {
        return 0;
    }
    channel->pinned = (int)pinned;
    for (int lane = 0; lane < LANES; lane++) {
        code = pinned ? 0 : wrap_add(code, unzigzag(rfa_bits_get_number(raw)));
        if (code < 0 || code > MAX_LEVEL_CODE) {
            return 0;
        }
        channel->levels[lane] = level_of(code);
    }
    return 1;
}

int rfa_model_decode(model *state, model_kind kind, partition cuts, int32_t *const values[2],
                     stream_reader *streams)
{
    if (kind == MODEL_NETWORK) {
        need_rans_tables(state);
        for (int lane = 0; lane < LANES; lane++) {
            streams->states[lane] =
                1 << RANS_STATE_BITS | (int32_t)bits_get(&streams->symbols, RANS_STATE_BITS);
        }
    } else {
        rfa_unary_start(&streams->unary, state->unary, streams->symbols);
    }
    for (int i = 0; i < 2 && values[i]; i++) {
        channel_rows channel = {
            .kind = kind, .cuts = cuts, .values = values[i], .other = i ? values[0] : NULL};
        if (!read_start(&streams->raw, &channel)) {
            return 0;
        }
        state->kernels->decode(state, &channel, streams);
    }
    return bits_finished(&streams->raw) &&
           (kind == MODEL_NETWORK ? bits_finished(&streams->symbols)
                                  : rfa_unary_finished(&streams->unary));
}
