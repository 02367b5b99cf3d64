/* What an RFA file keeps of its source beside samples and tags, and what can be learnt from it. */
#ifndef AUDIOFILE_ORIGIN_H
#define AUDIOFILE_ORIGIN_H

#include "audiofile/annotations/broadcast.h"
#include "audiofile/container.h"
#include "audiofile/layout.h"
#include "audiofile/tags/metadata.h"

/* More of a head or a tail than this is not looked at. */
#define ORIGIN_LIMIT INPUT_VIEW_LIMIT

/* The extras of these kinds. Starts as all zeros, and any may stay empty. */
typedef struct origin {
    buffer head, tail, speakers;
} origin;

void origin_free(origin *from);

typedef struct origin_facts {
    identity id;           /* of the head; all zeros without one */
    bool is_whole;         /* the head can be read, and ends where the samples start */
    bool has_false_sizes;  /* a placeholder, or a size that is not that of the samples */
    metadata tags;         /* those in the head and tail, as the source's reader gives them */
    speaker_layout layout; /* from the extra, else from the head, else from the mask */
    annotations notes;     /* bext, iXML, markers, loops, and the chunks that are not understood */

    rfa_info stated;        /* the samples as the head describes them; frames may be unknown */
    size_t padding;         /* that is due after that many frames */
    double exact_rate;      /* where the head has one that is not whole, or 0 */
    bool layout_is_partial; /* the head says more of the speakers than a layout can */
    uint64_t stray_bytes;   /* in the tail, and neither chunks, tags nor zeros */
    bool has_second_file;   /* among those */
    size_t chunk_count;     /* that went into notes */
    bool time_is_from_tag;  /* the bext in notes was made for it */
    buffer bytes;           /* what notes points into */
} origin_facts;

/* Without a head, a header in meta's FLAC blocks gives the layout and the notes. from and meta may
 * be NULL. Fails only for want of memory, and must be followed by origin_facts_free. */
bool origin_read(origin_facts *facts, const origin *from, const rfa_info *info,
                 const metadata *meta, report *log);
void origin_facts_free(origin_facts *facts);

/* Must be followed by broadcast_facts_free. */
bool origin_broadcast(broadcast_facts *out, const origin_facts *facts, report *log);

#endif
