/* Linear prediction in blocks, for signals that the transform suits badly: those near its rounding
 * noise, synthetic ones, and those whose unused bits come and go. */
#ifndef RFA_LINEAR_H
#define RFA_LINEAR_H

#include "packet/methods.h"

/* What a pair's two signals are. The side is second - first, and the mid first + (side >> 1). */
typedef enum stereo_mode {
    FIRST_SECOND,
    FIRST_SIDE,
    SECOND_SIDE,
    MID_SIDE
} stereo_mode;

/* The encoder's choices for a span. */
typedef struct linear_plan {
    stereo_mode mode;
    int block_log;
    int differences[2];   /* for each signal, an order of differences worth trying, or 0 */
    int64_t excerpt_cost; /* low enough that no winner is missed */
} linear_plan;

/* Signal 0 or 1 of a mode, which is either a channel or built in `room`. */
const int32_t *rfa_linear_signal(rfa_packet_coder *coder, const span *s, stereo_mode mode,
                                 int which, int32_t *room);

/* Predicts a block into `residual` by the fitted predictor or by differences, whichever costs less.
 * Returns that cost, and spoils up to sixteen values past the residual. */
int64_t rfa_linear_fit(rfa_packet_coder *coder, const int32_t *x, size_t count, int differences,
                       predictor *p, int32_t *residual);

/* Both work from excerpts, and leave the transform's residual alone. The first is quick; the second
 * completes a plan that looks promising. */
linear_plan rfa_linear_plan(rfa_packet_coder *coder, const span *s);
void rfa_linear_refine(rfa_packet_coder *coder, const span *s, linear_plan *plan);

/* Writes the predictors, and returns a low estimate of the span's size in bytes. */
size_t rfa_linear_analyse(rfa_packet_coder *coder, const span *s, const linear_plan *plan,
                          bit_writer *side);

/* After the analysis, puts the residual's rows in coder->work. */
partition rfa_linear_rows(rfa_packet_coder *coder, const span *s);

rfa_status rfa_linear_decode(rfa_packet_coder *coder, const span *s, model_kind kind,
                             stream_reader *streams);

#endif
