/* The methods that model nothing: values bit-packed, or as deflated bytes. */
#ifndef RFA_METHODS_PLAIN_H
#define RFA_METHODS_PLAIN_H

#include "packet/coder.h"

/* `widths` has rfa_signed_width of each channel. */
void rfa_verbatim_encode(const span *s, const int widths[2], bit_writer *out);
rfa_status rfa_verbatim_decode(rfa_packet_coder *coder, const span *s, coding how,
                               stream_reader *streams);

void rfa_deflated_encode(rfa_packet_coder *coder, const span *s, const int widths[2],
                         bit_writer *out);
rfa_status rfa_deflated_decode(rfa_packet_coder *coder, const span *s, coding how,
                               stream_reader *streams);

#endif
