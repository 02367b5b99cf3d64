/* A guess at the gain holds near zero. Least squares carries it outward an octave at a time, a
 * search then makes the most values land on a tooth, and last come the roundings that tools use. */
#include "packet/search/comb.h"

#include "packet/search/ruler.h"
#include "packet/search/teeth.h"

#define ONE ((int64_t)1 << 32)
#define WHOLE (1 << COMB_OFFSET_BITS)

/* Narrower combs do not pay, and wider ones pass the range of an offset. */
#define LEAST_GAIN (ONE + ONE / 32)
#define MOST_GAIN (ONE << 20)

/* Keeps the sums of least squares within 64 bits. */
#define MOST_RANK (1 << 24)

#define HOPELESS (-(1 << LOG_BITS) / 2)

/* Values within reach, from all over the channel. The extremes may be clipped, and are left out. */
static void gather(sample *some, const int32_t *x, size_t frames, const comb *teeth, uint32_t reach,
                   size_t wanted)
{
    const size_t step = frames / wanted + 1;
    const int32_t *previous = x - 1;
    size_t count = 0;
    for (size_t start = 0; start < step; start++) {
        for (size_t n = start; n < frames && count < wanted; n += step) {
            some->values[count] = x[n];
            count += (magnitude32(x[n]) <= reach) & (x[n] > teeth->low) & (x[n] < teeth->high) &
                     (x[n] != previous[n]);
        }
    }
    some->count = count;
    some->frames = frames;
}

/* How far the middle of a value lies above its rank's place, in the unit of an offset. */
static inline int64_t misfit(const comb *teeth, int32_t value, int32_t rank)
{
    uint64_t above = ((uint64_t)value << 32) + ONE / 2 - (uint64_t)rank * teeth->gain;
    return ((int64_t)above >> (32 - COMB_OFFSET_BITS)) - teeth->offsets[rank < 0];
}

/* The start of the arc with the highest sum, on a circle of counts. Of equal ones, the middle. */
static size_t best_arc(const uint16_t *counts, size_t size, size_t arc, size_t *total)
{
    size_t sum = 0;
    size_t first = 0;
    size_t equal = 0;
    for (size_t i = 0; i < arc; i++) {
        sum += counts[i];
    }
    size_t top = sum;
    for (size_t i = 1; i < size; i++) {
        sum = sum + counts[(i + arc - 1) & (size - 1)] - counts[i - 1];
        equal = sum > top ? 0 : equal + (sum == top && i == first + equal + 1);
        first = sum > top ? i : first;
        top = sum > top ? sum : top;
    }
    *total += top;
    return first + equal / 2;
}

/* Moves each offset to where most values land on a tooth, within a range of `width` in the unit of
 * an offset. Returns how many do. */
static size_t align(comb *teeth, const sample *some, int64_t width)
{
    enum {
        BINS = 1024
    };
    const ruler by = ruler_of(teeth);
    const int64_t scale = ((int64_t)BINS << 32) / width;
    const size_t arc = (size_t)max_int((int)(WHOLE * scale >> 32), BINS / 16);
    uint16_t counts[2][BINS] = {{0}};
    size_t total = 0;
    for (size_t n = 0; n < some->count; n++) {
        const int32_t rank = near_rank(&by, some->values[n]);
        const int64_t place = misfit(teeth, some->values[n], rank) + width / 2;
        if (place >= 0 && place < width) {
            counts[rank < 0][place * scale >> 32]++;
        }
    }
    for (int side = 0; side < 2; side++) {
        const size_t middle = (best_arc(counts[side], BINS, arc, &total) + arc / 2) % BINS;
        teeth->offsets[side] += (int32_t)((int64_t)middle * width / BINS - width / 2);
    }
    return total;
}

/* sum * factor / count, where the product alone might overflow. */
static int64_t share(int64_t sum, int64_t factor, int64_t count)
{
    return sum / count * factor + sum % count * factor / count;
}

