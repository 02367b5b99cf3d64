/* A channel that is a mix of others goes last. Its gains then hold still, whereas those that would
 * take a track back out of the mix change with the level of every other track. */
#include "packet/order.h"

#include "packet/formats/float_bits.h"
#include "packet/methods/taps.h"

#define EXCERPT 128
#define PRINT_BITS 11
#define FACTOR_BITS 16

/* In Q7 octaves of energy: others that leave this little of a channel are what it was made of. */
#define MIXED (7 << LOG_BITS)

/* A channel that takes less than this part of the energy that is left may do so by chance. */
#define CHANCE 128

typedef struct window {
    uint32_t first, count;
    int64_t products[ORDER_WINDOW][ORDER_WINDOW];
} window;

/* First differences at a few places, all on one scale. */
static void take_print(rfa_packet_coder *coder, uint32_t channel, int16_t *print)
{
    const rfa_info *info = &coder->info;
    const span whole = {.frames = coder->view.frames};
    source from = {channel, 0, 0, (ptrdiff_t)whole.frames};
    int32_t *values = coder->joint.windows[0];
    if (info->encoding == RFA_ENCODING_FLOAT) {
        const uint8_t *samples = coder->view.pcm + channel * info->bytes_per_sample;
        float_layout layout = rfa_float_survey(info, samples, whole.frames);
        from.exponent = layout.exponent - bit_length(layout.gain);
    }
    for (size_t at = 0; at < ORDER_PRINT; at += EXCERPT) {
        rfa_load_sources(coder, &whole, &from, 1, 1,
                         (ptrdiff_t)(1 + whole.frames * at / ORDER_PRINT), EXCERPT,
                         (int32_t *const[]){values + at});
    }
    int excess = rfa_signed_width(values, ORDER_PRINT) - PRINT_BITS;
    for (size_t n = 0; n < ORDER_PRINT; n++) {
        print[n] = (int16_t)(excess > 0 ? values[n] >> excess : values[n] * (1 << -excess));
    }
}

static void measure_window(rfa_packet_coder *coder, window *w)
{
    int16_t(*prints)[ORDER_PRINT] = (void *)coder->joint.search.prints;
    for (uint32_t i = 0; i < w->count; i++) {
        take_print(coder, w->first + i, prints[i]);
        for (uint32_t k = 0; k <= i; k++) {
            w->products[i][k] = w->products[k][i] =
                coder->kernels->joint.dot(prints[i], prints[k], ORDER_PRINT);
        }
        w->products[i][i] += ORDER_PRINT;
    }
}

typedef struct explanation {
    uint32_t picks[MAX_OTHERS];
    int count;
    int32_t gain; /* Q7 octaves of energy */
} explanation;

/* Picks the channel of the pool that explains most of what is left of the target, takes it out of
 * all the others, and so on. */
static explanation explain(const window *w, uint32_t target, uint32_t pool)
{
    int64_t shares[MAX_OTHERS][ORDER_WINDOW];
    int64_t energies[ORDER_WINDOW];
    int64_t products[ORDER_WINDOW];
    explanation found = {.count = 0};
    for (uint32_t c = 0; c < w->count; c++) {
        energies[c] = w->products[c][c];
        products[c] = w->products[c][target];
    }
    for (pool &= ~(1U << target); found.count < MAX_OTHERS; found.count++) {
        int64_t top = energies[target] / CHANCE;
        uint32_t pick = target;
        for (uint32_t c = 0; c < w->count; c++) {
            int64_t taken = pool >> c & 1 ? products[c] * products[c] / energies[c] : 0;
            pick = taken > top ? c : pick;
            top = taken > top ? taken : top;
        }
        if (pick == target) {
            break;
        }
        int64_t *share = shares[found.count];
        const int64_t pivot = energies[pick];
        const int64_t gain = products[pick] * (1 << FACTOR_BITS) / pivot;
        for (uint32_t c = 0; c < w->count; c++) {
            share[c] = w->products[c][pick];
            for (int k = 0; k < found.count; k++) {
                share[c] -= shares[k][c] * shares[k][pick] / shares[k][found.picks[k]];
            }
            share[c] = c == pick ? pivot : share[c];
            energies[c] -= share[c] * share[c] / pivot;
            energies[c] = energies[c] > 0 ? energies[c] : 1;
            products[c] -= share[c] * gain >> FACTOR_BITS;
        }
        found.picks[found.count] = pick;
        pool &= ~(1U << pick);
    }
    found.gain =
        log2_fixed((uint64_t)w->products[target][target]) - log2_fixed((uint64_t)energies[target]);
    return found;
}

/* The channel's partner within the window, or the channel itself. */
static uint32_t partner_of(const rfa_packet_coder *coder, const window *w, uint32_t c)
{
    uint32_t partner = coder->pairing.partners[w->first + c] - w->first;
    return partner < w->count ? partner : c;
}

/* Takes the mixes out of the pool, and lists them from the one that goes last. A copy of its
 * partner stays with it, where it may cost nothing. */
static size_t find_mixes(const rfa_packet_coder *coder, const window *w, uint32_t *pool,
                         uint32_t *mixes)
{
    for (size_t count = 0;; count++) {
        int32_t top = MIXED;
        for (uint32_t c = 0; c < w->count; c++) {
            int32_t gain = *pool >> c & 1 ? explain(w, c, *pool).gain : 0;
            if (gain > top && explain(w, c, 1U << partner_of(coder, w, c)).gain <= MIXED) {
                top = gain;
                mixes[count] = c;
            }
        }
        if (top == MIXED) {
            return count;
        }
        *pool &= ~(1U << mixes[count]);
    }
}

static planned_group plan_group(const rfa_packet_coder *coder, const window *w, uint32_t first,
                                uint32_t second, uint32_t *done)
{
    planned_group plan = {.members = {first == second ? 1 : 2,
                                      {w->first + first, w->first + second},
                                      coder->view.frames}};
    const explanation both[2] = {explain(w, first, *done), explain(w, second, *done)};
    uint32_t listed = 0;
    for (int i = 0; i < 2 * MAX_OTHERS && plan.related_count < MAX_OTHERS; i++) {
        const explanation *found = &both[i % 2];
        if (i / 2 < found->count && !(listed >> found->picks[i / 2] & 1)) {
            listed |= 1U << found->picks[i / 2];
            plan.related[plan.related_count++] = w->first + found->picks[i / 2];
        }
    }
    *done |= 1U << first | 1U << second;
    return plan;
}

size_t rfa_plan_groups(rfa_packet_coder *coder, uint32_t first, planned_group *plans)
{
    window w = {.first = first,
                .count = (uint32_t)min_size(coder->info.channels - first, ORDER_WINDOW)};
    uint32_t pool = UINT32_MAX;
    uint32_t mixes[ORDER_WINDOW];
    uint32_t done = 0;
    size_t count = 0;
    measure_window(coder, &w);
    size_t left = find_mixes(coder, &w, &pool, mixes);
    for (uint32_t c = 0; c < w.count; c++) {
        uint32_t partner = partner_of(coder, &w, c);
        if ((pool & ~done) >> c & 1) {
            plans[count++] = plan_group(coder, &w, c, pool >> partner & 1 ? partner : c, &done);
        }
    }
    while (left > 0) {
        uint32_t mix = mixes[--left];
        plans[count++] = plan_group(coder, &w, mix, left % 2 ? mixes[--left] : mix, &done);
    }
    return count;
}
