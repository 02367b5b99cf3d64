/* Cuts a group's planes into spans where a channel falls silent or copies the other. */
#ifndef RFA_SEARCH_SPANS_H
#define RFA_SEARCH_SPANS_H

#include "packet/coder.h"

/* Writes the spans of coder->planes, which this destroys. */
void rfa_spans_encode(rfa_packet_coder *coder, int channels, size_t frames, bit_writer *out);

#endif
