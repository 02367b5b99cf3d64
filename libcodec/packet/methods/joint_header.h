/* The joint method's choices, as it writes them before its blocks. */
#ifndef RFA_METHODS_JOINT_HEADER_H
#define RFA_METHODS_JOINT_HEADER_H

#include "packet/coder.h"

#define LAG_BITS 22

typedef struct joint_header {
    int whitening;
    partition cuts; /* each block's lags are in coder->joint.lags */
    int exponents[2];
    int other_count;
    uint32_t others[MAX_OTHERS]; /* as rfa_other_channel counts them */
} joint_header;

void rfa_joint_write_header(rfa_packet_coder *coder, const span *s, const joint_header *header,
                            bit_writer *out);

/* Returns 0 if it is not valid. */
int rfa_joint_read_header(rfa_packet_coder *coder, const span *s, bit_reader *in,
                          joint_header *header);

#endif
