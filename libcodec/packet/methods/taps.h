/* The audio that a span may be predicted from, and its spectra under a block's windows. */
#ifndef RFA_METHODS_TAPS_H
#define RFA_METHODS_TAPS_H

#include "packet/coder.h"

/* Where a block lies in its span. */
typedef struct block_place {
    size_t at;
    rfa_block block;
    uint32_t next_overlap;
    size_t known; /* the span's frames that a decoder has finished when it starts the block */
} block_place;

/* Block `index`, from the place of the one before it, or from all zeros for the first. */
static inline block_place next_place(partition cuts, size_t index, block_place before)
{
    return (block_place){before.at + before.block.size, cuts.blocks[index],
                         index + 1 < cuts.count ? cuts.blocks[index + 1].overlap : 0,
                         before.at - before.block.overlap / 2};
}

/* One of the packet's channels as a source of taps. Frames count from the span's start. Outside
 * [first, end) its stored samples count as 0, and inside they are scaled by 2^exponent. */
typedef struct source {
    uint32_t channel;
    int exponent;
    ptrdiff_t first, end;
} source;

/* A coded channel of the span, in the packets before this one. */
source rfa_own_past(const rfa_packet_coder *coder, const span *s, int channel, int exponent);

/* The channel of an earlier group that was coded `back` channels before the last, over the span. */
source rfa_other_channel(const rfa_packet_coder *coder, const span *s, uint32_t back, int exponent);

/* Gives whitened frames [start, start + frames) of one source, or of two that differ only in
 * channel and exponent. frames is at most twice the largest block, and sixteen values more may be
 * written. */
void rfa_load_sources(rfa_packet_coder *coder, const span *s, const source *sources, int count,
                      int whitening, ptrdiff_t start, size_t frames, int32_t *const *to);

/* The exponent that brings a coded channel's stored samples closest to its values. */
int rfa_match_exponent(rfa_packet_coder *coder, const span *s, int channel);

/* The frames that a block's windows cover start this far before it. */
static inline size_t window_lead(const block_place *place)
{
    return place->block.overlap / 2;
}

static inline size_t window_frames(const block_place *place)
{
    return window_lead(place) + place->block.size + place->next_overlap / 2;
}

/* The MDCT and, unless mdst is NULL, the MDST of those frames, in rows. */
void rfa_window_spectra(rfa_packet_coder *coder, const block_place *place, const int32_t *frames,
                        int32_t *mdct, int32_t *mdst);

#endif
