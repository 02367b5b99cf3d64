#include "packet/search/predictors.h"

#include "packet/search/probe.h"

#define SHORT_BLOCK_LOG 10
#define LONG_BLOCK_LOG 13

/* Tools that zero low bits to suit FLAC's encoder change their number this often. */
#define UNUSED_BLOCK_LOG 9

#define MAX_DIFFERENCES 4

/* Excerpts can mislead by this much: Q7 bits a value. */
#define EXCERPT_DOUBT 12

/* Rice coding takes at least the cost kernel's figure less this, in Q7 bits a value. */
#define COST_OFFSET 256

static int64_t predict_block(rfa_packet_coder *coder, const predictor *p, const int32_t *x,
                             size_t count, int32_t *residual)
{
    size_t padded = round_up(count, LANES);
    int32_t before = residual[-1];
    coder->kernels->filter.predict(p, x, count, residual);
    memset(residual + count, 0, (padded - count) * sizeof *residual);
    int64_t cost = smooth_cost(&coder->kernels->filter, residual, padded);
    residual[-1] = before;
    return cost +
           ((12 + p->order * rfa_signed_width(p->coefficients, (size_t)p->order)) << LOG_BITS);
}

/* Predicts a block into `residual` by the fitted predictor or by differences, whichever costs less.
 * Returns that cost, and spoils up to sixteen values past the residual. */
static int64_t fit_block(rfa_packet_coder *coder, const int32_t *x, size_t count, int differences,
                         predictor *p, int32_t *residual)
{
    predictor rival = difference_filter(differences);
    *p = rfa_fit_predictor(&coder->kernels->filter, x, count, coder->effort->max_order,
                           coder->block);
    rival.unused = p->unused;
    int64_t rival_cost = differences ? predict_block(coder, &rival, x, count, residual) : INT64_MAX;
    int64_t cost = predict_block(coder, p, x, count, residual);
    if (rival_cost < cost) {
        *p = rival;
        return predict_block(coder, p, x, count, residual);
    }
    return cost;
}

/* A stretch of one signal, with the history before it. */
static const int32_t *signal_at(rfa_packet_coder *coder, const span *s, stereo_mode mode, int which,
                                size_t at, size_t frames)
{
    span piece = {.frames = MAX_ORDER + frames};
    for (int i = 0; i < span_channels(s); i++) {
        piece.channels[i] = s->channels[i] + at - MAX_ORDER;
    }
    return rfa_linear_signal(coder, &piece, mode, which, coder->linear.excerpt) + MAX_ORDER;
}

/* By differences of that order, or for order 0 by fitted predictors. */
static int64_t excerpt_cost(rfa_packet_coder *coder, const span *s, stereo_mode mode, int which,
                            int differences)
{
    const excerpts places = excerpts_of(s);
    int64_t cost = 0;
    for (size_t n = 0; n < places.count; n++) {
        const int32_t *x = signal_at(coder, s, mode, which, n * places.step, places.frames);
        predictor p = difference_filter(differences);
        cost += differences
                    ? predict_block(coder, &p, x, places.frames, coder->linear.excerpt_residual)
                    : fit_block(coder, x, places.frames, 0, &p, coder->linear.excerpt_residual);
        cost -= (int64_t)places.frames * EXCERPT_DOUBT;
    }
    return cost;
}

/* Differences win on straight lines and very slow curves, which no fit through a window finds. */
static void try_differences(rfa_packet_coder *coder, const span *s, linear_plan *plan, int which,
                            int64_t fitted)
{
    const excerpts places = excerpts_of(s);
    int64_t best = INT64_MAX;
    int order = 0;
    for (; order < MAX_DIFFERENCES; order++) {
        int64_t cost = excerpt_cost(coder, s, plan->mode, which, order + 1);
        if (cost > best) {
            break;
        }
        best = cost;
    }
    plan->differences[which] =
        best < fitted + (int64_t)(places.count * places.frames) * 2 * EXCERPT_DOUBT ? order : 0;
    plan->excerpt_cost += best < fitted ? best : fitted;
}

