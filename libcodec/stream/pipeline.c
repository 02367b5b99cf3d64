#include "stream/pipeline.h"

#include "base/bytes.h"
#include "stream/threads.h"

#include <string.h>

typedef struct runner {
    rfa_worker worker;
    rfa_pipeline *pipeline;
    rfa_thread thread;
} runner;

struct rfa_pipeline {
    rfa_memory *memory;
    runner *runners; /* the first is the caller, which works whenever it would have to wait */
    rfa_job *jobs;
    size_t runner_count, job_count;
    size_t running; /* threads started; 0 if the caller does the work */
    uint64_t retired;

    rfa_lock lock; /* guards what follows, and each job's done */
    rfa_signal has_work, has_result;
    uint64_t submitted, claimed;
    int closing;
};

/* Spare jobs keep the threads busy while the caller runs one, or fills and empties others. */
static size_t jobs_for(size_t threads)
{
    return threads > 1 ? 2 * threads + 1 : 1;
}

static size_t chunk_buffer_size(const rfa_info *info)
{
    return RFA_CHUNK_HEADER_SIZE + rfa_packet_body_bound(info);
}

/* Threads leave as much memory as they take, and at least a mebibyte, for metadata. */
static int leaves_enough(const rfa_memory *memory, uint64_t taken)
{
    const uint64_t least = 1 << 20;
    return taken + (taken > least ? taken : least) <= memory->limit - memory->used;
}

static size_t affordable_threads(const rfa_memory *memory, const rfa_options *options,
                                 const rfa_packet_config *config)
{
    const rfa_info *info = &config->info;
    uint64_t worker = rfa_worker_size(config, config->encodes && options->verify);
    uint64_t job = (uint64_t)rfa_packet_pcm_size(info) + chunk_buffer_size(info);
    size_t threads = rfa_at_most(options->threads, RFA_MAX_THREADS);
    if (info->frames != RFA_UNKNOWN_FRAMES) {
        threads =
            rfa_at_most(threads, (info->frames + info->packet_frames - 1) / info->packet_frames);
    }
    while (threads > 1 && !leaves_enough(memory, threads * worker + jobs_for(threads) * job)) {
        threads--;
    }
    return threads > 1 ? threads : 1;
}

/* Runs the oldest job that nobody has claimed. The lock is held before and after. */
static void run_next_job(rfa_pipeline *pipeline, rfa_worker *worker)
{
    rfa_job *job = &pipeline->jobs[pipeline->claimed++ % pipeline->job_count];
    rfa_lock_release(&pipeline->lock);
    rfa_worker_run(worker, job);
    rfa_lock_take(&pipeline->lock);
    job->done = 1;
}

static void *run_jobs(void *argument)
{
    runner *self = argument;
    rfa_pipeline *pipeline = self->pipeline;
    rfa_lock_take(&pipeline->lock);
    while (!pipeline->closing) {
        if (pipeline->claimed == pipeline->submitted) {
            rfa_signal_wait(&pipeline->has_work, &pipeline->lock);
        } else {
            run_next_job(pipeline, &self->worker);
            rfa_signal_one(&pipeline->has_result);
        }
    }
    rfa_lock_release(&pipeline->lock);
    return NULL;
}

/* If the system refuses threads, fewer do the work, or the caller does. */
static void start_threads(rfa_pipeline *pipeline)
{
    if (!rfa_lock_init(&pipeline->lock)) {
        return;
    }
    if (rfa_signal_init(&pipeline->has_work)) {
        if (rfa_signal_init(&pipeline->has_result)) {
            runner *next = pipeline->runners + 1;
            for (; pipeline->running + 1 < pipeline->runner_count; pipeline->running++, next++) {
                if (!rfa_thread_start(&next->thread, run_jobs, next)) {
                    break;
                }
            }
            if (pipeline->running > 0) {
                return;
            }
            rfa_signal_destroy(&pipeline->has_result);
        }
        rfa_signal_destroy(&pipeline->has_work);
    }
    rfa_lock_destroy(&pipeline->lock);
}

static void stop_threads(rfa_pipeline *pipeline)
{
    rfa_lock_take(&pipeline->lock);
    pipeline->closing = 1;
    rfa_signal_all(&pipeline->has_work);
    rfa_lock_release(&pipeline->lock);
    for (size_t i = 0; i < pipeline->running; i++) {
        rfa_thread_join(pipeline->runners[i + 1].thread);
    }
    rfa_signal_destroy(&pipeline->has_result);
    rfa_signal_destroy(&pipeline->has_work);
    rfa_lock_destroy(&pipeline->lock);
}

