/* What AIFF and CAF share: names of encodings, and Core Audio's channel layouts. */
#ifndef AUDIOFILE_APPLE_H
#define AUDIOFILE_APPLE_H

#include "audiofile/chunks/chunks.h"

/* Deals with a four-letter encoding that is not plain PCM: G.711, a lossless one for libsndfile,
 * or a refusal. */
bool apple_read_encoding(chunked_file *file, const uint8_t *code);

/* Sets the channel mask, if the layout's channels are in the order that a mask implies. */
void apple_read_layout(chunked_file *file, const chunk *layout);

/* From the body of a 'chan' chunk. Unknown if that does not fit the channels. */
speaker_layout apple_parse_layout(view body, uint32_t channels);

#define APPLE_LAYOUT_SIZE 12
void apple_write_layout(buffer *out, uint32_t channel_mask);

/* The nearest whole rate, from 1 up; 0 if there is none. */
uint32_t apple_round_rate(double rate);

#endif
