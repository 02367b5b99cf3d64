/* What rfdec was asked to do, and the jobs that do it. */
#ifndef DECODER_RFDEC_H
#define DECODER_RFDEC_H

#include "cli/job.h"
#include "transcode/export.h"

#define WRITTEN_FORMATS "wav, rf64, w64, aiff, aifc, caf, au, flac or raw"

/* Those from ACTION_DESCRIBE on decode no audio. */
typedef enum action {
    ACTION_WRITE,
    ACTION_TEST,
    ACTION_MD5,
    ACTION_DESCRIBE,
    ACTION_PICTURE,
    ACTION_CUE_SHEET
} action;

typedef struct decode_request {
    action action;
    bool json, original, split;
    uint32_t track; /* its number, or 0 */
    bool has_picture_type;
    uint32_t picture_type;
    export_request audio; /* as far as the options tell it */
    channel_list channels;
} decode_request;

/* user is the decode_request. */
job_function decode_job, test_job, describe_job, extract_job;

#endif
