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

void rfa_model_encode(model *state, model_kind kind, partition cuts, int32_t *const values[2],
                      stream_writer *streams)
{
    if (kind == MODEL_NETWORK) {
        need_rans_tables(state);
        streams->range_count = 0;
    }
    for (int i = 0; i < 2 && values[i]; i++) {
        channel_rows channel = {kind, cuts, values[i], i ? values[0] : NULL, {0}};
        int codes[LANES];
        rfa_model_measure_levels(&channel, codes);
        for (int lane = 0; lane < LANES; lane++) {
            rfa_bits_put_number(&streams->raw, zigzag(codes[lane] - (lane ? codes[lane - 1] : 0)));
        }
        state->kernels->encode(state, &channel, streams);
    }
    if (kind == MODEL_NETWORK) {
        state->kernels->finish_rans(streams);
    }
}

static int read_levels(bit_reader *raw, int32_t levels[LANES])
{
    int32_t code = 0;
    for (int lane = 0; lane < LANES; lane++) {
        code = wrap_add(code, unzigzag(rfa_bits_get_number(raw)));
        if (code < 0 || code > MAX_LEVEL_CODE) {
            return 0;
        }
        levels[lane] = level_of(code);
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
        channel_rows channel = {kind, cuts, values[i], i ? values[0] : NULL, {0}};
        if (!read_levels(&streams->raw, channel.levels)) {
            return 0;
        }
        state->kernels->decode(state, &channel, streams);
    }
    return bits_finished(&streams->raw) &&
           (kind == MODEL_NETWORK ? bits_finished(&streams->symbols)
                                  : rfa_unary_finished(&streams->unary));
}
