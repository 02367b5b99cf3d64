/* What reading and writing FLAC share. */
#ifndef AUDIOFILE_FLAC_H
#define AUDIOFILE_FLAC_H

#include <stdint.h>

/* The comment that overrides the speakers which a channel count implies. */
#define FLAC_MASK_KEY "WAVEFORMATEXTENSIBLE_CHANNEL_MASK"

/* A metadata block starts with a "last" bit, a 7-bit type and a 24-bit length. */
#define FLAC_BLOCK_HEADER_SIZE 4
#define FLAC_LAST_BLOCK 0x80

/* For 1 to 8 channels. */
static inline uint32_t flac_implied_mask(uint32_t channels)
{
    static const uint32_t masks[] = {0x4, 0x3, 0x7, 0x33, 0x607, 0x60F, 0x70F, 0x63F};
    return masks[(channels - 1) % 8];
}

/* Blocks that travel as they are: all but STREAMINFO, PADDING, SEEKTABLE, VORBIS_COMMENT and
 * PICTURE, which are made anew, and the forbidden type 127. */
static inline int flac_block_is_carried(unsigned type)
{
    return type == 2 || type == 5 || (type > 6 && type < 127);
}

#endif
