/* The transform, with each bin predicted from other channels and from earlier repeats. A repeat may
 * lie in the span itself, so the channels are decoded block by block, down to their samples. */
#ifndef RFA_METHODS_JOINT_H
#define RFA_METHODS_JOINT_H

#include "packet/methods/joint_header.h"
#include "packet/methods/taps.h"

void rfa_joint_encode(rfa_packet_coder *coder, const span *s, const joint_header *header,
                      stream_writer *streams);

rfa_status rfa_joint_decode(rfa_packet_coder *coder, const span *s, coding how,
                            stream_reader *streams);

#endif
