/* Chooses block sizes and overlaps by the estimated cost of each block's spectrum. */
#ifndef RFA_SEARCH_PARTITION_H
#define RFA_SEARCH_PARTITION_H

#include "packet/coder.h"

/* Fills coder->blocks for a multiple of RFA_MIN_BLOCK frames. minor is a second signal to weigh, or
 * NULL. */
partition rfa_choose_partition(rfa_packet_coder *coder, const int32_t *principal,
                               const int32_t *minor, size_t frames);

#endif
