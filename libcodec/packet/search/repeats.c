/* Stretches of the span are correlated with all that precedes them, by FFT and at a lower rate. The
 * highest peaks are then measured again at the full rate. */
#include "packet/search/repeats.h"

#include "packet/methods/blocks.h"

/* A short span does not pay for a search through a whole run. */
#define REACH_PER_FRAME 32

#define FLATTENING_ORDER 16
#define FLATTENING_EXCERPT 16384

/* Each FFT takes two pieces of the past. */
#define FFT_LOG 13
#define FFT_SIZE (2 * REPEAT_PIECE)
#define PIECES_PER_STRETCH (REPEAT_STRETCH / REPEAT_DECIMATION / REPEAT_PIECE)

/* One peak is taken from this many lags at the lower rate. */
#define PEAK_WIDTH 128
#define PEAKS (2 * CANDIDATES)

/* Nearer audio is not decoded in time to be of use. */
#define SHORTEST_LAG 1024

_Static_assert(FFT_SIZE == 1 << FFT_LOG && FFT_SIZE <= RFA_MAX_BLOCK / 2, "the plan must hold it");

static void mix_down(rfa_packet_coder *coder, int32_t *const *channels, int paired, int in_phase,
                     size_t frames, int32_t *to)
{
    coder->kernels->filter.mix(channels[0], 256, channels[paired], paired * 256 * in_phase, frames,
                               to);
}

timeline rfa_make_timeline(rfa_packet_coder *coder, const span *s, const joint_header *header,
                           int in_phase)
{
    const int paired = s->channels[1] != NULL;
    const source past[2] = {rfa_own_past(coder, s, 0, header->exponents[0]),
                            rfa_own_past(coder, s, paired, header->exponents[paired])};
    const size_t frames = padded_frames(s);
    const size_t reach = coder->view.history ? (size_t)-past->first : 0;
    const size_t before = round_up(min_size(reach, REACH_PER_FRAME * frames), RFA_MIN_BLOCK);
    const size_t total = before + frames;
    int32_t *mix = coder->joint.search.mix;
    int16_t *flat = coder->joint.search.flat;
    int32_t *const *windows = coder->joint.windows;
    for (size_t at = 0; at < before; at += RFA_MAX_BLOCK) {
        size_t count = min_size(RFA_MAX_BLOCK, before - at);
        rfa_load_sources(coder, s, past, 1 + paired, header->whitening,
                         (ptrdiff_t)at - (ptrdiff_t)before, count, windows);
        mix_down(coder, windows, paired, in_phase, count, mix + at);
    }
    mix_down(coder, coder->rows, paired, in_phase, frames, mix + before);
    memset(mix - TIMELINE_MARGIN, 0, TIMELINE_MARGIN * sizeof *mix);
    memset(flat - TIMELINE_MARGIN, 0, TIMELINE_MARGIN * sizeof *flat);

    const size_t excerpt = min_size(frames, FLATTENING_EXCERPT);
    const predictor filter =
        rfa_fit_predictor(&coder->kernels->filter, mix + before + (frames - excerpt) / 2, excerpt,
                          FLATTENING_ORDER, windows[0]);
    for (size_t end = total, count; end > 0; end -= count) {
        count = min_size(RFA_MAX_BLOCK, end);
        coder->kernels->filter.predict(&filter, mix + end - count, count, windows[0]);
        memcpy(mix + end - count, windows[0], count * sizeof *mix);
    }
    uint32_t level = 0;
    coder->kernels->joint.flatten(mix, total, &level, flat);
    memset(mix + total, 0, TIMELINE_MARGIN * sizeof *mix);
    memset(flat + total, 0, TIMELINE_MARGIN * sizeof *flat);
    return (timeline){mix + before, flat + before, before, frames};
}

/* Takes values at the lower rate from a frame on, and zeros outside the timeline. */
static void decimate(const timeline *line, ptrdiff_t frame, size_t count, int32_t *to)
{
    const ptrdiff_t skipped = (-(ptrdiff_t)line->past - frame) / REPEAT_DECIMATION;
    const ptrdiff_t left = ((ptrdiff_t)line->frames - frame) / REPEAT_DECIMATION;
    const ptrdiff_t end = left < (ptrdiff_t)count ? left : (ptrdiff_t)count;
    memset(to, 0, FFT_SIZE * sizeof *to);
    for (ptrdiff_t i = skipped > 0 ? skipped : 0; i < end; i++) {
        int32_t sum = 0;
        for (ptrdiff_t k = 0; k < REPEAT_DECIMATION; k++) {
            sum += line->flat[frame + i * REPEAT_DECIMATION + k];
        }
        to[i] = 4 * sum;
    }
}

static void keep_spectrum(fft_plan *plan, int32_t *to)
{
    plan->kernels->fft(plan, FFT_LOG);
    memcpy(to, plan->bins.re, FFT_SIZE * sizeof *to);
    memcpy(to + FFT_SIZE, plan->bins.im, FFT_SIZE * sizeof *to);
}

