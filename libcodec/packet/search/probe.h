/* Choices made from a few samples of a span. */
#ifndef RFA_SEARCH_PROBE_H
#define RFA_SEARCH_PROBE_H

#include "packet/coder.h"

/* The stretches of a span on which methods are compared before a whole trial. */
typedef struct excerpts {
    size_t count, step, frames;
} excerpts;

static inline excerpts excerpts_of(const span *s)
{
    size_t frames = min_size(s->frames, 1024);
    size_t step = round_up(s->frames / 8, 1024) + 1024;
    return (excerpts){(s->frames - frames) / step + 1, step, frames};
}

/* The order of the whitening filter that saves most. */
int rfa_choose_whitening(rfa_packet_coder *coder, const span *s);

/* 1 or -1 where the second channel is close to the first or to its opposite, and otherwise 0.
 * *in_phase gets the sign of their correlation. */
int rfa_choose_side(const span *s, int *in_phase);

/* Whether values repeat enough that deflate might beat `size` bytes. */
int rfa_deflate_might_win(const span *s, size_t size);

#endif
