/* A ring of jobs that come out in the order they went in. Threads run them while
 * the caller reads and writes; without threads, submitting a job runs it. */
#ifndef RFA_PIPELINE_H
#define RFA_PIPELINE_H

#include "stream/worker.h"

typedef struct rfa_pipeline rfa_pipeline;

/* Uses fewer threads than the options ask for if memory is short or the stream is. */
rfa_status rfa_pipeline_open(rfa_memory *memory, const rfa_options *options, const rfa_info *info,
                             int encodes, rfa_pipeline **pipeline);

/* If so, a job must use its own buffers, since it outlives the library call. */
int rfa_pipeline_is_threaded(const rfa_pipeline *pipeline);

int rfa_pipeline_is_empty(const rfa_pipeline *pipeline);

/* The job to fill and submit next, or NULL if the ring is full. */
rfa_job *rfa_pipeline_vacant(rfa_pipeline *pipeline);

void rfa_pipeline_submit(rfa_pipeline *pipeline);

/* Removes the oldest job once it is done. NULL if there is none, or if it is still
 * running and wait is 0. Its buffers last until the vacant job is next filled. */
const rfa_job *rfa_pipeline_retire(rfa_pipeline *pipeline, int wait);

void rfa_pipeline_close(rfa_pipeline *pipeline);

#endif
