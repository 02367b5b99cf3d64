/* What the reader and the writer of ID3v2 share: the frames, and how they stand for tags. */
#ifndef AUDIOFILE_ID3_FRAMES_H
#define AUDIOFILE_ID3_FRAMES_H

#include "audiofile/tags/metadata.h"

#define ID3_MUSICBRAINZ "http://musicbrainz.org" /* the owner of a recording's UFID */

/* A frame without its header and wrappings, under its name in version 2.3 or 2.4. */
typedef struct id3_frame {
    char id[5];
    int version;
    const uint8_t *data;
    size_t size;
} id3_frame;

static inline void id3_advance(id3_frame *frame, size_t count)
{
    count = (size_t)smaller(count, frame->size);
    frame->data += count;
    frame->size -= count;
}

void id3_read_frame(metadata *meta, const id3_frame *frame);

/* Makes one DATE of the TYER, TDAT and TIME that version 2.3 has in its place. */
void id3_join_date(metadata *meta);

/* The key of a role in the list of involved people, and the role of a key; or NULL. */
const char *id3_role_key(const char *role);
const char *id3_key_role(const char *key);

#endif
