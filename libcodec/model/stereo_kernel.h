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

KERNEL_INLINE part moment_sum(const moment *m, ptrdiff_t row, int i)
{
    part ahead = part_add(part_at(m->track, row + 1, i), part_at(m->track, row + 2, i));
    part behind = part_add(m->behind[0].p[i], m->behind[1].p[i]);
    return part_add(m->lane.p[i],
                    part_settled(part_add(part_add(behind, ahead), part_at(m->track, row, i))));
}

KERNEL_INLINE void moment_add(moment *m, ptrdiff_t row, int i, part product)
{
    m->behind[1].p[i] = m->behind[0].p[i];
    m->behind[0].p[i] = part_at(m->track, row, i);
    m->lane.p[i] = part_leak(m->lane.p[i], product, 4);
    put_part(m->track, row, i, part_leak(m->behind[0].p[i], product, 1));
}

/* x times the gain xy / (xx + 2^11), from a linear guess at the reciprocal and one Newton step. */
KERNEL_INLINE part tap_share(part x, part xy, part xx)
{
    xx = part_add(xx, part_set(1 << 11));
    part exponent = part_shr(part_log2(xx), LOG_BITS);
    part mantissa = part_shr(part_shl_each(xx, part_sub(part_set(30), exponent)), 16);
    part guess = part_sub(part_set(47700), mantissa);
    part reciprocal = part_mul(
        guess, part_shr(part_sub(part_set((1 << 30) + (1 << 20)), part_mul(mantissa, guess)), 15));
    reciprocal = part_shr_each(reciprocal, part_sub(exponent, part_set(11)));
    loose_part gain = loose_narrow(wide_part_product(xy, reciprocal), 40 - GAIN_BITS);
    return tighten(loose_mul_round(gain, loosen(x), GAIN_BITS));
}

KERNEL_INLINE part weighted(part x, part weight)
{
    return wide_part_narrow(wide_part_product(x, weight), 23);
}

typedef struct stereo_state {
    moment xy[2], xx[2];
    vec noise; /* a running sum of the residual's magnitude */
} stereo_state;

/* Each step waits long for the one before, so all parts take it before any takes the next. */
KERNEL_INLINE void stereo_row(stereo_state *s, const int32_t *const sources[2], int32_t *second,
                              ptrdiff_t row, int taps, direction way)
{
    vec shares[2];
    vec residual;
    vec weight;
    UNROLLED for (int tap = 0; tap < taps; tap++)
    {
        EACH_PART (i) {
            shares[tap].p[i] =
                tap_share(part_at(sources[tap], row, i), moment_sum(&s->xy[tap], row, i),
                          moment_sum(&s->xx[tap], row, i));
        }
    }
    EACH_PART (i) {
        part prediction = taps > 1 ? part_add(shares[0].p[i], shares[1].p[i]) : shares[0].p[i];
        part loudest = part_or(part_abs(part_at(sources[0], row, i)),
                               part_abs(part_at(sources[taps - 1], row, i)));
        part given = part_at(second, row, i);
        part result = part_add_or_sub(given, prediction, way == FORWARD);
        put_part(second, row, i, result);
        residual.p[i] = way == FORWARD ? result : given;
        s->noise.p[i] = part_leak(s->noise.p[i],
                                  part_min_unsigned(part_abs(residual.p[i]), part_set(1 << 24)), 2);
        /* The second term keeps a weighted x below 2^11, and one loud bin from ruling its
         * neighbours. */
        weight.p[i] = part_bin_weight(
            part_add(s->noise.p[i], part_settled(part_add(part_set(2), part_shr(loudest, 3)))));
    }
    UNROLLED for (int tap = 0; tap < taps; tap++)
    {
        EACH_PART (i) {
            part u = weighted(part_at(sources[tap], row, i), weight.p[i]);
            part v = part_clamp(weighted(part_add(residual.p[i], shares[tap].p[i]), weight.p[i]),
                                -4096, 4096);
            moment_add(&s->xy[tap], row, i, part_mul(u, v));
            moment_add(&s->xx[tap], row, i, part_mul(u, u));
        }
    }
}

KERNEL_INLINE moment start_moment(int32_t *track)
{
    return (moment){track, vec_set(0), {row_at(track, 0), row_at(track, 0)}};
}

KERNEL_INLINE void stereo_block(const model *state, const int32_t *const sources[2],
                                int32_t *second, ptrdiff_t rows, int taps, direction way)
{
    stereo_state s;
    UNROLLED for (int tap = 0; tap < taps; tap++)
    {
        s.xy[tap] = start_moment(state->tracks[2 * tap]);
        s.xx[tap] = start_moment(state->tracks[2 * tap + 1]);
    }
    s.noise = vec_min_unsigned(vec_abs(row_at(sources[0], 0)), vec_set(1 << 24));
    for (ptrdiff_t row = 0; row < rows; row++) {
        stereo_row(&s, sources, second, row, taps, way);
    }
}

static void stereo(model *state, partition cuts, const int32_t *first, const int32_t *mdst,
                   int32_t *second, direction way)
{
    size_t at = 0;
    for (size_t n = 0; n < cuts.count; at += cuts.blocks[n++].size) {
        const int32_t *const sources[2] = {first + at, mdst ? mdst + at : NULL};
        const ptrdiff_t rows = cuts.blocks[n].size / LANES;
        for (int i = 0; i < (mdst ? 4 : 2); i++) {
            fit_track(state->tracks[i], state->stereo_rows, rows);
        }
        if (mdst && way == FORWARD) {
            stereo_block(state, sources, second + at, rows, 2, FORWARD);
        } else if (mdst) {
            stereo_block(state, sources, second + at, rows, 2, INVERSE);
        } else if (way == FORWARD) {
            stereo_block(state, sources, second + at, rows, 1, FORWARD);
        } else {
            stereo_block(state, sources, second + at, rows, 1, INVERSE);
        }
        state->stereo_rows = rows;
    }
}

#endif
