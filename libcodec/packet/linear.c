#include "packet/linear.h"

#define MIN_BLOCK_LOG 8
#define BLOCK_LOG_BITS 3

/* Rice coding takes at least the cost kernel's figure less this, in Q7 bits a value. */
#define COST_OFFSET 256

static void write_predictor(bit_writer *out, const predictor *p)
{
    rfa_bits_put_number(out, (uint32_t)p->unused);
    rfa_bits_put_number(out, (uint32_t)p->order);
    if (p->order) {
        int width = rfa_signed_width(p->coefficients, (size_t)p->order);
        bits_put(out, (uint64_t)p->shift, 5);
        bits_put(out, (uint64_t)width - 1, 5);
        for (int i = 0; i < p->order; i++) {
            bits_put(out, low_bits((uint32_t)p->coefficients[i], width), width);
        }
    }
}

static rfa_status read_predictor(bit_reader *in, predictor *p)
{
    uint32_t unused = rfa_bits_get_number(in);
    uint32_t order = rfa_bits_get_number(in);
    int shift = order ? (int)bits_get(in, 5) : 0;
    int width = order ? (int)bits_get(in, 5) + 1 : 0;
    if (unused > 31 || order > MAX_ORDER || shift + (int)unused > 32 ||
        width > MAX_COEFFICIENT_BITS) {
        return RFA_ERROR_DAMAGED;
    }
    *p = (predictor){.order = (int)order, .shift = shift, .unused = (int)unused};
    for (uint32_t i = 0; i < order; i++) {
        p->coefficients[i] = bits_get_signed(in, width);
    }
    return read_status(in, 1);
}

const int32_t *rfa_linear_signal(rfa_packet_coder *coder, const span *s, stereo_mode mode,
                                 int which, int32_t *room)
{
    const int32_t *first = s->channels[0];
    const int32_t *second = s->channels[1];
    if (mode == FIRST_SECOND || (which == 0 && mode != MID_SIDE)) {
        return s->channels[which || mode == SECOND_SIDE];
    }
    memset(room - MAX_ORDER, 0, MAX_ORDER * sizeof *room);
    coder->filter->mix(second, 256, first, -256, s->frames, room);
    if (which == 0) {
        coder->filter->mix(first, 256, room, 128, s->frames, room);
    }
    return room;
}

static void unmix(const span *s, stereo_mode mode)
{
    int32_t *first = s->channels[0];
    int32_t *second = s->channels[1];
    int32_t side_share = mode == SECOND_SIDE ? 0 : 1;
    for (size_t n = 0; mode != FIRST_SECOND && n < s->frames; n++) {
        first[n] = mode == FIRST_SIDE ? first[n] : wrap_sub(first[n], second[n] >> side_share);
        second[n] = wrap_add(first[n], second[n]);
    }
}

/* Leaves the residuals, in time order, in coder->work[2] and [3]. */
size_t rfa_linear_analyse(rfa_packet_coder *coder, const span *s, const linear_plan *plan,
                          bit_writer *side)
{
    size_t block = (size_t)1 << plan->block_log;
    stereo_mode mode = plan->mode;
    int64_t cost = 0;
    bits_put(side, (uint64_t)(plan->block_log - MIN_BLOCK_LOG), BLOCK_LOG_BITS);
    if (s->channels[1]) {
        bits_put(side, mode, 2);
    }
    for (int i = 0; i < span_channels(s); i++) {
        const int32_t *x = rfa_linear_signal(coder, s, mode, i, coder->spare);
        for (size_t at = 0; at < s->frames; at += block) {
            predictor p;
            cost += rfa_linear_fit(coder, x + at, min_size(block, s->frames - at),
                                   plan->differences[i], &p, coder->work[2 + i] + at);
            write_predictor(side, &p);
        }
        cost -= (int64_t)round_up(s->frames, LANES) * COST_OFFSET;
    }
    return (size_t)(cost > 0 ? cost >> (LOG_BITS + 3) : 0);
}

/* The model sees the whole span as one block. */
static partition one_block(rfa_packet_coder *coder, const span *s)
{
    coder->blocks[0] = (rfa_block){(uint32_t)round_up(s->frames, LANES), 0};
    return (partition){coder->blocks, 1};
}

partition rfa_linear_rows(rfa_packet_coder *coder, const span *s)
{
    partition cuts = one_block(coder, s);
    for (int i = 0; i < span_channels(s); i++) {
        coder->model.kernels->to_rows(coder->work[2 + i], cuts.blocks[0].size / LANES,
                                      coder->work[i]);
    }
    return cuts;
}

/* The predictors come first in the stream but are needed last, so they are read twice. */
static rfa_status apply_predictors(rfa_packet_coder *coder, const span *s, size_t block,
                                   bit_reader *in, int restore)
{
    for (int i = 0; i < span_channels(s); i++) {
        for (size_t at = 0; at < s->frames; at += block) {
            predictor p;
            if (read_predictor(in, &p) != RFA_OK) {
                return RFA_ERROR_DAMAGED;
            }
            if (restore) {
                coder->filter->restore(&p, s->channels[i] + at, min_size(block, s->frames - at));
            }
        }
    }
    return RFA_OK;
}

rfa_status rfa_linear_decode(rfa_packet_coder *coder, const span *s, model_kind kind,
                             stream_reader *streams)
{
    size_t block = (size_t)1 << (MIN_BLOCK_LOG + bits_get(&streams->raw, BLOCK_LOG_BITS));
    stereo_mode mode = s->channels[1] ? (stereo_mode)bits_get(&streams->raw, 2) : FIRST_SECOND;
    bit_reader predictors = streams->raw;
    partition cuts = one_block(coder, s);
    if (apply_predictors(coder, s, block, &streams->raw, 0) != RFA_OK ||
        !rfa_model_decode(&coder->model, kind, cuts, s->channels, streams)) {
        return RFA_ERROR_DAMAGED;
    }
    for (int i = 0; i < span_channels(s); i++) {
        coder->model.kernels->to_bands(s->channels[i], cuts.blocks[0].size / LANES, coder->spare);
        memcpy(s->channels[i], coder->spare, s->frames * sizeof *coder->spare);
    }
    apply_predictors(coder, s, block, &predictors, 1);
    unmix(s, mode);
    return RFA_OK;
}
