/* The header of a WAV, W64 or AIFF file in FLAC's application blocks, one chunk to a block, as
 * flac --keep-foreign-metadata stores it. */
#ifndef AUDIOFILE_FOREIGN_H
#define AUDIOFILE_FOREIGN_H

#include "audiofile/chunks/form.h"

/* Appends the chunks up to the samples to head, and the rest to tail. The padding after the
 * samples is not stored. */
void foreign_blocks_split(const buffer *blocks, buffer *head, buffer *tail);

/* Appends the blocks for a WAV header. False, with nothing appended, if it is too large. */
bool foreign_blocks_append(buffer *blocks, view header);

typedef enum block_group {
    BLOCKS_FOREIGN = 1,
    BLOCKS_CUE_SHEET = 2,
    BLOCKS_OTHER = 4
} block_group;

/* Appends the blocks of the wanted groups to out, and returns the groups that there are. */
unsigned flac_blocks_copy(buffer *out, const buffer *blocks, unsigned wanted);

/* The first block of a group, with its header. Empty if there is none. */
view flac_blocks_find(const buffer *blocks, block_group wanted);

#endif
