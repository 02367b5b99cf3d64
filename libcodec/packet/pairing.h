/* Pairs the channels of a packet by how alike they are. */
#ifndef RFA_PAIRING_H
#define RFA_PAIRING_H

#include "packet/coder.h"

/* Fills coder->pairing.partners: each channel's partner, or itself. */
void rfa_choose_partners(rfa_packet_coder *coder, const uint8_t *pcm, size_t frames);

#endif
