/* The boxes of an MP4 file that FFmpeg passes over or bends: tags, edits and speakers. */
#ifndef AUDIOFILE_MP4_BOXES_H
#define AUDIOFILE_MP4_BOXES_H

#include "audiofile/decoders/import.h"

#define MP4_MAX_HEADER_SIZE 16

typedef struct mp4_box {
    char type[5];
    size_t header_size;
    uint64_t size; /* with the header */
} mp4_box;

/* False if the bytes cannot start a box. One that runs to the end of its parent takes room. */
bool mp4_read_header(view bytes, uint64_t room, mp4_box *box);

/* Takes the first whole box off the front of rest. */
bool mp4_next_box(view *rest, mp4_box *box, view *body);

/* The body of the first box on a path such as "mdia/minf", or an empty view. */
view mp4_find(view boxes, const char *path);

/* All but the first count bytes. */
view mp4_skip(view bytes, size_t count);

/* Names a box as left out, unless it is padding or of one of these types, such as "mvhd trak". */
void mp4_leave_out(metadata *meta, const mp4_box *box, const char *read_types);

/* Adds the items of the body of a 'moov' box under Picard's names. */
void mp4_read_tags(metadata *meta, view movie);

#endif
