/* What the model knows of a value before it is coded: sums of the magnitudes around it. The
 * encoder, the decoder and the trainer all walk a channel with these functions. `kind` and `paired`
 * are constants wherever speed matters, so that unused features cost nothing. */
#ifndef RFA_CONTEXT_KERNEL_H
#define RFA_CONTEXT_KERNEL_H

#include "model/track_kernel.h"

/* The feature that the network's scale is relative to. */
#define BASE_FEATURE 1

/* Magnitudes stop here, so that a sum of 64 fits. */
#define MAX_MAGNITUDE ((1 << 25) - 2)

/* A name that ends in a number n is a running sum down the lane that leaks 1/n. */
typedef struct context {
    int32_t *history, *last_block, *other_history;
    const int32_t *other; /* the other channel's rows, from this block on */
    ptrdiff_t rows;
    int age; /* blocks before this one, up to 2 */
    vec previous, second_previous, sum4, sum16, sum64;
    vec history_behind, history4, history16;
    vec last_behind, last8;
    vec other_behind, other_here, other_ahead, other4, other16, other_history8;
} context;

/* 4 |x| + 2 */
KERNEL_INLINE part part_magnitude(part x)
{
    return part_add(part_shl(part_min_unsigned(part_abs(x), part_set(MAX_MAGNITUDE / 4)), 2),
                    part_set(2));
}

WIDEN(vec, magnitude, (vec x), part_magnitude(x.p[i]))

KERNEL_INLINE int has_history(model_kind kind)
{
    return kind == MODEL_HISTORY || kind == MODEL_NETWORK;
}

KERNEL_INLINE void start_channel(context *c, const model *state, const channel_rows *channel)
{
    c->history = state->tracks[0];
    c->last_block = state->tracks[1];
    c->other_history = state->tracks[2];
    c->rows = 1;
    c->age = -1;
    vec level = vec_load(channel->levels);
    vec_store(c->history, vec_shl(level, 2));
    vec_store(c->last_block, level);
    vec_store(c->other_history, vec_shl(level, 2));
}

/* The mean magnitude of a block's first four rows. */
MAY_INLINE vec opening_level(const int32_t *values, ptrdiff_t rows)
{
    vec sum = vec_set(0);
    for (int row = 0; row < 4; row++) {
        sum = vec_add(sum, magnitude(row_at(values, row < rows ? row : rows - 1)));
    }
    return vec_shr(sum, 2);
}

KERNEL_INLINE part two_rows(const int32_t *track, ptrdiff_t row, int i)
{
    return part_add(part_at(track, row, i), part_at(track, row + 1, i));
}

WIDEN(vec, opening_mean, (const int32_t *track),
      part_shr(part_add(two_rows(track, 0, i), two_rows(track, 2, i)), 2))

KERNEL_INLINE part other_at(const context *c, ptrdiff_t row, int i)
{
    return part_magnitude(part_at(c->other, row < c->rows ? row : c->rows - 1, i));
}

/* `at` counts the values before this block, and those are known. */
KERNEL_APART void start_block(context *c, const channel_rows *channel, size_t at, uint32_t size)
{
    const ptrdiff_t old_rows = c->rows;
    const vec level = at ? opening_level(channel->values + at - old_rows * LANES, old_rows)
                         : vec_load(channel->levels);
    c->rows = size / LANES;
    c->age += c->age < 2;
    c->previous = c->second_previous = level;
    c->sum4 = vec_shl(level, 2);
    c->sum16 = vec_shl(level, 4);
    c->sum64 = vec_shl(level, 6);
    if (has_history(channel->kind)) {
        fit_track(c->history, old_rows, c->rows);
        c->history_behind = opening_mean(c->history);
        c->history4 = vec_shl(c->history_behind, 2);
        c->history16 = vec_shl(c->history_behind, 4);
    }
    if (channel->other) {
        c->other = channel->other + at;
        c->other_behind =
            opening_level(at ? c->other - old_rows * LANES : c->other, at ? old_rows : c->rows);
        EACH_PART (i) {
            c->other_here.p[i] = other_at(c, 0, i);
            c->other_ahead.p[i] = other_at(c, 1, i);
        }
        c->other4 = vec_shl(c->other_behind, 2);
        c->other16 = vec_shl(c->other_behind, 4);
    }
    if (channel->kind == MODEL_NETWORK) {
        fit_track(c->last_block, old_rows, c->rows);
        c->last_behind = level;
        c->last8 = vec_shl(level, 3);
    }
    if (channel->kind == MODEL_NETWORK && channel->other) {
        fit_track(c->other_history, old_rows, c->rows);
        c->other_history8 = vec_shl(opening_mean(c->other_history), 3);
    }
}

