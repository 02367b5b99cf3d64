/* Which speaker each channel is for. */
#ifndef AUDIOFILE_LAYOUT_H
#define AUDIOFILE_LAYOUT_H

#include "audiofile/input.h"
#include "rfa.h"

/* The bits of a WAV mask. */
enum {
    SPEAKER_FL,
    SPEAKER_FR,
    SPEAKER_FC,
    SPEAKER_LFE,
    SPEAKER_BL,
    SPEAKER_BR,
    SPEAKER_FLC,
    SPEAKER_FRC,
    SPEAKER_BC,
    SPEAKER_SL,
    SPEAKER_SR,
    SPEAKER_TC,
    SPEAKER_TFL,
    SPEAKER_TFC,
    SPEAKER_TFR,
    SPEAKER_TBL,
    SPEAKER_TBC,
    SPEAKER_TBR,
    SPEAKER_COUNT
};

typedef enum layout_kind {
    LAYOUT_UNKNOWN, /* nothing is stated, so players assume what is usual for the count */
    LAYOUT_NONE,    /* tracks that are stated to belong to no speaker */
    LAYOUT_MASK,    /* the mask's speakers in the order of its bits, then any without one */
    LAYOUT_ORDER,   /* speakers in another order */
    LAYOUT_AMBISONIC
} layout_kind;

/* All zeros is an unknown layout. */
typedef struct speaker_layout {
    layout_kind kind;
    uint32_t mask; /* 0 unless the kind is LAYOUT_MASK */
    uint32_t channels;
    uint8_t speakers[RFA_MAX_CHANNELS]; /* an rfa_speaker each, unless the kind is unknown */
} speaker_layout;

/* A mask of 0 states that there are no speakers. That is not kept for one or two channels, which
 * every player takes for mono and stereo. */
speaker_layout layout_from_mask(uint32_t mask, uint32_t channels);

/* From an rfa_speaker a channel. Finds the kind. */
speaker_layout layout_from_speakers(const uint8_t *speakers, uint32_t channels);

/* Every channel is a component of one convention, such as RFA_SPEAKER_FUMA. */
speaker_layout layout_ambisonic(rfa_speaker convention, uint32_t channels);

/* From words such as "FC FL FR". One that is not known is a channel without a speaker. */
speaker_layout layout_from_names(const char *text);

bool layout_equal(const speaker_layout *a, const speaker_layout *b);
bool layout_is_all(const speaker_layout *layout, rfa_speaker speaker);

/* Whether it is what players assume where nothing is stated. */
bool layout_is_usual(const speaker_layout *layout);

/* The layout of some of the channels, in this order. Ambisonic components keep their meaning only
 * as the first ones, in a number that makes a set. */
speaker_layout layout_pick(const speaker_layout *layout, const uint16_t *order, uint32_t count);

/* Sets order to that of a mask, unless two channels share a speaker. */
void layout_sort(const speaker_layout *layout, uint16_t *order);

/* The bytes of RFA_EXTRA_SPEAKERS, or none if info->channel_mask says it all. */
view layout_extra(const speaker_layout *layout, const rfa_info *info);

/* Appends words such as "FL FR LFE" or "ambisonic (B-format)", or nothing if it is unknown. */
void layout_describe(buffer *text, const speaker_layout *layout);

#endif
