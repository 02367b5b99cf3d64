/* What rfenc was asked to do, and the jobs that do it. */
#ifndef ENCODER_RFENC_H
#define ENCODER_RFENC_H

#include "cli/job.h"

/* Changes to the source's tags and pictures. */
typedef struct tag_edits {
    metadata given; /* replaces the same keys and picture types; an empty value only removes */
    bool drop_source;
} tag_edits;

typedef struct encode_request {
    tag_edits edits;
    bool retag;
    bool raw;
    rfa_info raw_layout;
} encode_request;

bool edits_read_tag(tag_edits *edits, const char *pair, report *log);
bool edits_read_tag_file(tag_edits *edits, const char *path, report *log);
bool edits_read_picture(tag_edits *edits, const char *argument, report *log);

/* Removes from a source's metadata what the edits drop or replace. */
void edits_remove(const tag_edits *edits, metadata *meta);
void edits_add(const tag_edits *edits, metadata *meta);

/* user is the encode_request. */
bool encode_job(job *current, const void *user);
bool retag_job(job *current, const void *user);

#endif
