/* What the network knows of a residual before it is coded: the magnitudes below it in the lane, the
 * guides around it, and the prediction. */
#ifndef RFA_JOINT_GUIDE_KERNEL_H
#define RFA_JOINT_GUIDE_KERNEL_H

#include "joint/joint.h"
#include "model/scale_kernel.h"

/* A name that ends in a number n is a running sum down the lane that leaks 1/n. */
typedef struct surroundings {
    joint_channel *channel;
    const joint_block *block;
    int guides;
    vec previous, second_previous, sum4, sum16, sum64;
    vec guess4, value4;
    vec guide4[GUIDES], guide16[GUIDES];
} surroundings;

/* About the length of (MDCT, MDST), which unlike either does not depend on the phase. */
static void measure_power(const int32_t *const *taps, ptrdiff_t rows, int32_t *to)
{
    for (ptrdiff_t row = 0; row < rows; row++) {
        vec a = magnitude(taps ? row_at(taps[0], row) : vec_set(0));
        vec b = magnitude(taps ? row_at(taps[1], row) : vec_set(0));
        vec_store(to + row * LANES, vec_add(vec_max(a, b), vec_shr(vec_min(a, b), 1)));
    }
}

KERNEL_INLINE int is_track(int kind)
{
    return kind == GUIDE_HISTORY || kind == GUIDE_LAST_BLOCK || kind == GUIDE_PARTNER_HISTORY;
}

KERNEL_INLINE void start_surroundings(surroundings *s, joint_channel *channel,
                                      const joint_block *block)
{
    const vec level = vec_load(channel->levels);
    const int taps = block->channel_taps;
    s->channel = channel;
    s->block = block;
    s->guides = block->partner ? GUIDES : GUIDE_PARTNER;
    s->previous = s->second_previous = level;
    s->sum4 = s->guess4 = s->value4 = vec_shl(level, 2);
    s->sum16 = vec_shl(level, 4);
    s->sum64 = vec_shl(level, 6);
    measure_power(taps ? block->taps : NULL, block->rows, channel->guides[GUIDE_CHANNEL]);
    measure_power(taps < block->tap_count ? block->taps + taps : NULL, block->rows,
                  channel->guides[GUIDE_REPEAT]);
    if (block->partner) {
        memcpy(channel->guides[GUIDE_PARTNER], block->partner,
               (size_t)block->rows * LANES * sizeof *block->partner);
    }
    for (int i = 0; i < s->guides; i++) {
        if (is_track(i) && !channel->age) {
            vec_store(channel->guides[i], i == GUIDE_LAST_BLOCK ? level : vec_shl(level, 2));
        }
        fit_track(channel->guides[i], is_track(i) ? channel->rows : block->rows, block->rows);
        vec opening = opening_mean(channel->guides[i]);
        s->guide4[i] = vec_shl(opening, 2);
        s->guide16[i] = vec_shl(opening, 4);
    }
}

KERNEL_INLINE vec rows_around(const int32_t *track, ptrdiff_t row, ptrdiff_t distance)
{
    return vec_add(row_at(track, row - distance), row_at(track, row + distance));
}

/* How much louder than in earlier blocks all lanes are, which shows an onset from the first rows.
 */
KERNEL_INLINE vec common_rise(const surroundings *s)
{
    vec rise = vec_sub(vec_log2(s->sum4), vec_log2(s->guide4[GUIDE_HISTORY]));
    return vec_set((int32_t)vec_sum(rise) >> 4);
}

KERNEL_INLINE int joint_feature_count(const surroundings *s)
{
    return 14 + 5 * s->guides;
}

/* Gives their logarithms. The network's scale is relative to the first. */
KERNEL_INLINE void joint_features(const surroundings *s, ptrdiff_t row, vec guess, pair_row *pairs)
{
    vec rows = vec_set((int32_t)s->block->rows);
    vec place = vec_set((int32_t)row + 1);
    pair_row *next = pairs;
    *next++ = log2_pairs(s->sum16, s->sum4);
    *next++ = log2_pairs(s->sum64, s->previous);
    *next++ = log2_pairs(s->second_previous, s->value4);
    *next++ = log2_pairs(s->guess4, magnitude(guess));
    *next++ = log2_pairs(rows, place);
    *next++ =
        log2_pairs(vec_add(vec_mul(vec_lane_numbers(), rows), place), vec_set(s->channel->age + 1));
    *next++ = plain_pairs(vec_log2(vec_set(s->block->tap_count + 1)), common_rise(s));
    for (int i = 0; i < s->guides; i += 2) {
        vec here[2];
        UNROLLED for (int k = 0; k < 2; k++)
        {
            const int32_t *g = s->channel->guides[i + k];
            here[k] = row_at(g, row);
            *next++ = log2_pairs(s->guide16[i + k], s->guide4[i + k]);
            *next++ =
                log2_pairs(vec_add(row_at(g, row + 2), row_at(g, row + 3)), rows_around(g, row, 1));
        }
        *next++ = log2_pairs(here[0], here[1]);
    }
}

KERNEL_INLINE void learn_surroundings(surroundings *s, ptrdiff_t row, vec guess, vec residual)
{
    vec size = magnitude(residual);
    vec_store(s->block->residual + row * LANES, size);
    s->second_previous = s->previous;
    s->previous = size;
    s->sum4 = vec_leak(s->sum4, size, 2);
    s->sum16 = vec_leak(s->sum16, size, 4);
    s->sum64 = vec_leak(s->sum64, size, 6);
    s->guess4 = vec_leak(s->guess4, magnitude(guess), 2);
    s->value4 = vec_leak(s->value4, magnitude(vec_add(guess, residual)), 2);
    for (int i = 0; i < s->guides; i++) {
        vec here = row_at(s->channel->guides[i], row);
        s->guide4[i] = vec_leak(s->guide4[i], here, 2);
        s->guide16[i] = vec_leak(s->guide16[i], here, 4);
    }
}

KERNEL_INLINE void finish_surroundings(const surroundings *s)
{
    joint_channel *channel = s->channel;
    const joint_block *block = s->block;
    for (ptrdiff_t row = 0; row < block->rows; row++) {
        vec size = row_at(block->residual, row);
        vec_store(channel->guides[GUIDE_LAST_BLOCK] + row * LANES, size);
        renew_history(channel->guides[GUIDE_HISTORY], row, size, channel->age);
        if (block->partner) {
            renew_history(channel->guides[GUIDE_PARTNER_HISTORY], row, row_at(block->partner, row),
                          channel->age);
        }
    }
    vec_store(channel->levels, opening_mean(block->residual));
    channel->rows = block->rows;
    channel->age += channel->age < 2;
}

#endif
