/* The encoder's choices for the lapped transform. */
#ifndef RFA_SEARCH_SPECTRA_H
#define RFA_SEARCH_SPECTRA_H

#include "packet/methods/joint.h"

/* Writes the method's header, and leaves the residual in coder->rows. */
partition rfa_spectral_analyse(rfa_packet_coder *coder, const span *s, bit_writer *side);

/* What that residual costs at the span's excerpts. */
int64_t rfa_spectral_excerpt_cost(rfa_packet_coder *coder, const span *s, partition cuts);

/* All of the joint method's choices but the other channels. *reaches_back is set if a lag leads to
 * before the span. */
joint_header rfa_joint_analyse(rfa_packet_coder *coder, const span *s, int *reaches_back);

#endif
