/* A group with all that its sample format needs. */
#ifndef RFA_FORMATS_GROUP_H
#define RFA_FORMATS_GROUP_H

#include "packet/coder.h"

void rfa_group_encode(rfa_packet_coder *coder, const group *g, const uint8_t *pcm, bit_writer *out);
rfa_status rfa_group_decode(rfa_packet_coder *coder, const group *g, bit_reader *in, uint8_t *pcm);

#endif
