/* A ring with the coders and buffers that a stream has shown itself to need, and with as many
 * threads as the memory limit allows. */
#ifndef RFA_PIPELINE_H
#define RFA_PIPELINE_H

#include "stream/ring.h"

/* Zero until it is opened. */
typedef struct rfa_pipeline {
    rfa_memory *memory;
    rfa_packet_config config;
    uint32_t threads; /* asked for */
    int verifies;
    int keeps_runs; /* samples lie in the strands' runs, not in the slots */
    size_t strand;  /* that of the latest job */
    rfa_ring ring;
} rfa_pipeline;

/* Uses fewer threads than the options ask for if memory is short or the stream is. Close it after
 * a failure too. */
rfa_status rfa_pipeline_open(rfa_pipeline *pipeline, rfa_memory *memory, const rfa_options *options,
                             const rfa_info *info, int encodes);

/* Whether it can decode a packet as it is. If not, empty it and refit it. */
int rfa_pipeline_suits(const rfa_pipeline *pipeline, const rfa_job *job);
rfa_status rfa_pipeline_refit(rfa_pipeline *pipeline, const rfa_job *job);

/* If so, a job must use the pipeline's buffers, since it outlives the library call. */
static inline int rfa_pipeline_is_threaded(const rfa_pipeline *pipeline)
{
    return pipeline->ring.running > 0;
}

static inline int rfa_pipeline_is_empty(const rfa_pipeline *pipeline)
{
    return pipeline->ring.retired == pipeline->ring.submitted;
}

static inline int rfa_pipeline_is_full(rfa_pipeline *pipeline)
{
    return !rfa_ring_vacant(&pipeline->ring);
}

/* These three are for the next job, in a pipeline that is not full. Jobs in it must have no gap
 * between their frames. */

/* Room for its samples, which start at this frame. A job with flags or history must use it. */
uint8_t *rfa_pipeline_pcm(rfa_pipeline *pipeline, uint64_t frame);

/* Room for its chunk, in an encoder or with threads. */
uint8_t *rfa_pipeline_chunk(rfa_pipeline *pipeline);

void rfa_pipeline_submit(rfa_pipeline *pipeline, rfa_job job);

/* As rfa_ring_retire. */
static inline const rfa_job *rfa_pipeline_retire(rfa_pipeline *pipeline, int wait)
{
    return rfa_ring_retire(&pipeline->ring, wait);
}

void rfa_pipeline_close(rfa_pipeline *pipeline);

#endif
