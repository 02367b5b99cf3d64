/* Checked samples, and the silence that stands for lost ones, on their way to a decoder's caller.
 */
#ifndef RFA_DELIVERY_H
#define RFA_DELIVERY_H

#include "rfa.h"

/* Zero at first, but for info, type and quiet. */
typedef struct rfa_delivery {
    const rfa_info *info;
    rfa_sample_type type;
    uint64_t frame;        /* handed out before the block */
    const uint8_t *stored; /* the block */
    uint32_t frames;
    size_t given;     /* bytes of it, after conversion */
    uint64_t silence; /* frames that follow it */
    uint8_t *quiet;   /* RFA_EXTRA_MAX_PIECE bytes, used only while silence is due */
} rfa_delivery;

static inline int rfa_delivery_is_due(const rfa_delivery *delivery)
{
    return delivery->frames > 0 || delivery->silence > 0;
}

/* Gives as many whole samples as fit, or else part of one. The output must have some room. */
void rfa_delivery_give(rfa_delivery *delivery, rfa_output *output);

/* Points an event at the whole block instead. */
void rfa_delivery_lend(rfa_delivery *delivery, rfa_event *event);

/* The whole frames that have been handed out. */
uint64_t rfa_delivery_position(const rfa_delivery *delivery);

#endif
