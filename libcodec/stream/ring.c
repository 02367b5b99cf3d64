#include "stream/ring.h"

static rfa_slot *slot_of(const rfa_ring *ring, uint64_t number)
{
    return &ring->slots[number % ring->slot_count];
}

/* An encoder's history is source audio, which is all there from the start. */
static int depends_on_others(const rfa_ring *ring, const rfa_job *job)
{
    return job->history > 0 && !ring->runners[0].worker.config.encodes;
}

/* The strand with the oldest job that can start now, or NULL. */
static rfa_strand *ready_strand(const rfa_ring *ring)
{
    rfa_strand *oldest = NULL;
    for (size_t i = 0; i < ring->strand_count; i++) {
        rfa_strand *strand = &ring->strands[i];
        if (strand->next < strand->end && (!oldest || strand->next < oldest->next) &&
            (strand->busy == 0 || !depends_on_others(ring, &slot_of(ring, strand->next)->job))) {
            oldest = strand;
        }
    }
    return oldest;
}

static rfa_slot *claim(const rfa_ring *ring, rfa_strand *strand)
{
    rfa_slot *slot = slot_of(ring, strand->next++);
    if (strand->is_spoiled && slot->job.status == RFA_OK && depends_on_others(ring, &slot->job)) {
        slot->job.status = RFA_ERROR_DAMAGED;
    }
    strand->busy++;
    return slot;
}

static void complete(rfa_strand *strand, rfa_slot *slot)
{
    strand->busy--;
    strand->is_spoiled |= slot->job.status != RFA_OK;
    slot->done = 1;
}

static void wake_if_work(rfa_ring *ring)
{
    if (ready_strand(ring)) {
        rfa_signal_one(&ring->has_work);
    }
}

/* Runs a job, or else waits for a signal. The lock is held before and after. */
static void work_or_wait(rfa_ring *ring, rfa_worker *worker, rfa_signal *signal)
{
    rfa_strand *strand = ready_strand(ring);
    if (!strand) {
        rfa_signal_wait(signal, &ring->lock);
        return;
    }
    rfa_slot *slot = claim(ring, strand);
    wake_if_work(ring);
    rfa_lock_release(&ring->lock);
    rfa_worker_run(worker, &slot->job);
    rfa_lock_take(&ring->lock);
    complete(strand, slot);
    rfa_signal_one(&ring->has_result);
}

static void *run_jobs(void *argument)
{
    rfa_runner *self = argument;
    rfa_ring *ring = self->ring;
    rfa_lock_take(&ring->lock);
    while (!ring->closing) {
        work_or_wait(ring, &self->worker, &ring->has_work);
    }
    rfa_lock_release(&ring->lock);
    return NULL;
}

void rfa_ring_start(rfa_ring *ring)
{
    if (ring->runner_count < 2 || !rfa_lock_init(&ring->lock)) {
        return;
    }
    if (rfa_signal_init(&ring->has_work)) {
        if (rfa_signal_init(&ring->has_result)) {
            rfa_runner *next = ring->runners + 1;
            for (; ring->running + 1 < ring->runner_count; ring->running++, next++) {
                next->ring = ring;
                if (!rfa_thread_start(&next->thread, run_jobs, next)) {
                    break;
                }
            }
            if (ring->running > 0) {
                return;
            }
            rfa_signal_destroy(&ring->has_result);
        }
        rfa_signal_destroy(&ring->has_work);
    }
    rfa_lock_destroy(&ring->lock);
}

void rfa_ring_stop(rfa_ring *ring)
{
    if (ring->running == 0) {
        return;
    }
    rfa_lock_take(&ring->lock);
    ring->closing = 1;
    rfa_signal_all(&ring->has_work);
    rfa_lock_release(&ring->lock);
    for (size_t i = 0; i < ring->running; i++) {
        rfa_thread_join(ring->runners[i + 1].thread);
    }
    rfa_signal_destroy(&ring->has_result);
    rfa_signal_destroy(&ring->has_work);
    rfa_lock_destroy(&ring->lock);
    ring->running = 0;
}

rfa_slot *rfa_ring_vacant(rfa_ring *ring)
{
    size_t capacity = ring->running > 0 ? ring->slot_count : 1;
    return ring->submitted - ring->retired < capacity ? slot_of(ring, ring->submitted) : NULL;
}

static void enqueue(rfa_ring *ring, rfa_strand *strand)
{
    rfa_slot *slot = slot_of(ring, ring->submitted);
    slot->done = 0;
    if (slot->job.frame == strand->run.start) {
        strand->is_spoiled = 0;
    }
    if (strand->next == strand->end) {
        strand->next = ring->submitted;
    }
    strand->end = ++ring->submitted;
}

void rfa_ring_submit(rfa_ring *ring, rfa_strand *strand)
{
    if (ring->running == 0) {
        enqueue(ring, strand);
        rfa_slot *slot = claim(ring, strand);
        rfa_worker_run(&ring->runners[0].worker, &slot->job);
        complete(strand, slot);
        return;
    }
    rfa_lock_take(&ring->lock);
    enqueue(ring, strand);
    rfa_lock_release(&ring->lock);
    rfa_signal_one(&ring->has_work);
}

const rfa_job *rfa_ring_retire(rfa_ring *ring, int wait)
{
    if (ring->retired == ring->submitted) {
        return NULL;
    }
    const rfa_slot *slot = slot_of(ring, ring->retired);
    if (ring->running > 0) {
        rfa_lock_take(&ring->lock);
        while (wait && !slot->done) {
            work_or_wait(ring, &ring->runners[0].worker, &ring->has_result);
        }
        wake_if_work(ring); /* the caller's last job may have let the next of its strand start */
        int done = slot->done;
        rfa_lock_release(&ring->lock);
        if (!done) {
            return NULL;
        }
    }
    ring->retired++;
    return &slot->job;
}
