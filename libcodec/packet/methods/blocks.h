/* The sizes and overlaps of a span's blocks, as the transform methods write them. */
#ifndef RFA_METHODS_BLOCKS_H
#define RFA_METHODS_BLOCKS_H

#include "packet/coder.h"

static inline size_t padded_frames(const span *s)
{
    return round_up(s->frames, RFA_MIN_BLOCK);
}

void rfa_write_blocks(partition cuts, bit_writer *out);

/* Into coder->blocks. Returns 0 if they are not valid. */
int rfa_read_blocks(rfa_packet_coder *coder, const span *s, bit_reader *in, partition *cuts);

#endif
