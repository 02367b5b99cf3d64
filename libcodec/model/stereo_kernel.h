/* Predicts each bin of the second channel from the first. A tap's gain is a least-squares fit,
 * Sxy / Sxx, over the bins below in the lane and the five nearest in earlier blocks. Each bin
 * counts in inverse proportion to the residual's variance there. */
#ifndef RFA_STEREO_KERNEL_H
#define RFA_STEREO_KERNEL_H

#include "model/track_kernel.h"

#define GAIN_BITS 12

/* A sum of weighted products. Each product is below 2^23, and the whole sum below 2^28. */
typedef struct moment {
    int32_t *track;
    vec lane;
    vec behind[2]; /* the track's two rows before this one, as earlier blocks left them */
} moment;

KERNEL_INLINE vec moment_sum(const moment *m, ptrdiff_t row)
{
    vec ahead = vec_add(row_at(m->track, row + 1), row_at(m->track, row + 2));
    vec behind = vec_add(m->behind[0], m->behind[1]);
    return vec_add(m->lane, vec_add(vec_add(behind, ahead), row_at(m->track, row)));
}

KERNEL_INLINE void moment_add(moment *m, ptrdiff_t row, vec product)
{
    m->behind[1] = m->behind[0];
    m->behind[0] = row_at(m->track, row);
    m->lane = vec_leak(m->lane, product, 4);
    vec_store(m->track + row * LANES, vec_leak(m->behind[0], product, 1));
}

/* xy / (xx + 2^11), from a linear guess at the reciprocal and one Newton step. */
KERNEL_INLINE vec tap_gain(vec xy, vec xx)
{
    xx = vec_add(xx, vec_set(1 << 11));
    vec exponent = vec_shr(vec_log2(xx), LOG_BITS);
    vec mantissa = vec_shr(vec_shl_each(xx, vec_sub(vec_set(30), exponent)), 16);
    vec guess = vec_sub(vec_set(47700), mantissa);
    vec reciprocal = vec_mul(
        guess, vec_shr(vec_sub(vec_set((1 << 30) + (1 << 20)), vec_mul(mantissa, guess)), 15));
    reciprocal = vec_shr_each(reciprocal, vec_sub(exponent, vec_set(11)));
    return wide_narrow(wide_add_product(wide_set(0), xy, reciprocal), 40 - GAIN_BITS);
}

KERNEL_INLINE vec weighted(vec x, vec weight)
{
    return wide_narrow(wide_add_product(wide_set(0), x, weight), 23);
}

typedef struct stereo_state {
    moment xy[2], xx[2];
    vec noise; /* a running sum of the residual's magnitude */
} stereo_state;

KERNEL_INLINE void stereo_row(stereo_state *s, const int32_t *const sources[2], int32_t *second,
                              ptrdiff_t row, int taps, direction way)
{
    vec x[2];
    vec share[2];
    vec prediction = vec_set(0);
    vec loudest = vec_set(0);
    UNROLLED for (int tap = 0; tap < taps; tap++)
    {
        x[tap] = row_at(sources[tap], row);
        vec gain = tap_gain(moment_sum(&s->xy[tap], row), moment_sum(&s->xx[tap], row));
        share[tap] = vec_mul_round(x[tap], gain, GAIN_BITS);
        prediction = vec_add(prediction, share[tap]);
        loudest = vec_or(loudest, vec_abs(x[tap]));
    }
    vec given = row_at(second, row);
    vec result = vec_add_or_sub(given, prediction, way == FORWARD);
    vec residual = way == FORWARD ? result : given;
    vec_store(second + row * LANES, result);
    s->noise = vec_leak(s->noise, vec_min_unsigned(vec_abs(residual), vec_set(1 << 24)), 2);
    /* The second term keeps a weighted x below 2^11, and one loud bin from ruling its neighbours.
     */
    vec weight = bin_weight(vec_add(vec_add(s->noise, vec_set(2)), vec_shr(loudest, 3)));
    UNROLLED for (int tap = 0; tap < taps; tap++)
    {
        vec u = weighted(x[tap], weight);
        vec v = vec_clamp(weighted(vec_add(residual, share[tap]), weight), -4096, 4096);
        moment_add(&s->xy[tap], row, vec_mul(u, v));
        moment_add(&s->xx[tap], row, vec_mul(u, u));
    }
}

KERNEL_INLINE void start_moment(moment *m, int32_t *track, ptrdiff_t old_rows, ptrdiff_t rows)
{
    fit_track(track, old_rows, rows);
    *m = (moment){track, vec_set(0), {row_at(track, 0), row_at(track, 0)}};
}

KERNEL_INLINE void stereo_blocks(model *state, partition cuts, const int32_t *first,
                                 const int32_t *mdst, int32_t *second, int taps, direction way)
{
    ptrdiff_t old_rows = 1;
    size_t at = 0;
    for (int i = 0; i < TRACKS; i++) {
        vec_store(state->tracks[i], vec_set(0));
    }
    for (size_t i = 0; i < cuts.count; i++) {
        const int32_t *const sources[2] = {first + at, taps > 1 ? mdst + at : NULL};
        ptrdiff_t rows = cuts.blocks[i].size / LANES;
        stereo_state s;
        UNROLLED for (int tap = 0; tap < taps; tap++)
        {
            start_moment(&s.xy[tap], state->tracks[2 * tap], old_rows, rows);
            start_moment(&s.xx[tap], state->tracks[2 * tap + 1], old_rows, rows);
        }
        s.noise = vec_min_unsigned(vec_abs(row_at(sources[0], 0)), vec_set(1 << 24));
        for (ptrdiff_t row = 0; row < rows; row++) {
            stereo_row(&s, sources, second + at, row, taps, way);
        }
        old_rows = rows;
        at += cuts.blocks[i].size;
    }
}

static void stereo(model *state, partition cuts, const int32_t *first, const int32_t *mdst,
                   int32_t *second, direction way)
{
    if (mdst && way == FORWARD) {
        stereo_blocks(state, cuts, first, mdst, second, 2, FORWARD);
    } else if (mdst) {
        stereo_blocks(state, cuts, first, mdst, second, 2, INVERSE);
    } else if (way == FORWARD) {
        stereo_blocks(state, cuts, first, NULL, second, 1, FORWARD);
    } else {
        stereo_blocks(state, cuts, first, NULL, second, 1, INVERSE);
    }
}

#endif
