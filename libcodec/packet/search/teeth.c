#include "packet/search/teeth.h"

/* Values are folded into a table of counts, this many at a time. */
#define LOOK 4096
#define MOST_LOOKS 15
#define FOLD 32768

#define HISTOGRAM_LOG 13
#define HISTOGRAM (1 << HISTOGRAM_LOG)

/* The histogram widens until it has this many bins in use. */
#define FEWEST_BINS 32

/* Pairs of equal values are as common as pairs one apart, unless values are missing. A value that
 * stands still, as in silence and clipping, tells nothing of that. */
int rfa_values_recur(rfa_packet_coder *coder, const int32_t *x, size_t frames)
{
    _Static_assert(FOLD * sizeof(uint16_t) <= RFA_MAX_BLOCK * sizeof *x, "it must fit in a block");
    uint16_t *counts = memset(coder->block, 0, FOLD * sizeof *counts);
    const size_t step = frames / LOOK + 1;
    const int patience = coder->effort->search == SEARCH_WIDE ? 3 : 0;
    uint64_t equal = 0;
    uint64_t next = 0;
    for (size_t look = 0; look < min_size(step, MOST_LOOKS); look++) {
        for (size_t n = 1 + look * max_int((int)step / MOST_LOOKS, 1); n < frames; n += step) {
            const uint32_t at = (uint32_t)x[n] % FOLD;
            const uint32_t moved = x[n] != x[n - 1];
            equal += moved * counts[at];
            next += moved * (uint32_t)(counts[(at + 1) % FOLD] + counts[(at - 1) % FOLD]);
            counts[at] = (uint16_t)(counts[at] + moved);
        }
        /* By chance alone, the excess has a variance of 1.5 * equal. */
        const uint64_t excess = equal > next / 2 ? equal - next / 2 : 0;
        const int large = excess > equal / 24;
        if (large && excess * excess > 24 * equal) {
            return 1;
        }
        if ((!large || excess * excess < 2 * equal) && look >= (size_t)patience) {
            return 0;
        }
    }
    return 0;
}

/* Into plan->points.re, with zero in the middle. Returns how many bins are in use. */
static int count_values(fft_plan *plan, const int32_t *x, size_t frames, int shift)
{
    int32_t *counts = memset(plan->points.re, 0, HISTOGRAM * sizeof *counts);
    int used = 0;
    for (size_t n = 1; n < frames; n++) {
        uint32_t bin = (uint32_t)(x[n] >> shift) + HISTOGRAM / 2;
        if (bin < HISTOGRAM && x[n] != x[n - 1]) {
            used += !counts[bin]++;
        }
    }
    return used;
}

/* The magnitudes of the histogram's spectrum, into plan->points.re. Taking about the root of each
 * count keeps a few common values from drowning the rest. */
static void take_spectrum(fft_plan *plan)
{
    for (size_t i = 0; i < HISTOGRAM; i++) {
        int32_t half_log = plan->points.re[i] ? log2_fixed((uint32_t)plan->points.re[i]) / 2 : 0;
        plan->points.re[i] = plan->points.re[i] ? (128 + half_log % 128) << half_log / 128 : 0;
        plan->points.im[i] = 0;
    }
    plan->kernels->fft(plan, HISTOGRAM_LOG);
    for (size_t i = 0; i <= HISTOGRAM / 2; i++) {
        int32_t a = (int32_t)magnitude32(plan->bins.re[i]);
        int32_t b = (int32_t)magnitude32(plan->bins.im[i]);
        plan->points.re[i] = max_int(a, b) + min_int(a, b) * 3 / 8;
    }
}

static size_t highest_bin(const int32_t *sizes, size_t first, size_t last)
{
    size_t highest = first;
    for (size_t i = first; i <= last; i++) {
        highest = sizes[i] > sizes[highest] ? i : highest;
    }
    return highest;
}

/* Audio that had a comb before its volume was changed has two, and the wider may hold near zero
 * only. The finer one's gain is within 1 of the least step from a sample to the next. */
static uint64_t finest_gain(const int32_t *sizes, uint64_t width, const int32_t *x, size_t frames)
{
    uint32_t below = UINT32_MAX - 2; /* the least step less 1, so that no step counts as huge */
    for (size_t n = 1; n < frames; n++) {
        const uint32_t step = magnitude32(wrap_sub(x[n], x[n - 1])) - 1;
        below = step < below ? step : below;
    }
    const uint64_t first = (width >> 32) / (below + 2);
    const uint64_t last = below ? (width >> 32) / below + 1 : HISTOGRAM;
    return first && last <= HISTOGRAM / 2 ? width / highest_bin(sizes, (size_t)first, (size_t)last)
                                          : 0;
}

/* Teeth g apart make a peak at 1 / g. Wide combs have harmonics as high, so the first high peak is
 * a guess too, and so are the aliases of both, as teeth closer than 2 fold over. */
gain_guesses rfa_guess_gains(rfa_packet_coder *coder, const int32_t *x, size_t frames,
                             uint32_t peak)
{
    fft_plan *plan = &coder->plan;
    int shift = 0;
    while (count_values(plan, x, frames, shift) < FEWEST_BINS && peak >> shift >= HISTOGRAM / 2) {
        shift += 3;
    }
    take_spectrum(plan);
    const int32_t *sizes = plan->points.re;
    size_t start = 1;
    while (start < HISTOGRAM / 2 && sizes[start] > sizes[0] / 32) {
        start++;
    }
    const size_t highest = highest_bin(sizes, start, HISTOGRAM / 2);
    size_t first = start;
    while (first < highest &&
           (sizes[first] < sizes[highest] / 2 || sizes[first + 1] >= sizes[first])) {
        first++;
    }
    const uint64_t width = (uint64_t)HISTOGRAM << (32 + min_int(shift, 18));
    return (gain_guesses){{width / highest, first < highest ? width / first : 0,
                           shift ? 0 : width / (HISTOGRAM - highest),
                           shift || first == highest ? 0 : width / (HISTOGRAM - first)},
                          finest_gain(sizes, width, x, frames),
                          (uint32_t)HISTOGRAM / 8 << shift};
}
