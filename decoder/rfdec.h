/* What rfdec was asked to do, and the jobs that do it. */
#ifndef DECODER_RFDEC_H
#define DECODER_RFDEC_H

#include "cli/unpack.h"
#include "decoder/position.h"

#define WRITTEN_FORMATS "wav, rf64, w64, aiff, aifc, caf, au, flac or raw"

typedef struct decode_request {
    bool test, info, json;
    container format;    /* --format or --raw; CONTAINER_UNKNOWN if neither */
    rfa_info raw_layout; /* bytes_per_sample is 0 unless --sample-format was given */
    position skip, until;
} decode_request;

static inline bool is_cut(const decode_request *request)
{
    return request->skip.is_given || request->until.is_given;
}

/* user is the decode_request. */
bool decode_job(job *current, const void *user);
bool describe_job(job *current, const void *user);

/* Writing samples under a header of our own. Starts as all zeros. */
typedef struct conversion {
    job *current;
    const decode_request *request;
    metadata meta;
    sink to;
    buffer samples;      /* a copy for the sink to change */
    uint64_t first, end; /* the frames to keep; end may be RFA_UNKNOWN_FRAMES */
    uint64_t next;       /* the frame that the next samples start at */
} conversion;

/* Opens the output. What random has to say, if it is not NULL, takes the place of info and of
 * the metadata gathered so far. */
bool conversion_open(conversion *c, container kind, const rfa_info *info, job_reader *random);

/* False once no more samples are wanted, or on an error. */
bool conversion_write(conversion *c, const uint8_t *samples, size_t size);

/* Writes all the wanted frames by seeking to them. */
bool conversion_pull(conversion *c, job_reader *random);
bool conversion_finish(conversion *c);
void conversion_close(conversion *c);

#endif
