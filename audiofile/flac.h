/* What reading and writing FLAC share. */
#ifndef AUDIOFILE_FLAC_H
#define AUDIOFILE_FLAC_H

#include <stdint.h>

/* The comment that overrides the speakers which a channel count implies. */
#define FLAC_MASK_KEY "WAVEFORMATEXTENSIBLE_CHANNEL_MASK"

/* A metadata block starts with a "last" bit, a 7-bit type and a 24-bit length. */
#define FLAC_BLOCK_HEADER_SIZE 4
#define FLAC_LAST_BLOCK 0x80

/* A stream starts with "fLaC" and the header of its STREAMINFO block. */
#define FLAC_STREAM_MARK_SIZE 8
#define FLAC_STREAMINFO_SIZE 34
#define FLAC_STREAMINFO_END (FLAC_STREAM_MARK_SIZE + FLAC_STREAMINFO_SIZE)

#define FLAC_SYNC_CODE 0x7FFC /* the first 15 bits of a frame */

enum {
    FLAC_STREAMINFO = 0,
    FLAC_APPLICATION = 2,
    FLAC_VORBIS_COMMENT = 4,
    FLAC_CUE_SHEET = 5,
    FLAC_PICTURE = 6
};

/* Blocks that travel as they are: all but STREAMINFO, PADDING, SEEKTABLE, VORBIS_COMMENT and
 * PICTURE, which are made anew, and the forbidden type 127. */
static inline int flac_block_is_carried(unsigned type)
{
    return type == FLAC_APPLICATION || type == FLAC_CUE_SHEET ||
           (type > FLAC_PICTURE && type < 127);
}

extern const struct sample_writer flac_writer;

#endif
