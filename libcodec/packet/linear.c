/* Linear prediction in blocks, for signals that the transform suits badly: those near its rounding
 * noise, synthetic ones, and those whose unused bits come and go. */
#include "packet/methods.h"

#define MIN_BLOCK_LOG 8
#define BLOCK_LOG_BITS 3
#define USUAL_BLOCK_LOG 10

/* Tools that zero low bits to suit FLAC's encoder change their number this often. */
#define UNUSED_BLOCK_LOG 9

/* Rice coding takes at least the cost kernel's figure less this, in Q7 bits a value. */
#define COST_OFFSET 195

/* What a pair's two signals are. The side is second - first, and the mid first + (side >> 1). */
typedef enum stereo_mode {
    FIRST_SECOND,
    FIRST_SIDE,
    SECOND_SIDE,
    MID_SIDE
} stereo_mode;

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

/* Signal 0 or 1 of a mode, which is either a channel or built in `room`. */
static const int32_t *make_signal(rfa_packet_coder *coder, const span *s, stereo_mode mode,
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

/* Predicts one block into `residual`, whose neighbouring values it spoils, and returns its cost. */
static int64_t fit_block(rfa_packet_coder *coder, const int32_t *x, size_t count, predictor *p,
                         int32_t *residual)
{
    size_t padded = round_up(count, LANES);
    *p = rfa_fit_predictor(coder->filter, x, count, coder->effort->max_order, coder->block);
    coder->filter->predict(p, x, count, residual);
    memset(residual + count, 0, (padded - count) * sizeof *residual);
    int32_t before = residual[-1];
    int64_t cost = coder->filter->cost(residual, padded);
    residual[-1] = before;
    return cost;
}

/* Short blocks pay if they free two more bits than the span has, on average. */
static int choose_block_log(const span *s)
{
    const size_t size = (size_t)1 << UNUSED_BLOCK_LOG;
    size_t freed = 0;
    for (size_t at = 0; at + size <= s->frames; at += size) {
        freed += (size_t)rfa_unused_bits(s->channels[0] + at, size) * size;
    }
    return 2 * freed > s->frames ? UNUSED_BLOCK_LOG : USUAL_BLOCK_LOG;
}

/* Compares the four signals on a few blocks. */
static stereo_mode choose_mode(rfa_packet_coder *coder, const span *s, size_t block)
{
    static const int signals[4][2] = {
        {FIRST_SECOND, 0}, {FIRST_SECOND, 1}, {MID_SIDE, 0}, {MID_SIDE, 1}};
    int64_t costs[4] = {0};
    size_t count = min_size(min_size(block, 1024), s->frames);
    size_t step = round_up(s->frames / 8 + 1, block);
    for (size_t at = 0; at + count <= s->frames; at += step) {
        const span piece = {{s->channels[0] + at, s->channels[1] + at}, count};
        for (int i = 0; i < 4; i++) {
            predictor p;
            int32_t *room = coder->work[2];
            const int32_t *x =
                make_signal(coder, &piece, (stereo_mode)signals[i][0], signals[i][1], room);
            if (x != room) {
                memset(room - MAX_ORDER, 0, MAX_ORDER * sizeof *room);
                memcpy(room, x, count * sizeof *x);
            }
            costs[i] += fit_block(coder, room, count, &p, coder->work[3]);
        }
    }
    const int64_t totals[4] = {costs[0] + costs[1], costs[0] + costs[3], costs[1] + costs[3],
                               costs[2] + costs[3]};
    stereo_mode best = FIRST_SECOND;
    for (int mode = FIRST_SIDE; mode <= MID_SIDE; mode++) {
        best = totals[mode] < totals[best] ? (stereo_mode)mode : best;
    }
    return best;
}

/* Leaves the residuals, in time order, in coder->work[2] and [3]. */
size_t rfa_linear_analyse(rfa_packet_coder *coder, const span *s, bit_writer *side)
{
    int block_log = choose_block_log(s);
    size_t block = (size_t)1 << block_log;
    stereo_mode mode = s->channels[1] ? choose_mode(coder, s, block) : FIRST_SECOND;
    int64_t cost = 0;
    bits_put(side, (uint64_t)(block_log - MIN_BLOCK_LOG), BLOCK_LOG_BITS);
    if (s->channels[1]) {
        bits_put(side, mode, 2);
    }
    for (int i = 0; i < span_channels(s); i++) {
        const int32_t *x = make_signal(coder, s, mode, i, coder->spare);
        for (size_t at = 0; at < s->frames; at += block) {
            predictor p;
            cost += fit_block(coder, x + at, min_size(block, s->frames - at), &p,
                              coder->work[2 + i] + at);
            write_predictor(side, &p);
        }
        cost -= (int64_t)round_up(s->frames, LANES) * COST_OFFSET;
    }
    return side->size + (size_t)(cost > 0 ? cost >> (LOG_BITS + 3) : 0);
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

void rfa_linear_finish(rfa_packet_coder *coder, const span *s, stream_writer *streams)
{
    int32_t *const values[2] = {coder->work[0], s->channels[1] ? coder->work[1] : NULL};
    rfa_model_encode(&coder->model, MODEL_TIME, rfa_linear_rows(coder, s), values, streams);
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

rfa_status rfa_linear_decode(rfa_packet_coder *coder, const span *s, stream_reader *streams)
{
    size_t block = (size_t)1 << (MIN_BLOCK_LOG + bits_get(&streams->raw, BLOCK_LOG_BITS));
    stereo_mode mode = s->channels[1] ? (stereo_mode)bits_get(&streams->raw, 2) : FIRST_SECOND;
    bit_reader predictors = streams->raw;
    partition cuts = one_block(coder, s);
    if (apply_predictors(coder, s, block, &streams->raw, 0) != RFA_OK ||
        !rfa_model_decode(&coder->model, MODEL_TIME, cuts, s->channels, streams)) {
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
