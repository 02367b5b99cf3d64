#include "packet/methods/linear.h"

#define MIN_BLOCK_LOG 8
#define BLOCK_LOG_BITS 3

void rfa_linear_write_header(const span *s, int block_log, stereo_mode mode, bit_writer *out)
{
    bits_put(out, (uint64_t)(block_log - MIN_BLOCK_LOG), BLOCK_LOG_BITS);
    if (s->channels[1]) {
        bits_put(out, mode, 2);
    }
}

void rfa_linear_write_predictor(const predictor *p, bit_writer *out)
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
    coder->kernels->filter.mix(second, 256, first, -256, s->frames, room);
    if (which == 0) {
        coder->kernels->filter.mix(first, 256, room, 128, s->frames, room);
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
        coder->kernels->model.to_rows(coder->linear.residuals[i], cuts.blocks[0].size / LANES,
                                      coder->rows[i]);
    }
    return cuts;
}

/* The predictors come first in the stream but are needed last, so they are read twice. */
static rfa_status apply_predictors(const span *s, size_t block, bit_reader *in, int restore)
{
    for (int i = 0; i < span_channels(s); i++) {
        for (size_t at = 0; at < s->frames; at += block) {
            predictor p;
            if (read_predictor(in, &p) != RFA_OK) {
                return RFA_ERROR_DAMAGED;
            }
            if (restore) {
                rfa_restore(&p, s->channels[i] + at, min_size(block, s->frames - at));
            }
        }
    }
    return RFA_OK;
}

rfa_status rfa_linear_decode(rfa_packet_coder *coder, const span *s, coding how,
                             stream_reader *streams)
{
    size_t block = (size_t)1 << (MIN_BLOCK_LOG + bits_get(&streams->raw, BLOCK_LOG_BITS));
    stereo_mode mode = s->channels[1] ? (stereo_mode)bits_get(&streams->raw, 2) : FIRST_SECOND;
    bit_reader predictors = streams->raw;
    partition cuts = one_block(coder, s);
    if (apply_predictors(s, block, &streams->raw, 0) != RFA_OK ||
        !rfa_model_decode(&coder->model, how, cuts, s->channels, streams)) {
        return RFA_ERROR_DAMAGED;
    }
    for (int i = 0; i < span_channels(s); i++) {
        coder->kernels->model.to_bands(s->channels[i], cuts.blocks[0].size / LANES,
                                       coder->linear.signal);
        memcpy(s->channels[i], coder->linear.signal, s->frames * sizeof *coder->linear.signal);
    }
    apply_predictors(s, block, &predictors, 1);
    unmix(s, mode);
    return RFA_OK;
}
