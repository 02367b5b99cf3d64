/* Fits a comb to a channel's values. */
#ifndef RFA_SEARCH_COMB_H
#define RFA_SEARCH_COMB_H

#include "packet/search/comb_cost.h"

/* hint is a fit to the other channel, which is tried first, or NULL. */
comb_fit rfa_fit_comb(rfa_packet_coder *coder, const int32_t *x, size_t frames,
                      const comb_fit *hint);

#endif
