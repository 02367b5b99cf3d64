/* One thread's share of the work: samples to a packet's body, or back, with the CRCs. */
#ifndef RFA_WORKER_H
#define RFA_WORKER_H

#include "base/memory.h"
#include "container/chunk.h"
#include "packet/packet.h"

typedef struct rfa_job {
    /* Samples and a chunk with room for its header when encoding; a body and samples
     * when decoding. They are the job's own buffers, or the library's caller's. */
    const uint8_t *input;
    uint8_t *output;
    uint8_t *pcm_buffer, *chunk_buffer;
    rfa_chunk chunk; /* encoding sets type, size and body_crc; decoding needs size */
    uint32_t frames;
    rfa_status status;
    int done;
} rfa_job;

typedef struct rfa_worker {
    rfa_packet_config config;
    void *coder_memory;
    rfa_packet_coder *coder; /* set up by the first job, in the thread that runs it */
    uint8_t *verified;       /* NULL unless the encoder verifies */
} rfa_worker;

static inline size_t rfa_packet_pcm_size(const rfa_info *info)
{
    return info->packet_frames * rfa_frame_size(info);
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