/* The best lags so far, best first. */
typedef struct ranking {
    uint32_t lags[PEAKS];
    int32_t scores[PEAKS];
} ranking;

static void rank(ranking *best, uint32_t lag, int32_t score)
{
    size_t i = PEAKS - 1;
    for (; i > 0 && best->scores[i - 1] < score; i--) {
        best->lags[i] = best->lags[i - 1];
        best->scores[i] = best->scores[i - 1];
    }
    best->lags[i] = lag;
    best->scores[i] = score;
}

/* sums[0] is the correlation at `lag`, and each next one is a step nearer. */
static void take_peaks(const joint_kernels *kernels, const int32_t *sums, ptrdiff_t lag,
                       ranking *best)
{
    for (ptrdiff_t at = 0; at < REPEAT_PIECE; at += PEAK_WIDTH) {
        if (lag - (at + PEAK_WIDTH) * REPEAT_DECIMATION < SHORTEST_LAG ||
            !kernels->exceeds(sums + at, PEAK_WIDTH, best->scores[PEAKS - 1])) {
            continue;
        }
        ptrdiff_t top = at;
        for (ptrdiff_t i = at; i < at + PEAK_WIDTH; i++) {
            top = magnitude32(sums[i]) > magnitude32(sums[top]) ? i : top;
        }
        rank(best, (uint32_t)(lag - top * REPEAT_DECIMATION),
             (int32_t)(magnitude32(sums[top]) & INT32_MAX));
    }
}

static void measure_again(const joint_kernels *kernels, const timeline *line, size_t at,
                          const ranking *peaks, uint32_t *candidates)
{
    const size_t frames = min_size(REPEAT_STRETCH, line->frames - at);
    ranking best = {{0}, {0}};
    for (size_t i = 0; i < PEAKS && peaks->lags[i]; i++) {
        uint32_t top = 0;
        uint32_t top_lag = 0;
        for (uint32_t lag = peaks->lags[i] - REPEAT_DECIMATION + 1;
             lag < peaks->lags[i] + REPEAT_DECIMATION && lag <= line->past + at + frames &&
             !(lag >> LAG_BITS);
             lag++) {
            uint32_t score =
                magnitude32(kernels->dot(line->flat + at, line->flat + at - lag, frames));
            top_lag = score > top ? lag : top_lag;
            top = score > top ? score : top;
        }
        rank(&best, top_lag, (int32_t)top);
    }
    memcpy(candidates, best.lags, CANDIDATES * sizeof *candidates);
}

/* The timeline's two halves are the real and the imaginary part of the same FFTs. */
void rfa_find_candidates(rfa_packet_coder *coder, const timeline *line,
                         uint32_t (*candidates)[CANDIDATES])
{
    const joint_kernels *kernels = &coder->kernels->joint;
    const ptrdiff_t step = (ptrdiff_t)REPEAT_PIECE * REPEAT_DECIMATION;
    const ptrdiff_t origin = -(ptrdiff_t)line->past - step;
    const ptrdiff_t half = (ptrdiff_t)repeat_pieces(line->past + line->frames);
    fft_plan *plan = &coder->plan;
    int32_t(*own)[2 * FFT_SIZE] = (void *)coder->joint.search.spectra;
    int32_t(*past)[2 * FFT_SIZE] = own + PIECES_PER_STRETCH;
    for (ptrdiff_t i = 0; i < half + PIECES_PER_STRETCH - 1; i++) {
        decimate(line, origin + i * step, FFT_SIZE, plan->points.re);
        decimate(line, origin + (half + i) * step, FFT_SIZE, plan->points.im);
        keep_spectrum(plan, past[i]);
    }
    for (size_t at = 0; at < line->frames; at += REPEAT_STRETCH) {
        ranking peaks = {{0}, {0}};
        for (ptrdiff_t k = 0; k < PIECES_PER_STRETCH; k++) {
            decimate(line, (ptrdiff_t)at + k * step, REPEAT_PIECE, plan->points.re);
            memset(plan->points.im, 0, FFT_SIZE * sizeof *plan->points.im);
            keep_spectrum(plan, own[k]);
        }
        for (ptrdiff_t i = 0; i < half && origin + i * step < (ptrdiff_t)at; i++) {
            const ptrdiff_t lag = (ptrdiff_t)at - (origin + i * step);
            memset(plan->points.re, 0, FFT_SIZE * sizeof *plan->points.re);
            memset(plan->points.im, 0, FFT_SIZE * sizeof *plan->points.im);
            for (ptrdiff_t k = 0; k < PIECES_PER_STRETCH; k++) {
                kernels->correlate(past[i + k], own[k], FFT_SIZE, plan->points.re, plan->points.im);
            }
            plan->kernels->fft(plan, FFT_LOG);
            take_peaks(kernels, plan->bins.re, lag, &peaks);
            take_peaks(kernels, plan->bins.im, lag - half * step, &peaks);
        }
        measure_again(kernels, line, at, &peaks, candidates[at / REPEAT_STRETCH]);
    }
}
