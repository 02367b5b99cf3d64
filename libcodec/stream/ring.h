/* A ring of jobs that come out in the order they went in. Threads run them while
 * the caller reads and writes; without threads, submitting a job runs it. */
#ifndef RFA_RING_H
#define RFA_RING_H

#include "stream/run.h"
#include "stream/threads.h"

/* Jobs that follow each other in the ring and are started in that order. One that is decoded from
 * its history waits for all before it, and fails if any of them has. */
typedef struct rfa_strand {
    rfa_run run;        /* the caller's alone */
    uint64_t next, end; /* the numbers of the jobs that nobody has claimed */
    size_t busy;        /* jobs that are running */
    int is_spoiled;
} rfa_strand;

typedef struct rfa_slot {
    rfa_job job;
    uint8_t *pcm, *chunk; /* its own buffers; NULL where it needs none */
    int done;
} rfa_slot;

typedef struct rfa_runner {
    rfa_worker worker;
    struct rfa_ring *ring;
    rfa_thread thread;
} rfa_runner;

/* Zero at first, but for the three arrays and their counts. */
typedef struct rfa_ring {
    rfa_runner *runners; /* the first is the caller, which works whenever it would have to wait */
    rfa_slot *slots;
    rfa_strand *strands;
    size_t runner_count, slot_count, strand_count;
    size_t running; /* threads started; 0 if the caller does the work */
    uint64_t submitted, retired;

    rfa_lock lock; /* guards closing, the strands' counts and each slot's done */
    rfa_signal has_work, has_result;
    int closing;
} rfa_ring;

/* If the system refuses threads, fewer do the work, or the caller does. */
void rfa_ring_start(rfa_ring *ring);
void rfa_ring_stop(rfa_ring *ring);

/* The slot to fill and submit next, or NULL if the ring is full. */
rfa_slot *rfa_ring_vacant(rfa_ring *ring);

/* A job that is the first of its run makes a spoiled strand good again. */
void rfa_ring_submit(rfa_ring *ring, rfa_strand *strand);

/* Removes the oldest job once it is done. NULL if there is none, or if it is still
 * running and wait is 0. Its buffers last until the vacant slot is next filled. */
const rfa_job *rfa_ring_retire(rfa_ring *ring, int wait);

#endif
