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

enum {
    TRACK_HISTORY,
    TRACK_LAST_BLOCK,
    TRACK_OTHER_HISTORY
};

/* A name that ends in a number n is a running sum down the lane that leaks 1/n. */
typedef struct context {
    const int32_t *other;
    int32_t *history, *last_block, *other_history;
    ptrdiff_t rows;
    int age; /* blocks before this one, up to 2 */
    vec level;
    vec previous, second_previous, sum4, sum16, sum64;
    vec history_behind, history4, history16;
    vec last_behind, last8;
    vec other_behind, other_here, other_ahead, other4, other16, other_history8;
} context;

/* 4 |x| + 2 */
KERNEL_INLINE vec magnitude(vec x)
{
    return vec_add(vec_shl(vec_min_unsigned(vec_abs(x), vec_set(MAX_MAGNITUDE / 4)), 2),
                   vec_set(2));
}

KERNEL_INLINE int has_history(model_kind kind)
{
    return kind == MODEL_HISTORY || kind == MODEL_NETWORK;
}

KERNEL_INLINE void start_channel(context *c, const model *state, const channel_rows *channel)
{
    *c = (context){.history = state->tracks[TRACK_HISTORY],
                   .last_block = state->tracks[TRACK_LAST_BLOCK],
                   .other_history = state->tracks[TRACK_OTHER_HISTORY],
                   .rows = 1,
                   .age = -1,
                   .level = vec_load(channel->levels)};
    vec_store(c->history, vec_shl(c->level, 2));
    vec_store(c->last_block, c->level);
    vec_store(c->other_history, vec_shl(c->level, 2));
}

/* The mean magnitude of a block's first four rows. */
KERNEL_INLINE vec opening_level(const int32_t *values, ptrdiff_t rows)
{
    vec sum = vec_set(0);
    for (int row = 0; row < 4; row++) {
        sum = vec_add(sum, magnitude(row_at(values, row < rows ? row : rows - 1)));
    }
    return vec_shr(sum, 2);
}

KERNEL_INLINE vec two_rows(const int32_t *track, ptrdiff_t row)
{
    return vec_add(row_at(track, row), row_at(track, row + 1));
}

KERNEL_INLINE vec opening_mean(const int32_t *track)
{
    return vec_shr(vec_add(two_rows(track, 0), two_rows(track, 2)), 2);
}

KERNEL_INLINE vec other_at(const context *c, ptrdiff_t row)
{
    return magnitude(row_at(c->other, row < c->rows ? row : c->rows - 1));
}

/* `at` counts the values before this block, and those are known. */
KERNEL_INLINE void start_block(context *c, const channel_rows *channel, size_t at, uint32_t size,
                               model_kind kind, int paired)
{
    ptrdiff_t old_rows = c->rows;
    c->rows = size / LANES;
    c->age += c->age < 2;
    if (at) {
        c->level = opening_level(channel->values + at - old_rows * LANES, old_rows);
    }
    c->previous = c->second_previous = c->level;
    c->sum4 = vec_shl(c->level, 2);
    c->sum16 = vec_shl(c->level, 4);
    c->sum64 = vec_shl(c->level, 6);
    if (has_history(kind)) {
        fit_track(c->history, old_rows, c->rows);
        c->history_behind = opening_mean(c->history);
        c->history4 = vec_shl(c->history_behind, 2);
        c->history16 = vec_shl(c->history_behind, 4);
    }
    if (paired) {
        c->other = channel->other + at;
        c->other_behind = at ? opening_level(c->other - old_rows * LANES, old_rows)
                             : opening_level(c->other, c->rows);
        c->other_here = other_at(c, 0);
        c->other_ahead = other_at(c, 1);
        c->other4 = vec_shl(c->other_behind, 2);
        c->other16 = vec_shl(c->other_behind, 4);
    }
    if (kind == MODEL_NETWORK) {
        fit_track(c->last_block, old_rows, c->rows);
        c->last_behind = c->level;
        c->last8 = vec_shl(c->level, 3);
    }
    if (kind == MODEL_NETWORK && paired) {
        fit_track(c->other_history, old_rows, c->rows);
        c->other_history8 = vec_shl(opening_mean(c->other_history), 3);
    }
}

