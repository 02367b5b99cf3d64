/* What an RFA file keeps of its source beside samples and tags, and what can be learnt from it. */
#ifndef AUDIOFILE_ORIGIN_H
#define AUDIOFILE_ORIGIN_H

#include "audiofile/layout.h"
#include "audiofile/tags/metadata.h"

/* More of a head or a tail than this is not looked at. */
#define ORIGIN_LIMIT INPUT_VIEW_LIMIT

/* The extras of these kinds. Starts as all zeros, and any may stay empty. */
typedef struct origin {
    buffer head, tail, speakers;
} origin;

void origin_free(origin *from);

#endif
