/* Turns chunks of metadata into a decoder's events, and holds what those point to. */
#ifndef RFA_HERALD_H
#define RFA_HERALD_H

#include "container/metadata.h"
#include "container/scanner.h"

/* Zero until it is opened. */
typedef struct rfa_herald {
    rfa_memory *memory;
    rfa_inflater *inflater;
    rfa_tally tally;
    rfa_tag *tags;
    rfa_picture picture;
} rfa_herald;

rfa_status rfa_herald_open(rfa_herald *herald, rfa_memory *memory);

/* Fills in the event with its type. That stays as it is if this release does not know the chunk. */
rfa_status rfa_herald_announce(rfa_herald *herald, const rfa_scanned *scanned, rfa_event *event);

void rfa_herald_close(rfa_herald *herald);

#endif