static rfa_status equip(rfa_pipeline *pipeline, const rfa_options *options,
                        const rfa_packet_config *config)
{
    rfa_memory *memory = pipeline->memory;
    rfa_status status = RFA_OK;
    size_t threads = affordable_threads(memory, options, config);
    pipeline->runners = rfa_memory_take(memory, threads * sizeof(runner), &status);
    pipeline->jobs = rfa_memory_take(memory, jobs_for(threads) * sizeof(rfa_job), &status);
    while (status == RFA_OK && pipeline->runner_count < threads) {
        runner *next = &pipeline->runners[pipeline->runner_count++];
        next->pipeline = pipeline;
        status = rfa_worker_open(&next->worker, memory, config, config->encodes && options->verify);
    }
    while (status == RFA_OK && pipeline->job_count < jobs_for(threads)) {
        rfa_job *job = &pipeline->jobs[pipeline->job_count++];
        memset(job, 0, sizeof *job);
        job->pcm_buffer = rfa_memory_take(memory, rfa_packet_pcm_size(&config->info), &status);
        if (config->encodes || threads > 1) {
            job->chunk_buffer = rfa_memory_take(memory, chunk_buffer_size(&config->info), &status);
        }
    }
    return status;
}

rfa_status rfa_pipeline_open(rfa_memory *memory, const rfa_options *options, const rfa_info *info,
                             int encodes, rfa_pipeline **pipeline)
{
    rfa_status status = RFA_OK;
    rfa_pipeline *opened = rfa_memory_take(memory, sizeof *opened, &status);
    if (!opened) {
        return status;
    }
    *opened = (rfa_pipeline){.memory = memory};
    rfa_packet_config config = {.info = *info,
                                .cpu = options->cpu,
                                .encodes = encodes,
                                .level = options->level,
                                .compatible = options->compatible != 0};
    status = equip(opened, options, &config);
    if (status != RFA_OK) {
        rfa_pipeline_close(opened);
        return status;
    }
    if (opened->runner_count > 1) {
        start_threads(opened);
    }
    *pipeline = opened;
    return RFA_OK;
}

int rfa_pipeline_is_threaded(const rfa_pipeline *pipeline)
{
    return pipeline->running > 0;
}

int rfa_pipeline_is_empty(const rfa_pipeline *pipeline)
{
    return pipeline->retired == pipeline->submitted;
}

rfa_job *rfa_pipeline_vacant(rfa_pipeline *pipeline)
{
    size_t capacity = pipeline->running > 0 ? pipeline->job_count : 1;
    return pipeline->submitted - pipeline->retired < capacity
               ? &pipeline->jobs[pipeline->submitted % pipeline->job_count]
               : NULL;
}

void rfa_pipeline_submit(rfa_pipeline *pipeline)
{
    rfa_job *job = &pipeline->jobs[pipeline->submitted % pipeline->job_count];
    if (pipeline->running == 0) {
        rfa_worker_run(&pipeline->runners[0].worker, job);
        pipeline->submitted++;
        return;
    }
    rfa_lock_take(&pipeline->lock);
    job->done = 0;
    pipeline->submitted++;
    rfa_lock_release(&pipeline->lock);
    rfa_signal_one(&pipeline->has_work);
}

const rfa_job *rfa_pipeline_retire(rfa_pipeline *pipeline, int wait)
{
    if (rfa_pipeline_is_empty(pipeline)) {
        return NULL;
    }
    const rfa_job *job = &pipeline->jobs[pipeline->retired % pipeline->job_count];
    if (pipeline->running > 0) {
        rfa_lock_take(&pipeline->lock);
        while (wait && !job->done) {
            if (pipeline->claimed < pipeline->submitted) {
                run_next_job(pipeline, &pipeline->runners[0].worker);
            } else {
                rfa_signal_wait(&pipeline->has_result, &pipeline->lock);
            }
        }
        int done = job->done;
        rfa_lock_release(&pipeline->lock);
        if (!done) {
            return NULL;
        }
    }
    pipeline->retired++;
    return job;
}

void rfa_pipeline_close(rfa_pipeline *pipeline)
{
    if (!pipeline) {
        return;
    }
    rfa_memory *memory = pipeline->memory;
    if (pipeline->running > 0) {
        stop_threads(pipeline);
    }
    for (size_t i = 0; i < pipeline->runner_count; i++) {
        rfa_worker_close(&pipeline->runners[i].worker, memory);
    }
    for (size_t i = 0; i < pipeline->job_count; i++) {
        rfa_memory_release(memory, pipeline->jobs[i].pcm_buffer);
        rfa_memory_release(memory, pipeline->jobs[i].chunk_buffer);
    }
    rfa_memory_release(memory, pipeline->runners);
    rfa_memory_release(memory, pipeline->jobs);
    rfa_memory_release(memory, pipeline);
}
