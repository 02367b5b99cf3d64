/* All that an RFA stream holds beside its samples. */
#ifndef TRANSCODE_CONTENTS_H
#define TRANSCODE_CONTENTS_H

#include "audiofile/container.h"
#include "audiofile/origin.h"
#include "audiofile/tags/picture.h"
#include "transcode/unpack.h"

/* Enough to tell the container behind the largest leading ID3 tag. */
#define EXTRA_LIMIT (ORIGIN_LIMIT + 8 * KIB)

/* Starts as all zeros. It takes no more of an extra once it has EXTRA_LIMIT bytes. */
typedef struct contents {
    metadata meta;
    origin source;
    buffer md5, extension;
} contents;

/* Adds an event's tags, picture or extra. */
void contents_take(contents *held, const rfa_event *event);

/* Adds an event's tags, picture or FLAC blocks. False if it has none of these. */
bool metadata_take_event(metadata *meta, const rfa_event *event);

/* These need a reader, and fill in what is empty. Salvage does without a part that is damaged. */
bool contents_load(contents *held, unpacker *u);
bool contents_load_extra(contents *held, unpacker *u, rfa_extra_kind kind);
bool metadata_load(metadata *meta, unpacker *u);

/* These fail if something that was given could not be held. */
bool contents_check(const contents *held, report *log);
bool check_complete(const metadata *meta, report *log);

/* Whether have holds each of want's tags and pictures. */
bool metadata_covers(const metadata *have, const metadata *want, report *log);

/* What the stored head says that the source was. */
identity contents_source(const contents *held);

void contents_free(contents *held);

#endif
