#include "packet/search/probe.h"

#define PROBE_BLOCK 512
#define PROBES 8

/* The transform's rounding adds about this variance to each coefficient, in Q8. */
#define ROUNDING_NOISE 77

/* Whitening tilts the spectrum within a band, which costs about this much: Q7 bits a value. */
#define WHITENING_HANDICAP 3

/* Probes are scaled up by this many bits, so that their own rounding does not count. */
#define PROBE_GAIN 4

/* Seen from before the filter, the rounding noise in a band is divided by the filter's power gain
 * there, (2 sin(w / 2))^2 for each order. This is in the unit of a scaled probe's variance. */
static void noise_in_band(uint32_t band, uint64_t noise[MAX_WHITENING + 1][LANES])
{
    uint64_t gain = (uint64_t)sine_of((2 * band + 1) * (RIGHT_ANGLE / (2 * LANES))) >> 20; /* Q10 */
    noise[0][band] = ROUNDING_NOISE;
    for (int order = 1; order <= MAX_WHITENING; order++) {
        noise[order][band] = (noise[order - 1][band] << 20) / (gain * gain);
    }
}

/* The variance of each sixteenth of the spectrum of a block. */
static void probe_bands(rfa_packet_coder *coder, const int32_t *at, uint64_t variances[LANES])
{
    int32_t *scaled = coder->spectral.probe;
    coder->kernels->filter.mix(at, 256 << PROBE_GAIN, at, 0, 2 * PROBE_BLOCK, scaled);
    coder->kernels->transform.mdct(&coder->plan, scaled + PROBE_BLOCK / 2,
                                   (rfa_block){PROBE_BLOCK, PROBE_BLOCK}, PROBE_BLOCK,
                                   coder->block);
    for (size_t band = 0; band < LANES; band++) {
        uint64_t sum = 0;
        for (size_t k = 0; k < PROBE_BLOCK / LANES; k++) {
            sum += magnitude32(coder->block[band * (PROBE_BLOCK / LANES) + k]);
        }
        sum = sum / (PROBE_BLOCK / LANES);
        variances[band] = sum * sum * 3 / 2 + 1;
    }
}

/* log2(1 + noise / variance) in Q7; log2_fixed is low just above 1, hence the first case. */
static int64_t noise_cost(uint64_t noise, uint64_t variance)
{
    return 2 * noise < variance ? (int64_t)(noise * 170 / variance)
                                : log2_fixed((noise << 8) / variance + 256) - (8 << LOG_BITS) + 8;
}

int rfa_choose_whitening(rfa_packet_coder *coder, const span *s)
{
    size_t probes = min_size(PROBES, s->frames / (2 * PROBE_BLOCK));
    int64_t costs[MAX_WHITENING + 1] = {0};
    uint64_t noise[MAX_WHITENING + 1][LANES];
    for (uint32_t band = 0; probes && band < LANES; band++) {
        noise_in_band(band, noise);
    }
    for (size_t i = 0; i < probes; i++) {
        uint64_t variances[LANES];
        probe_bands(coder, s->channels[i % (size_t)span_channels(s)] + s->frames / probes * i,
                    variances);
        for (int order = 0; order <= MAX_WHITENING; order++) {
            for (uint32_t band = 0; band < LANES; band++) {
                costs[order] += noise_cost(noise[order][band], variances[band]);
            }
        }
    }
    /* A band's bits are half the logarithm of its variance. */
    costs[0] -= WHITENING_HANDICAP * (int64_t)(2 * LANES * probes);
    int best = 0;
    for (int order = 1; order <= MAX_WHITENING; order++) {
        best = costs[order] < costs[best] ? order : best;
    }
    return best;
}

int rfa_choose_side(const span *s, int *in_phase)
{
    uint64_t second = 0;
    uint64_t sum = 0;
    uint64_t difference = 0;
    for (size_t n = 1; n < s->frames; n += 61) {
        int32_t a = wrap_sub(s->channels[0][n], s->channels[0][n - 1]);
        int32_t b = wrap_sub(s->channels[1][n], s->channels[1][n - 1]);
        second += magnitude32(b);
        sum += magnitude32(wrap_add(a, b));
        difference += magnitude32(wrap_sub(a, b));
    }
    *in_phase = difference <= sum ? 1 : -1;
    return (difference < sum ? difference : sum) * 3 < second * 2 ? *in_phase : 0;
}

#define REPEAT_PROBES 8
#define REPEAT_WINDOW 8192

/* At a few places, looks back as deflate would: for an earlier copy of what follows, and for how
 * common the value is. */
int rfa_deflate_might_win(const span *s, size_t size)
{
    size_t values = s->frames * (size_t)span_channels(s);
    size_t window = min_size(REPEAT_WINDOW, s->frames / 2);
    size_t length = min_size(64 * values / (8 * size + 1) + 2, s->frames / 4);
    size_t step = (s->frames - window - length) / REPEAT_PROBES;
    int64_t literal_cost = 0;
    int repeats = 0;
    if (window < 128) {
        return 0;
    }
    for (size_t i = 0; i < REPEAT_PROBES; i++) {
        const int32_t *at = s->channels[i % (size_t)span_channels(s)] + window + i * step;
        const int32_t *from = at - window;
        uint32_t same = 0;
        uint32_t same_two = 0;
        for (size_t n = 0; n < window; n++) {
            same += from[n] == at[0];
            same_two += (from[n] == at[0]) & (from[n + 1] == at[1]);
        }
        literal_cost += same ? log2_fixed(window) - log2_fixed(same) : 32 << LOG_BITS;
        for (; same_two && from < at; from++) {
            if (from[0] == at[0] && from[1] == at[1] && !memcmp(from, at, length * sizeof *at)) {
                repeats++;
                break;
            }
        }
    }
    int64_t cost_now = (int64_t)(((uint64_t)size * 8 * REPEAT_PROBES << LOG_BITS) / values);
    return 2 * repeats >= REPEAT_PROBES || literal_cost + (REPEAT_PROBES << LOG_BITS) < cost_now;
}