/* Those of the network's features that the linear models lack. */
KERNEL_INLINE int network_features(const context *c, ptrdiff_t row, int i, part *features,
                                   int count, int paired)
{
    part rows = part_set((int32_t)c->rows);
    part place = part_set((int32_t)row + 1);
    features[count++] = c->previous.p[i];
    features[count++] = c->second_previous.p[i];
    features[count++] = part_at(c->history, row + 1, i);
    features[count++] = two_rows(c->history, row + 2, i);
    features[count++] = c->history4.p[i];
    features[count++] = part_at(c->last_block, row, i);
    features[count++] = part_add(c->last_behind.p[i], part_at(c->last_block, row + 1, i));
    features[count++] = two_rows(c->last_block, row + 2, i);
    features[count++] = c->last8.p[i];
    features[count++] = part_add(part_mul(part_lane_numbers(i), rows), place);
    features[count++] = rows;
    features[count++] = place;
    if (paired) {
        features[count++] = c->other_ahead.p[i];
        features[count++] = part_add(other_at(c, row + 2, i), other_at(c, row + 3, i));
        features[count++] = c->other4.p[i];
        features[count++] = part_at(c->other_history, row, i);
        features[count++] = c->other_history8.p[i];
    }
    return count;
}

KERNEL_INLINE int feature_count(model_kind kind, int paired)
{
    return kind == MODEL_NETWORK ? 18 + 8 * paired : (kind == MODEL_HISTORY ? 5 : 3) + 3 * paired;
}

/* Those of part i of a row. All are positive, and the model takes their logarithms. */
KERNEL_INLINE void find_features(const context *c, ptrdiff_t row, int i,
                                 part features[NETWORK_FEATURES], model_kind kind, int paired)
{
    int count = 0;
    features[count++] = c->sum4.p[i];
    features[count++] = c->sum16.p[i];
    if (kind != MODEL_HISTORY) {
        features[count++] = c->sum64.p[i];
    }
    if (has_history(kind)) {
        features[count++] = part_at(c->history, row, i);
        features[count++] = part_add(c->history_behind.p[i], part_at(c->history, row + 1, i));
        features[count++] = c->history16.p[i];
    }
    if (paired) {
        features[count++] = c->other_here.p[i];
        features[count++] = part_add(c->other_behind.p[i], c->other_ahead.p[i]);
        features[count++] = c->other16.p[i];
    }
    if (kind == MODEL_NETWORK) {
        network_features(c, row, i, features, count, paired);
    }
}

/* A history settles at four magnitudes. The first block replaces it, and the second half of it.
 * Returns what it held. */
KERNEL_INLINE part renew_part(int32_t *track, ptrdiff_t row, int i, part size, int age)
{
    part old = part_at(track, row, i);
    put_part(track, row, i, part_add(old, part_sar(part_sub(part_shl(size, 2), old), age)));
    return old;
}

WIDEN(vec, renew_history, (int32_t * track, ptrdiff_t row, vec size, int age),
      renew_part(track, row, i, size.p[i], age))

KERNEL_INLINE void leak_into(vec *sum, int i, part value, int rate)
{
    sum->p[i] = part_leak(sum->p[i], value, rate);
}

/* Takes in the magnitudes of part i of a row. */
KERNEL_INLINE void learn(context *c, ptrdiff_t row, int i, part size, model_kind kind, int paired)
{
    leak_into(&c->sum4, i, size, 2);
    leak_into(&c->sum16, i, size, 4);
    if (kind != MODEL_HISTORY) {
        leak_into(&c->sum64, i, size, 6);
    }
    if (has_history(kind)) {
        c->history_behind.p[i] = renew_part(c->history, row, i, size, c->age);
        leak_into(&c->history16, i, c->history_behind.p[i], 4);
    }
    if (kind == MODEL_NETWORK) {
        c->second_previous.p[i] = c->previous.p[i];
        c->previous.p[i] = size;
        leak_into(&c->history4, i, c->history_behind.p[i], 2);
        c->last_behind.p[i] = part_at(c->last_block, row, i);
        leak_into(&c->last8, i, c->last_behind.p[i], 3);
        put_part(c->last_block, row, i, size);
    }
    if (kind == MODEL_NETWORK && paired) {
        leak_into(&c->other_history8, i,
                  renew_part(c->other_history, row, i, c->other_here.p[i], c->age), 3);
        leak_into(&c->other4, i, c->other_here.p[i], 2);
    }
    if (paired) {
        leak_into(&c->other16, i, c->other_here.p[i], 4);
        c->other_behind.p[i] = c->other_here.p[i];
        c->other_here.p[i] = c->other_ahead.p[i];
        c->other_ahead.p[i] = other_at(c, row + 2, i);
    }
}

#endif
