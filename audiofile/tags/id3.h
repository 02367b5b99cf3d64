/* ID3v2 tags: versions 2.2 to 2.4 in, and 2.4 out. */
#ifndef AUDIOFILE_ID3_H
#define AUDIOFILE_ID3_H

#include "audiofile/tags/metadata.h"

#define ID3_HEADER_SIZE 10

/* The whole length of the tag that the bytes start with, or 0. */
size_t id3_size(const uint8_t *bytes, size_t size);

/* Adds the text and pictures that can be made out, and lists the rest as left out. */
void id3_read(metadata *meta, const uint8_t *bytes, size_t size);

void id3_write(buffer *out, const metadata *meta);

#endif
