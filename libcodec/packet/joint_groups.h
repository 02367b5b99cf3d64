/* The groups of a joint payload, which come in any order and may draw on those before them. */
#ifndef RFA_PACKET_JOINT_GROUPS_H
#define RFA_PACKET_JOINT_GROUPS_H

#include "packet/coder.h"

/* Takes the partners that rfa_choose_partners left. Returns whether the groups need the history. */
int rfa_joint_groups_encode(rfa_packet_coder *coder, const uint8_t *pcm, uint32_t frames,
                            uint32_t history, bit_writer *out);

rfa_status rfa_joint_groups_decode(rfa_packet_coder *coder, bit_reader *in, uint32_t frames,
                                   uint32_t history, uint8_t *pcm);

#endif
