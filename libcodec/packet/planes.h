/* Integer and G.711 samples, to and from coder->planes. */
#ifndef RFA_PACKET_PLANES_H
#define RFA_PACKET_PLANES_H

#include "packet/coder.h"

void rfa_load_planes(rfa_packet_coder *coder, const group *g, const uint8_t *pcm);
void rfa_store_planes(rfa_packet_coder *coder, const group *g, uint8_t *pcm);

/* The same into other arrays, which have the margins of a plane. */
void rfa_load_integers(rfa_packet_coder *coder, const group *g, const uint8_t *pcm,
                       int32_t *const planes[2]);

#endif
