/* Vorbis comments and FLAC's pictures. */
#ifndef AUDIOFILE_VORBIS_H
#define AUDIOFILE_VORBIS_H

#include "audiofile/tags/metadata.h"

/* One KEY=value. Keys keep their case and empty values stay, so that the comments come back the
 * same, but METADATA_BLOCK_PICTURE becomes a picture. */
void vorbis_add_comment(metadata *meta, const uint8_t *entry, size_t size);

/* The body of a PICTURE block. False if it is not one. */
bool vorbis_add_picture(metadata *meta, const uint8_t *body, size_t size);

#endif
