/* Whether an RFA file that is already there was made from a source. It is decoded whole, with every
 * check, and compared with what would be stored. */
#ifndef ENCODER_MATCH_H
#define ENCODER_MATCH_H

#include "transcode/contents.h"
#include "transcode/feed.h"

typedef enum verdict {
    MATCH_SAME,
    MATCH_BROKEN, /* it is damaged or cut short, and all the audio left in it is in the source */
    MATCH_OTHER_TAGS,
    MATCH_OTHER_AUDIO,
    MATCH_UNREADABLE
} verdict;

/* Must stay in place while it is open. */
typedef struct matcher {
    const feed *from;
    report log; /* of the RFA file */
    input in;
    unpacker stream;
    contents held;
    view samples;                       /* decoded, and not yet compared */
    uint64_t lost_size;                 /* of the next samples, which are silence for damage */
    uint64_t sizes[RFA_EXTRA_TAIL + 1]; /* of the source's head and tail so far */
    buffer flac_blocks;                 /* the source's */
    bool differs, is_shorter, lacks_tags;
} matcher;

/* Must be followed by matcher_close. */
void matcher_open(matcher *m, const char *path, const feed *from, const rfa_options *codec);

/* False once the verdict can no longer change. */
bool matcher_add(matcher *m, const piece *next);

/* A failure to read goes to the feed's log. */
verdict matcher_close(matcher *m, const char *path);

#endif
