/* Runs: stretches of packets, each of which may be predicted from the samples of those before it.
 */
#ifndef RFA_RUN_H
#define RFA_RUN_H

#include "stream/worker.h"

typedef struct rfa_run {
    uint8_t *pcm;   /* from its first frame on; NULL until a packet has asked to be kept */
    uint64_t start; /* that frame */
    uint32_t kept;  /* the frames in the unbroken line of KEPT packets that it begins with */
} rfa_run;

static inline uint64_t rfa_run_start(const rfa_info *info, uint64_t frame)
{
    return frame - frame % rfa_run_frames(info);
}

/* The bytes of a run in a stream of this length, which may be unknown. */
size_t rfa_run_size(const rfa_info *info, uint64_t frames);

/* Where a frame of the run lies in its buffer. */
static inline uint8_t *rfa_run_at(const rfa_run *run, const rfa_info *info, uint64_t frame)
{
    return run->pcm + (size_t)(frame - run->start) * rfa_frame_size(info);
}

/* Moves to the run of this frame, with nothing kept. Returns 0 if it was there already. */
int rfa_run_enter(rfa_run *run, const rfa_info *info, uint64_t frame);

/* Gives a packet that is to be encoded its history and its KEPT flag. */
void rfa_run_offer(const rfa_info *info, rfa_job *job);

/* Gives a packet that is to be decoded its history, or a status if its flags ask for what the run
 * lacks. */
void rfa_run_admit(const rfa_run *run, const rfa_info *info, rfa_job *job);

/* Whether a packet is KEPT and comes next in the run's line. */
static inline int rfa_run_goes_on_with(const rfa_run *run, const rfa_job *job)
{
    return (job->first_byte & RFA_PAYLOAD_KEPT) && job->frame == run->start + run->kept;
}

#endif
