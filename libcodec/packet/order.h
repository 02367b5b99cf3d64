/* Chooses the groups of a joint payload: their order, and the channels that each draws on. */
#ifndef RFA_PACKET_ORDER_H
#define RFA_PACKET_ORDER_H

#include "packet/coder.h"

typedef struct planned_group {
    group members;
    int related_count;
    uint32_t related[MAX_OTHERS]; /* channels of earlier groups, most telling first */
} planned_group;

/* Plans the channels from `first`, up to ORDER_WINDOW of them, and returns the number of groups.
 * Takes the partners that rfa_choose_partners left. */
size_t rfa_plan_groups(rfa_packet_coder *coder, uint32_t first, planned_group *plans);

#endif