/* One step of least squares on the gain and both offsets. Returns 0 if the fit has run away. */
static int regress(comb *teeth, const sample *some)
{
    const ruler by = ruler_of(teeth);
    int64_t counts[2] = {1, 1};
    int64_t ranks[2] = {0, 0};
    int64_t misfits[2] = {0, 0};
    int64_t squares = 1;
    int64_t products = 0;
    for (size_t n = 0; n < some->count; n++) {
        const int32_t rank = near_rank(&by, some->values[n]);
        const int64_t off = misfit(teeth, some->values[n], rank);
        if (magnitude32(rank) < MOST_RANK && off > -INT32_MAX && off < INT32_MAX) {
            counts[rank < 0]++;
            ranks[rank < 0] += rank;
            misfits[rank < 0] += off;
            squares += (int64_t)rank * rank;
            products += rank * off;
        }
    }
    for (int side = 0; side < 2; side++) {
        squares -= share(ranks[side], ranks[side], counts[side]);
        products -= share(ranks[side], misfits[side], counts[side]);
    }
    const int room = min_int(62 - bit_length((uint64_t)(products < 0 ? -products : products)), 22);
    const int64_t change = products * ((int64_t)1 << room) / ((squares >> (22 - room)) | 1);
    if ((uint64_t)(change < 0 ? -change : change) > teeth->gain / 8) {
        return 0;
    }
    teeth->gain += (uint64_t)change;
    for (int side = 0; side < 2; side++) {
        const int64_t offset = teeth->offsets[side] + misfits[side] / counts[side] -
                               (share(ranks[side], change, counts[side]) >> 22);
        teeth->offsets[side] = (int32_t)(offset % (INT32_MAX / 2));
    }
    return teeth->gain >= LEAST_GAIN && teeth->gain < MOST_GAIN;
}

static int settle(comb *teeth, const sample *some)
{
    for (int step = 0; step < 3; step++) {
        if (!regress(teeth, some)) {
            return 0;
        }
    }
    return 1;
}

/* Tries steps of the gain that move the furthest tooth by ever less. */
static void polish(comb *teeth, const sample *some, uint32_t peak)
{
    const uint64_t furthest = ((uint64_t)peak << 32) / teeth->gain + 1;
    size_t most = align(teeth, some, 2 * WHOLE);
    for (uint64_t step = ONE / 4; step >= ONE / 512 && most < some->count; step /= 2) {
        const comb start = *teeth;
        for (int down = 0; down < 2; down++) {
            comb trial = start;
            trial.gain = down ? start.gain - step / furthest : start.gain + step / furthest;
            size_t hits = align(&trial, some, 2 * WHOLE);
            *teeth = hits > most ? trial : *teeth;
            most = hits > most ? hits : most;
        }
    }
}

/* Gains that a float holds, or a few bits, with the product as a float has it. */
static comb_fit try_roundings(comb_fit best, const sample *some)
{
    static const comb roundings[] = {
        {.offsets = {WHOLE / 2, WHOLE / 2}, .even = 1},
        {.offsets = {WHOLE / 512, WHOLE / 512}}, /* to 32 bits, and then down to 24 */
        {.offsets = {0, 0}},
        {.offsets = {0, WHOLE - 1}},
        {.offsets = {WHOLE / 2, WHOLE / 2 - 1}},
        {.offsets = {WHOLE / 2, WHOLE / 2}}};
    const comb fitted = best.map.teeth;
    const uint64_t near = round_to_bits(fitted.gain, 24);
    const uint64_t unit = (uint64_t)1 << max_int(bit_length(near) - 24, 0);
    const uint64_t gains[] = {near, round_to_bits(near, 12), near - unit, near + unit};
    for (size_t i = 0; i < sizeof gains / sizeof *gains; i++) {
        for (size_t k = 0; k < sizeof roundings / sizeof *roundings && !best.exact; k++) {
            comb trial = roundings[k];
            trial.gain = gains[i];
            trial.single = 1;
            trial.low = fitted.low;
            trial.high = fitted.high;
            const int64_t apart = (int64_t)trial.offsets[1] - fitted.offsets[1];
            if (apart > -WHOLE / 3 && apart < WHOLE / 3) {
                const comb_fit tried = rfa_judge_comb(&trial, some);
                best = tried.saving > best.saving || tried.exact ? tried : best;
            }
        }
    }
    return best;
}

