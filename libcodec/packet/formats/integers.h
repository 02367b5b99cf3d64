/* Integer and G.711 samples, to and from coder->planes. */
#ifndef RFA_FORMATS_INTEGERS_H
#define RFA_FORMATS_INTEGERS_H

#include "packet/formats/group.h"

void rfa_load_planes(rfa_packet_coder *coder, const group *g, const uint8_t *pcm);
void rfa_store_planes(rfa_packet_coder *coder, const group *g, uint8_t *pcm);

#endif
