/* The formats whose samples are wider than a plane. */
#ifndef RFA_FORMATS_WIDE_H
#define RFA_FORMATS_WIDE_H

#include "packet/formats/group.h"

void rfa_floats_encode(rfa_packet_coder *coder, const group *g, const uint8_t *pcm,
                       bit_writer *out);
rfa_status rfa_floats_decode(rfa_packet_coder *coder, const group *g, bit_reader *in, uint8_t *pcm);

void rfa_wide_integers_encode(rfa_packet_coder *coder, const group *g, const uint8_t *pcm,
                              bit_writer *out);

/* Completes coder->planes, once their spans are decoded. */
rfa_status rfa_wide_integers_finish(rfa_packet_coder *coder, const group *g, bit_reader *in);

#endif