linear_plan rfa_linear_plan(rfa_packet_coder *coder, const span *s)
{
    linear_plan plan = {.mode = FIRST_SECOND, .block_log = SHORT_BLOCK_LOG};
    int64_t costs[4][2] = {{excerpt_cost(coder, s, FIRST_SECOND, 0, 0)}};
    if (s->channels[1]) {
        costs[FIRST_SIDE][0] = costs[FIRST_SECOND][0];
        costs[SECOND_SIDE][0] = costs[FIRST_SECOND][1] = excerpt_cost(coder, s, FIRST_SECOND, 1, 0);
        costs[MID_SIDE][0] = excerpt_cost(coder, s, MID_SIDE, 0, 0);
        int64_t side = excerpt_cost(coder, s, MID_SIDE, 1, 0);
        for (stereo_mode mode = FIRST_SIDE; mode <= MID_SIDE; mode++) {
            costs[mode][1] = side;
            plan.mode = costs[mode][0] + side < costs[plan.mode][0] + costs[plan.mode][1]
                            ? mode
                            : plan.mode;
        }
    }
    for (int i = 0; i < span_channels(s); i++) {
        try_differences(coder, s, &plan, i, costs[plan.mode][i]);
    }
    return plan;
}

/* Short blocks pay if they free half a bit a sample. */
static int unused_bits_vary(const span *s)
{
    const size_t size = (size_t)1 << UNUSED_BLOCK_LOG;
    size_t freed = 0;
    for (size_t at = 0; at + size <= s->frames; at += size) {
        freed += (size_t)rfa_unused_bits(s->channels[0] + at, size) * size;
    }
    return 2 * freed > s->frames;
}

/* Of two long stretches, cut into blocks of this size. */
static int64_t cost_in_blocks(rfa_packet_coder *coder, const span *s, const linear_plan *plan,
                              int block_log)
{
    size_t frames = min_size(s->frames, (size_t)1 << LONG_BLOCK_LOG);
    size_t block = (size_t)1 << block_log;
    int64_t cost = 0;
    for (int i = 0; i < 2; i++) {
        int which = i % span_channels(s);
        const int32_t *x = signal_at(coder, s, plan->mode, which,
                                     (s->frames - frames) / 3 * (size_t)(i + 1), frames);
        for (size_t at = 0; at < frames; at += block) {
            predictor p;
            cost += fit_block(coder, x + at, min_size(block, frames - at), plan->differences[which],
                              &p, coder->linear.excerpt_residual);
        }
    }
    return cost;
}

void rfa_linear_refine(rfa_packet_coder *coder, const span *s, linear_plan *plan)
{
    if (unused_bits_vary(s)) {
        plan->block_log = UNUSED_BLOCK_LOG;
        return;
    }
    int64_t best = cost_in_blocks(coder, s, plan, plan->block_log);
    for (; plan->block_log < LONG_BLOCK_LOG && (size_t)1 << plan->block_log < s->frames;
         plan->block_log++) {
        int64_t cost = cost_in_blocks(coder, s, plan, plan->block_log + 1);
        if (cost >= best) {
            break;
        }
        best = cost;
    }
}

size_t rfa_linear_analyse(rfa_packet_coder *coder, const span *s, const linear_plan *plan,
                          bit_writer *side)
{
    size_t block = (size_t)1 << plan->block_log;
    int64_t cost = 0;
    rfa_linear_write_header(s, plan->block_log, plan->mode, side);
    for (int i = 0; i < span_channels(s); i++) {
        const int32_t *x = rfa_linear_signal(coder, s, plan->mode, i, coder->linear.signal);
        for (size_t at = 0; at < s->frames; at += block) {
            predictor p;
            cost += fit_block(coder, x + at, min_size(block, s->frames - at), plan->differences[i],
                              &p, coder->linear.residuals[i] + at);
            rfa_linear_write_predictor(&p, side);
        }
        cost -= (int64_t)round_up(s->frames, LANES) * COST_OFFSET;
    }
    return (size_t)(cost > 0 ? cost >> (LOG_BITS + 3) : 0);
}
