/* Decides whether a span is coded by rank, and under which maps. */
#ifndef RFA_SEARCH_RANKING_H
#define RFA_SEARCH_RANKING_H

#include "packet/methods/ranks.h"

typedef struct ranked_span {
    span ranks; /* a channel without a map has its values here */
    value_map maps[2];
    int found;    /* some channel has one */
    int in_doubt; /* rounding noise weighs more on ranks, and may take all that they save */
    size_t edge;  /* if not 0, there are no ranks, and the span is better cut at this frame */
} ranked_span;

/* The second channel is looked at only if the first has a map. */
ranked_span rfa_choose_ranks(rfa_packet_coder *coder, const span *s);

#endif
