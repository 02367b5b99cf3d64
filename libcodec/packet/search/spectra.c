#include "packet/search/spectra.h"

#include "packet/methods/spectral.h"
#include "packet/search/lags.h"
#include "packet/search/partition.h"
#include "packet/search/probe.h"

/* MDST prediction is tried on about this many frames before it is chosen. */
#define MDST_TRIAL_FRAMES 12288

/* Predicts a run of blocks from the middle of the span both ways. */
static int mdst_pays(rfa_packet_coder *coder, partition cuts, size_t frames)
{
    size_t start = 0;
    size_t length = 0;
    while (2 * (start + cuts.blocks[0].size) + MDST_TRIAL_FRAMES < frames) {
        start += cuts.blocks++->size;
        cuts.count--;
    }
    size_t count = 0;
    while (count < cuts.count && length < MDST_TRIAL_FRAMES) {
        length += cuts.blocks[count++].size;
    }
    cuts.count = count;
    int32_t *const *trial = coder->spectral.trial;
    int64_t costs[2];
    for (int with = 0; with < 2; with++) {
        for (int i = 0; i < 2; i++) {
            memcpy(trial[i], coder->rows[i] + start, length * sizeof *trial[i]);
        }
        rfa_spectral_predict(coder, &(spectral_header){.mdst = with, .cuts = cuts}, trial[0],
                             trial[1]);
        costs[with] = row_cost(&coder->kernels->filter, trial[1], length);
    }
    return costs[0] - costs[1] > coder->effort->mdst_gain * (int64_t)length;
}

/* A pair's blocks are chosen on its mid and side, each scaled by sqrt(1/2). */
static partition choose_blocks(rfa_packet_coder *coder, const span *s, int in_phase)
{
    const size_t frames = padded_frames(s);
    if (!s->channels[1]) {
        return rfa_choose_partition(coder, coder->rows[0], NULL, frames);
    }
    int32_t *principal = coder->spectral.principal;
    int32_t *minor = coder->effort->search == SEARCH_WIDE ? coder->spectral.minor : NULL;
    coder->kernels->filter.mix(coder->rows[0], 181, coder->rows[1], 181 * in_phase, frames,
                               principal);
    if (minor) {
        coder->kernels->filter.mix(coder->rows[0], 181, coder->rows[1], -181 * in_phase, frames,
                                   minor);
    }
    return rfa_choose_partition(coder, principal, minor, frames);
}

partition rfa_spectral_analyse(rfa_packet_coder *coder, const span *s, bit_writer *side)
{
    const int paired = s->channels[1] != NULL;
    int in_phase = 1;
    spectral_header header = {.whitening = rfa_choose_whitening(coder, s)};
    rfa_spectral_whiten(coder, s, &header);
    header.side = paired ? rfa_choose_side(s, &in_phase) : 0;
    header.cuts = choose_blocks(coder, s, in_phase);
    rfa_spectral_transform(coder, s, &header);
    header.mdst = paired && coder->effort->mdst_gain != NEVER &&
                  mdst_pays(coder, header.cuts, padded_frames(s));
    rfa_spectral_predict(coder, &header, coder->rows[0], paired ? coder->rows[1] : NULL);
    rfa_spectral_write_header(s, &header, side);
    return header.cuts;
}

joint_header rfa_joint_analyse(rfa_packet_coder *coder, const span *s, int *reaches_back)
{
    int in_phase = 1;
    joint_header header = {.whitening = rfa_choose_whitening(coder, s)};
    rfa_spectral_whiten(coder, s, &(spectral_header){.whitening = header.whitening});
    if (s->channels[1]) {
        rfa_choose_side(s, &in_phase);
    }
    header.cuts = choose_blocks(coder, s, in_phase);
    for (int i = 0; i < span_channels(s); i++) {
        header.exponents[i] = rfa_match_exponent(coder, s, i);
    }
    *reaches_back = rfa_choose_lags(coder, s, &header, in_phase);
    return header;
}

/* The cost of the blocks that a stretch touches, scaled to its length. */
static int64_t cost_around(rfa_packet_coder *coder, const int32_t *rows, partition cuts, size_t at,
                           size_t frames)
{
    size_t start = 0;
    for (; start + cuts.blocks->size <= at; cuts.blocks++) {
        start += cuts.blocks->size;
    }
    size_t length = cuts.blocks->size;
    while (start + length < at + frames) {
        length += (++cuts.blocks)->size;
    }
    return row_cost(&coder->kernels->filter, rows + start, length) * (int64_t)frames /
           (int64_t)length;
}

int64_t rfa_spectral_excerpt_cost(rfa_packet_coder *coder, const span *s, partition cuts)
{
    const excerpts places = excerpts_of(s);
    int64_t cost = 0;
    for (size_t n = 0; n < places.count; n++) {
        for (int i = 0; i < span_channels(s); i++) {
            cost += cost_around(coder, coder->rows[i], cuts, n * places.step, places.frames);
        }
    }
    return cost;
}