/* A gain such as 1.5 meets ties so often that rounding them to even hides it from the spectrum. */
static comb_fit try_eighths(comb teeth, const sample *some)
{
    comb_fit best = {.saving = 0};
    teeth.offsets[0] = teeth.offsets[1] = WHOLE / 2;
    teeth.even = 1;
    for (teeth.gain = ONE + ONE / 8; teeth.gain < 3 * ONE && some->count > FEW;
         teeth.gain += ONE / 8) {
        const ruler by = ruler_of(&teeth);
        int32_t miss = 0;
        for (size_t n = 0; n < some->count && !miss; n++) {
            rank_of(&by, some->values[n], 0, &miss);
        }
        best = miss ? best : rfa_judge_comb(&teeth, some);
    }
    return best;
}

/* The most promising of the guesses, fitted within their reach. */
static comb_fit choose_guess(const gain_guesses *guesses, comb teeth, const sample *some)
{
    comb_fit best = {.saving = HOPELESS};
    for (int i = 0; i < GAIN_GUESSES; i++) {
        teeth.gain = guesses->gains[i];
        teeth.offsets[0] = teeth.offsets[1] = WHOLE / 2;
        if (teeth.gain < LEAST_GAIN || teeth.gain >= MOST_GAIN) {
            continue;
        }
        align(&teeth, some, (int64_t)(teeth.gain >> (32 - COMB_OFFSET_BITS)));
        if (settle(&teeth, some)) {
            const comb_fit tried = rfa_judge_comb(&teeth, some);
            best = tried.saving > best.saving ? tried : best;
        }
    }
    return best;
}

static uint32_t peak_of(const comb *teeth)
{
    return magnitude32(teeth->low) | magnitude32(teeth->high);
}

/* teeth has the channel's extremes. */
static comb_fit fit_outward(const gain_guesses *guesses, const int32_t *x, size_t frames,
                            comb teeth, sample *some)
{
    const comb_fit none = {.saving = 0};
    const uint32_t peak = peak_of(&teeth);
    gather(some, x, frames, &teeth, guesses->reach, SAMPLE / 2);
    const comb_fit guess = choose_guess(guesses, teeth, some);
    if (guess.map.kind == MAP_NONE) {
        return none;
    }
    teeth = guess.map.teeth;
    for (uint64_t reach = guesses->reach; reach < peak; reach *= 2) {
        gather(some, x, frames, &teeth, (uint32_t)reach * 2 - 1, SAMPLE / 2);
        if (!settle(&teeth, some)) {
            return none;
        }
    }
    gather(some, x, frames, &teeth, UINT32_MAX, SAMPLE);
    polish(&teeth, some, peak);
    return some->count ? try_roundings(rfa_judge_comb(&teeth, some), some) : none;
}

static comb_fit fit_afresh(rfa_packet_coder *coder, const int32_t *x, size_t frames, comb teeth,
                           sample *some)
{
    const gain_guesses guesses = rfa_guess_gains(coder, x, frames, peak_of(&teeth));
    const comb_fit likely = fit_outward(&guesses, x, frames, teeth, some);
    /* A harmonic's comb, at a half or a third of the gain, is exact too. */
    if (!guesses.finest || (likely.exact && likely.map.teeth.gain > guesses.finest / 4 * 3)) {
        return likely;
    }
    const gain_guesses last = {.gains = {guesses.finest}, .reach = guesses.reach};
    const comb_fit fine = fit_outward(&last, x, frames, teeth, some);
    return fine.saving > likely.saving ? fine : likely;
}

comb_fit rfa_fit_comb(rfa_packet_coder *coder, const int32_t *x, size_t frames,
                      const comb_fit *hint)
{
    comb teeth = {.low = x[0], .high = x[0]};
    sample some;
    for (size_t n = 0; n < frames; n++) {
        teeth.low = min_int(teeth.low, x[n]);
        teeth.high = max_int(teeth.high, x[n]);
    }
    gather(&some, x, frames, &teeth, UINT32_MAX, SAMPLE);
    if (hint && some.count) {
        comb same = hint->map.teeth;
        same.low = teeth.low;
        same.high = teeth.high;
        const comb_fit fit = rfa_judge_comb(&same, &some);
        if (fit.saving >= hint->saving - 2) {
            return fit;
        }
    }
    const comb_fit simple = try_eighths(teeth, &some);
    const comb_fit fresh = fit_afresh(coder, x, frames, teeth, &some);
    return simple.exact && simple.saving >= fresh.saving ? simple : fresh;
}
