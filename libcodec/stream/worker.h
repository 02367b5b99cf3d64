/* One thread's share of the work: samples to a packet's body, or back, with the CRCs. */
#ifndef RFA_WORKER_H
#define RFA_WORKER_H

#include "base/memory.h"
#include "container/scanner.h"
#include "packet/packet.h"

typedef struct rfa_job {
    /* Samples and a chunk with room for its header when encoding; a body and samples
     * when decoding. They are a pipeline's buffers, or the library's caller's. */
    const uint8_t *input;
    uint8_t *output;
    rfa_chunk chunk; /* encoding sets type, size and body_crc; decoding needs size */
    uint64_t frame;  /* its first */
    uint32_t frames;
    uint32_t history;   /* frames of its run that lie before its samples, and that it may use */
    uint8_t first_byte; /* of its payload; when encoding, the flags to set there */
    rfa_status status;  /* a job that has failed already is not run */
} rfa_job;

/* The job of decoding a packet, but for its output. */
rfa_job rfa_job_for(const rfa_scanned *packet);

static inline int rfa_job_is_joint(const rfa_job *job)
{
    return (job->first_byte & RFA_PAYLOAD_KIND) == RFA_PAYLOAD_JOINT;
}

typedef struct rfa_worker {
    rfa_packet_config config;
    void *coder_memory;
    rfa_packet_coder *coder; /* set up by the first job, in the thread that runs it */
    uint8_t *verified;       /* NULL unless the encoder verifies; a packet, or if joint a run */
    uint64_t verified_end;   /* the frame up to which it has that run */
} rfa_worker;

/* For the packets of a stream of this length, which may be unknown. */
rfa_packet_config rfa_decoding_config(const rfa_info *info, uint64_t frames, rfa_cpu cpu);

/* The samples of the longest packet. */
static inline size_t rfa_packet_pcm_size(const rfa_packet_config *config)
{
    uint32_t frames = config->max_frames ? config->max_frames : config->info.packet_frames;
    return frames * rfa_frame_size(&config->info);
}

/* The bytes that rfa_worker_open takes. */
size_t rfa_worker_size(const rfa_packet_config *config, int verify);

/* Close it after a failure too. */
rfa_status rfa_worker_open(rfa_worker *worker, rfa_memory *memory, const rfa_packet_config *config,
                           int verify);

/* Sets job->status. */
void rfa_worker_run(rfa_worker *worker, rfa_job *job);

void rfa_worker_close(rfa_worker *worker, rfa_memory *memory);

#endif
