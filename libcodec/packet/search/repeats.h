/* Finds the lags at which a span repeats what came before it. */
#ifndef RFA_SEARCH_REPEATS_H
#define RFA_SEARCH_REPEATS_H

#include "packet/methods/joint.h"

#define CANDIDATES 32

/* A mono mix of the span and its past, with a flat spectrum. Frame 0 is the span's first. Both
 * arrays are 0 for TIMELINE_MARGIN frames beyond either end. */
typedef struct timeline {
    int32_t *mix;
    int16_t *flat; /* the same at a steady level */
    size_t past, frames;
} timeline;

/* Takes the whitened channels from coder->rows. in_phase is the sign of their correlation. */
timeline rfa_make_timeline(rfa_packet_coder *coder, const span *s, const joint_header *header,
                           int in_phase);

/* For each REPEAT_STRETCH frames of the span, the lags at which they correlate best. Each list ends
 * with a 0 unless it is full. */
void rfa_find_candidates(rfa_packet_coder *coder, const timeline *line,
                         uint32_t (*candidates)[CANDIDATES]);

#endif
