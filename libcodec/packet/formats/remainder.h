/* The bits of wide samples that a plane leaves out: stored as they are, or deflated. */
#ifndef RFA_FORMATS_REMAINDER_H
#define RFA_FORMATS_REMAINDER_H

#include "packet/formats/group.h"

/* An empty writer, with room for one channel of the group. */
bit_writer rfa_remainder_start(rfa_packet_coder *coder, const group *g);
void rfa_remainder_write(rfa_packet_coder *coder, bit_writer *remainder, bit_writer *out);

/* One that is invalid comes out empty, and fails `in`. */
bit_reader rfa_remainder_read(rfa_packet_coder *coder, size_t frames, bit_reader *in);

#endif