/* Those of the network's features that the linear models lack. */
KERNEL_INLINE int network_features(const context *c, ptrdiff_t row, vec *features, int count,
                                   int paired)
{
    vec rows = vec_set((int32_t)c->rows);
    vec place = vec_set((int32_t)row + 1);
    features[count++] = c->previous;
    features[count++] = c->second_previous;
    features[count++] = row_at(c->history, row + 1);
    features[count++] = two_rows(c->history, row + 2);
    features[count++] = c->history4;
    features[count++] = row_at(c->last_block, row);
    features[count++] = vec_add(c->last_behind, row_at(c->last_block, row + 1));
    features[count++] = two_rows(c->last_block, row + 2);
    features[count++] = c->last8;
    features[count++] = vec_add(vec_mul(vec_lane_numbers(), rows), place);
    features[count++] = rows;
    features[count++] = place;
    if (paired) {
        features[count++] = c->other_ahead;
        features[count++] = vec_add(other_at(c, row + 2), other_at(c, row + 3));
        features[count++] = c->other4;
        features[count++] = row_at(c->other_history, row);
        features[count++] = c->other_history8;
    }
    return count;
}

/* Returns how many there are. All are positive, and the model takes their logarithms. */
KERNEL_INLINE int find_features(const context *c, ptrdiff_t row, vec features[NETWORK_FEATURES],
                                model_kind kind, int paired)
{
    int count = 0;
    features[count++] = c->sum4;
    features[count++] = c->sum16;
    if (kind != MODEL_HISTORY) {
        features[count++] = c->sum64;
    }
    if (has_history(kind)) {
        features[count++] = row_at(c->history, row);
        features[count++] = vec_add(c->history_behind, row_at(c->history, row + 1));
        features[count++] = c->history16;
    }
    if (paired) {
        features[count++] = c->other_here;
        features[count++] = vec_add(c->other_behind, c->other_ahead);
        features[count++] = c->other16;
    }
    return kind == MODEL_NETWORK ? network_features(c, row, features, count, paired) : count;
}

/* A history settles at four magnitudes. The first block replaces it, and the second half of it. */
KERNEL_INLINE vec renew_history(int32_t *track, ptrdiff_t row, vec size, int age)
{
    vec old = row_at(track, row);
    vec_store(track + row * LANES,
              vec_add(old, vec_sar_each(vec_sub(vec_shl(size, 2), old), vec_set(age))));
    return old;
}

/* Takes in the magnitudes of a row. */
KERNEL_INLINE void learn(context *c, ptrdiff_t row, vec size, model_kind kind, int paired)
{
    c->second_previous = c->previous;
    c->previous = size;
    c->sum4 = vec_leak(c->sum4, size, 2);
    c->sum16 = vec_leak(c->sum16, size, 4);
    c->sum64 = vec_leak(c->sum64, size, 6);
    if (has_history(kind)) {
        c->history_behind = renew_history(c->history, row, size, c->age);
        c->history4 = vec_leak(c->history4, c->history_behind, 2);
        c->history16 = vec_leak(c->history16, c->history_behind, 4);
    }
    if (kind == MODEL_NETWORK) {
        c->last_behind = row_at(c->last_block, row);
        c->last8 = vec_leak(c->last8, c->last_behind, 3);
        vec_store(c->last_block + row * LANES, size);
    }
    if (kind == MODEL_NETWORK && paired) {
        c->other_history8 = vec_leak(
            c->other_history8, renew_history(c->other_history, row, c->other_here, c->age), 3);
    }
    if (paired) {
        c->other4 = vec_leak(c->other4, c->other_here, 2);
        c->other16 = vec_leak(c->other16, c->other_here, 4);
        c->other_behind = c->other_here;
        c->other_here = c->other_ahead;
        c->other_ahead = other_at(c, row + 2);
    }
}

#endif
