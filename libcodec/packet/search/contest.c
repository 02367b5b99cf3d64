#include "packet/search/contest.h"

#include "packet/methods/methods.h"
#include "packet/methods/plain.h"
#include "packet/search/predictors.h"
#include "packet/search/probe.h"
#include "packet/search/spectra.h"

static size_t streams_size(stream_writer *streams)
{
    size_t size = bits_align(&streams->raw) + bits_align(&streams->symbols);
    return bits_full(&streams->raw) || bits_full(&streams->symbols) ? SIZE_MAX : size + 2;
}

/* The best method so far, whose streams are in coder->winner. */
typedef struct contest {
    method_number winner;
    size_t size;
    int widths[2]; /* the bits that each channel's values need */
} contest;

static stream_writer *start_trial(rfa_packet_coder *coder, const contest *best)
{
    stream_writer *trial = &coder->trial;
    trial->raw = bits_writer(trial->raw.data, best->size);
    trial->symbols = bits_writer(trial->symbols.data, best->size);
    return trial;
}

static void judge_trial(rfa_packet_coder *coder, contest *best, method_number tried)
{
    stream_writer trial = coder->trial;
    size_t size = streams_size(&trial);
    if (size < best->size) {
        best->winner = tried;
        best->size = size;
        coder->trial = coder->winner;
        coder->winner = trial;
    }
}

/* Codes the residual in coder->rows behind the predictors, and returns the bytes that this took. */
static size_t try_residual(rfa_packet_coder *coder, const span *s, partition cuts,
                           const bit_writer *predictors, method_number tried, contest *best)
{
    stream_writer *trial = start_trial(coder, best);
    memmove(trial->raw.data, predictors->data, predictors->size);
    trial->raw.size = predictors->size;
    bits_put(&trial->raw, predictors->pending, predictors->pending_count);
    rfa_method_encode_rows(coder, s, tried, cuts, trial);
    size_t size = trial->raw.size + trial->symbols.size;
    judge_trial(coder, best, tried);
    return size;
}

static void try_linear(rfa_packet_coder *coder, const span *s, const linear_plan *plan,
                       contest *best)
{
    bit_writer predictors = start_trial(coder, best)->raw;
    size_t estimate = rfa_linear_analyse(coder, s, plan, &predictors);
    if (estimate >= best->size) {
        return;
    }
    partition cuts = rfa_linear_rows(coder, s);
    size_t size = try_residual(coder, s, cuts, &predictors, METHOD_LINEAR, best);
    /* The estimate follows the level closely. Missing it by 0.8 bit a value means bursts. */
    if (size > estimate + s->frames * (size_t)span_channels(s) / 10) {
        try_residual(coder, s, cuts, &predictors, METHOD_LINEAR_BURSTS, best);
    }
    int32_t *const values[2] = {coder->rows[0], s->channels[1] ? coder->rows[1] : NULL};
    size_t steady_size =
        predictors.size + rfa_model_fit_steady(&coder->model, values, cuts.blocks[0].size);
    if (steady_size < best->size) {
        try_residual(coder, s, cuts, &predictors, METHOD_LINEAR_STEADY, best);
    }
}

/* Taps that explain nothing still cost a little, so the other channels are tried both ways. */
static void try_joint(rfa_packet_coder *coder, const span *s, contest *best)
{
    packet_view *view = &coder->view;
    int reaches_back;
    joint_header header = rfa_joint_analyse(coder, s, &reaches_back);
    rfa_joint_encode(coder, s, &header, start_trial(coder, best));
    judge_trial(coder, best, METHOD_JOINT);
    if (view->other_count) {
        header.other_count = view->other_count;
        memcpy(header.others, view->others, sizeof header.others);
        rfa_joint_encode(coder, s, &header, start_trial(coder, best));
        judge_trial(coder, best, METHOD_JOINT);
    }
    view->refers |= reaches_back && view->history && best->winner == METHOD_JOINT;
}

static partition try_spectral(rfa_packet_coder *coder, const span *s, contest *best)
{
    stream_writer *trial = start_trial(coder, best);
    partition cuts = rfa_spectral_analyse(coder, s, &trial->raw);
    rfa_method_encode_rows(coder, s, coder->effort->spectral, cuts, trial);
    judge_trial(coder, best, coder->effort->spectral);
    return cuts;
}

/* Only a method that takes less than the limit wins. Otherwise the limit comes back as the size. */
static contest run_contest(rfa_packet_coder *coder, const span *s, size_t limit)
{
    contest best = {.winner = METHOD_VERBATIM, .size = 0};
    partition cuts = {NULL, 0};
    for (int i = 0; i < span_channels(s); i++) {
        best.widths[i] = coder->kernels->filter.signed_width(s->channels[i], s->frames);
        best.size += s->frames * (size_t)best.widths[i] / 8 + 1;
    }
    best.size = min_size(best.size, limit);
    if (coder->view.pcm) {
        try_joint(coder, s, &best);
    } else {
        cuts = try_spectral(coder, s, &best);
    }
    linear_plan plan = rfa_linear_plan(coder, s);
    if (coder->effort->search == SEARCH_WIDE ||
        plan.excerpt_cost < rfa_spectral_excerpt_cost(coder, s, cuts)) {
        rfa_linear_refine(coder, s, &plan);
        try_linear(coder, s, &plan, &best);
    }
    if (rfa_deflate_might_win(s, best.size)) {
        rfa_deflated_encode(coder, s, best.widths, &start_trial(coder, &best)->raw);
        judge_trial(coder, &best, METHOD_DEFLATE);
    }
    return best;
}

static void write_winner(rfa_packet_coder *coder, const span *s, contest best, bit_writer *out)
{
    rfa_method_write(best.winner, &coder->winner, out);
    if (best.winner == METHOD_VERBATIM) {
        rfa_verbatim_encode(s, best.widths, out);
    }
}

static void write_maps(const span *s, const ranked_span *ranked, bit_writer *out)
{
    for (int i = 0; i < span_channels(s); i++) {
        rfa_ranks_write_map(&ranked->maps[i], s->channels[i], ranked->ranks.channels[i], s->frames,
                            out);
    }
}

void rfa_encode_smallest(rfa_packet_coder *coder, const span *s, const ranked_span *ranked,
                         bit_writer *out)
{
    contest plain = {.winner = METHOD_VERBATIM, .size = SIZE_MAX};
    size_t limit = SIZE_MAX;
    if (!ranked->found || ranked->in_doubt) {
        plain = run_contest(coder, s, SIZE_MAX);
    }
    if (ranked->found && ranked->in_doubt) {
        bit_writer maps = *out;
        write_maps(s, ranked, &maps);
        limit = plain.size - min_size(plain.size, maps.size - out->size + 2);
    }
    const contest by_rank = ranked->found ? run_contest(coder, &ranked->ranks, limit) : plain;
    if (!ranked->found || by_rank.size == limit) {
        write_winner(coder, s, plain, out);
        return;
    }
    coder->ranking.used = 1;
    rfa_bits_put_number(out, METHOD_RANKS);
    write_winner(coder, &ranked->ranks, by_rank, out);
    write_maps(s, ranked, out);
}
