/* What rfenc was asked to do, and the jobs that do it. */
#ifndef ENCODER_RFENC_H
#define ENCODER_RFENC_H

#include "cli/job.h"
#include "encoder/edits.h"
#include "encoder/removal.h"
#include "transcode/contents.h"
#include "transcode/feed.h"

typedef struct gains gains;

typedef struct encode_request {
    tag_edits edits;
    bool retag, recompress, md5, replay_gain;
    bool raw;
    rfa_info raw_layout;
    gains *measured; /* with replay_gain, once the first pass has begun */
} encode_request;

plan_rules choose_rules(const encode_request *request, const settings *common);

/* user is the encode_request. */
bool encode_job(job *current, const void *user);
bool retag_job(job *current, const void *user);

/* Must be followed by feed_close, even if it fails. */
bool open_feed(feed *from, job *current, const encode_request *request);

/* The first pass of --replay-gain. */
bool gains_measure(encode_request *request, plan *work, const settings *common, report *log);
void gains_free(gains *all);

/* The sources that were measured with the job's, or NULL. all may be NULL. */
removal_group *gains_album_sources(const gains *all, const job *current);

/* Gives the job's ReplayGain tags, if any were asked for. */
bool gains_as_edits(job *current, const encode_request *request, tag_edits *edits);

#endif
