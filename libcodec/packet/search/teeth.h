/* Finds how far apart the teeth of a comb in a histogram may be. */
#ifndef RFA_SEARCH_TEETH_H
#define RFA_SEARCH_TEETH_H

#include "packet/coder.h"

/* Whether values recur clearly more often than their neighbours occur, as on a comb or a list. It
 * looks at a few thousand of them. */
int rfa_values_recur(rfa_packet_coder *coder, const int32_t *x, size_t frames);

#define GAIN_GUESSES 4

typedef struct gain_guesses {
    uint64_t gains[GAIN_GUESSES]; /* with 32 fraction bits; 0 for none */
    uint64_t finest;              /* the same, from the least step between samples */
    uint32_t reach;               /* how far from zero they are good for */
} gain_guesses;

/* peak is the largest magnitude among the values. */
gain_guesses rfa_guess_gains(rfa_packet_coder *coder, const int32_t *x, size_t frames,
                             uint32_t peak);

#endif
