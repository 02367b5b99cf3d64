/* The lines of a cue sheet that hold positions, for the code that rewrites them. */
#ifndef AUDIOFILE_CUE_TEXT_H
#define AUDIOFILE_CUE_TEXT_H

#include "audiofile/tags/cue.h"

#define CUE_TICKS 75 /* a second: the sectors of a CD */

typedef enum cue_command {
    CUE_OTHER,
    CUE_FILE,
    CUE_TRACK,
    CUE_DATA_TRACK,
    CUE_INDEX,
    CUE_FLAGS,
    CUE_ISRC,
    CUE_CATALOG
} cue_command;

typedef struct cue_line {
    const char *start, *next; /* this line and the one after it */
    cue_command command;
    const char *argument; /* without an opening quote */
    unsigned number;      /* of a track or an index */
    uint64_t frame;       /* of an index */
} cue_line;

/* Describes the line that text starts with. At the end of the sheet, *start is 0. */
cue_line cue_line_at(const char *text, uint32_t rate);

bool cue_states_emphasis(const cue_line *line);

/* Appends a line's own ending. */
void cue_end_line(buffer *out, const cue_line *line);

static inline uint64_t cue_tick_frame(uint64_t tick, uint32_t rate)
{
    return tick / CUE_TICKS * rate + tick % CUE_TICKS * rate / CUE_TICKS;
}

/* The first tick at or after a frame. */
static inline uint64_t cue_frame_tick(uint64_t frame, uint32_t rate)
{
    return frame / rate * CUE_TICKS + (frame % rate * CUE_TICKS + rate - 1) / rate;
}

/* Appends an INDEX, without a line end. A position between two ticks is given in frames, as
 * metaflac does; the result is false then. */
bool cue_append_index(buffer *out, unsigned number, uint64_t frame, uint32_t rate);

/* Appends FLAC's block as an exact sheet. False if there is no block. */
bool cue_block_to_text(buffer *sheet, const metadata *meta, uint32_t rate);

/* The tag's sheet, or else the block's, which is written to made. NULL if there is neither, or if
 * made has failed. */
const char *cue_find_sheet(buffer *made, const metadata *meta, uint32_t rate);

/* Puts a block for a sound sheet in place of any other, if a block can hold it. */
void cue_block_from_text(metadata *meta, const char *sheet, const rfa_info *info);

/* The number in a key such as CUE_TRACK07_TITLE, with *name set to what follows; or -1. */
long cue_track_of_key(const char *key, const char **name);

#endif
