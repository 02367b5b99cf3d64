/* The tags that other programs append to a file: APEv2, ID3v1, Lyrics3 and ID3v2 with a footer. */
#ifndef AUDIOFILE_TRAILER_H
#define AUDIOFILE_TRAILER_H

#include "audiofile/input.h"
#include "audiofile/tags/metadata.h"

#define ID3V1_SIZE 128

/* Returns how many of the last bytes are tags. Unless meta is NULL, adds those of them whose key
 * or picture type it lacks, with ID3v1 as the last resort. */
size_t trailer_read(metadata *meta, const uint8_t *bytes, size_t size);

/* The same for the end of a seekable input, after the offset first. Returns where the tags start,
 * which is the input's size if there are none. */
uint64_t trailer_read_input(metadata *meta, input *in, uint64_t first);

#endif
