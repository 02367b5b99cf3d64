/* Tries the methods that might win on a span. */
#ifndef RFA_SEARCH_CONTEST_H
#define RFA_SEARCH_CONTEST_H

#include "packet/search/ranking.h"

/* Writes the span by the method that makes it smallest, and leaves its values as they are. */
void rfa_encode_smallest(rfa_packet_coder *coder, const span *s, const ranked_span *ranked,
                         bit_writer *out);

#endif
