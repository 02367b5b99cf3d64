/* The encoder's choices for linear prediction. */
#ifndef RFA_SEARCH_PREDICTORS_H
#define RFA_SEARCH_PREDICTORS_H

#include "packet/methods/linear.h"

typedef struct linear_plan {
    stereo_mode mode;
    int block_log;
    int differences[2];   /* for each signal, an order of differences worth trying, or 0 */
    int64_t excerpt_cost; /* low enough that no winner is missed */
} linear_plan;

/* Both work from excerpts, and leave the transform's residual alone. The first is quick; the second
 * completes a plan that looks promising. */
linear_plan rfa_linear_plan(rfa_packet_coder *coder, const span *s);
void rfa_linear_refine(rfa_packet_coder *coder, const span *s, linear_plan *plan);

/* Writes the predictors, leaves what they miss in coder->linear.residuals, and returns a low
 * estimate of the span's size in bytes. */
size_t rfa_linear_analyse(rfa_packet_coder *coder, const span *s, const linear_plan *plan,
                          bit_writer *side);

#endif
