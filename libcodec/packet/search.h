/* The encoder's choices for the lapped transform. None of this is part of the format. */
#ifndef RFA_SEARCH_H
#define RFA_SEARCH_H

#include "packet/coder.h"

/* The order of the whitening filter that saves most. */
int rfa_choose_whitening(rfa_packet_coder *coder, const span *s);

/* 1 or -1 where the second channel is close to the first or to its opposite, and otherwise 0.
 * *in_phase gets the sign of their correlation. */
int rfa_choose_side(const span *s, int *in_phase);

/* Fills coder->blocks for a multiple of RFA_MIN_BLOCK frames. minor is a second signal to weigh, or
 * NULL. */
partition rfa_choose_partition(rfa_packet_coder *coder, const int32_t *principal,
                               const int32_t *minor, size_t frames);

#endif
