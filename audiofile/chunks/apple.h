/* What AIFF and CAF share: names of encodings, and Core Audio's channel layouts. */
#ifndef AUDIOFILE_APPLE_H
#define AUDIOFILE_APPLE_H

#include "audiofile/chunks/chunks.h"

/* Deals with a four-letter encoding that is not plain PCM: G.711, a lossless one for libsndfile,
 * or a refusal. */
bool apple_read_encoding(chunked_file *file, const uint8_t *code);

/* Sets the nearest whole rate, from 1 up, if there is one. */
void apple_set_rate(chunked_file *file, double rate);

/* Keeps a 'chan' chunk, and reads it once the channels are known. */
void apple_keep_layout(chunked_file *file, const chunk *layout);
speaker_layout apple_file_layout(const chunked_file *file);

/* From the body of a 'chan' chunk. Unknown if that does not fit the channels. */
speaker_layout apple_parse_layout(view body, uint32_t channels);

/* Whether that layout says all that the chunk does. */
bool apple_layout_is_understood(view body, uint32_t channels);

/* Writes the whole chunk, unless the layout is unknown. */
void apple_write_layout(buffer *out, const chunk_form *form, const char *id,
                        const speaker_layout *layout, report *log);

#endif
