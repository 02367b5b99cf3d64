/* Chooses each block's lags. */
#ifndef RFA_SEARCH_LAGS_H
#define RFA_SEARCH_LAGS_H

#include "packet/methods/joint.h"

/* Fills coder->joint.lags, and returns whether any reaches before the span. Takes the whitened
 * channels from coder->rows. in_phase is the sign of their correlation. */
int rfa_choose_lags(rfa_packet_coder *coder, const span *s, const joint_header *header,
                    int in_phase);

#endif
