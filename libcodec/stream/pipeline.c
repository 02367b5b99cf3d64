#include "stream/pipeline.h"

#include "base/bytes.h"

#include <string.h>

typedef struct dimensions {
    size_t threads, slots, strands;
    size_t pcm_size, chunk_size; /* in each slot */
    size_t run_size;             /* in each strand */
} dimensions;

static uint64_t divide_up(uint64_t dividend, uint64_t divisor)
{
    return dividend / divisor + (dividend % divisor != 0);
}

/* A decoder's threads each work on a run of their own, so its ring must span that many. A packet
 * without flags may reach past the end of its run. */
static void add_runs(const rfa_pipeline *pipeline, dimensions *plan)
{
    const rfa_info *info = &pipeline->config.info;
    uint32_t run_frames = rfa_run_frames(info);
    size_t run_packets = run_frames / info->packet_frames;
    if (!pipeline->config.encodes && plan->threads > 1) {
        size_t slots = plan->threads * run_packets + 1;
        slots = rfa_at_most(slots, divide_up(info->frames, info->packet_frames));
        plan->slots = slots > plan->slots ? slots : plan->slots;
    }
    size_t spanned = (size_t)divide_up(plan->slots - 1, run_packets) + 1;
    plan->strands = rfa_at_most(spanned, info->frames / run_frames + 1);
    uint32_t reach = run_frames + (pipeline->config.encodes ? 0 : info->packet_frames);
    plan->run_size = rfa_at_most(reach, info->frames) * rfa_frame_size(info);
    plan->pcm_size = 0;
}

/* Spare slots keep the threads busy while the caller runs a job, or fills and empties others. */
static dimensions dimensions_for(const rfa_pipeline *pipeline, size_t threads)
{
    const rfa_packet_config *config = &pipeline->config;
    dimensions plan = {.threads = threads,
                       .slots = threads > 1 ? 2 * threads + 1 : 1,
                       .strands = 1,
                       .pcm_size = rfa_packet_pcm_size(config)};
    if (config->encodes || threads > 1) {
        plan.chunk_size = RFA_CHUNK_HEADER_SIZE + rfa_packet_body_bound(&config->info);
    }
    if (pipeline->keeps_runs) {
        add_runs(pipeline, &plan);
    }
    return plan;
}

/* Threads leave as much memory as they take, and at least a mebibyte, for metadata. */
static int leaves_enough(const rfa_pipeline *pipeline, const dimensions *plan)
{
    const uint64_t least = 1 << 20;
    uint64_t taken =
        (uint64_t)plan->threads * rfa_worker_size(&pipeline->config, pipeline->verifies) +
        (uint64_t)plan->slots * (sizeof(rfa_slot) + plan->pcm_size + plan->chunk_size) +
        (uint64_t)plan->strands * plan->run_size;
    return taken + (taken > least ? taken : least) <= rfa_memory_room(pipeline->memory);
}

static dimensions affordable_dimensions(const rfa_pipeline *pipeline)
{
    const rfa_info *info = &pipeline->config.info;
    size_t threads = rfa_at_most(rfa_at_most(pipeline->threads, RFA_MAX_THREADS),
                                 divide_up(info->frames, info->packet_frames));
    for (; threads > 1; threads--) {
        dimensions plan = dimensions_for(pipeline, threads);
        if (leaves_enough(pipeline, &plan)) {
            return plan;
        }
    }
    return dimensions_for(pipeline, 1);
}

static uint8_t *take_unless_empty(rfa_memory *memory, size_t size, rfa_status *status)
{
    return size > 0 ? rfa_memory_take(memory, size, status) : NULL;
}

/* The first strand goes on from `current`, whose run it takes over even after a failure. */
static rfa_status equip(rfa_pipeline *pipeline, const rfa_strand *current)
{
    rfa_memory *memory = pipeline->memory;
    rfa_ring *ring = &pipeline->ring;
    rfa_status status = RFA_OK;
    dimensions plan = affordable_dimensions(pipeline);
    ring->strands = rfa_memory_take(memory, plan.strands * sizeof *ring->strands, &status);
    if (!ring->strands) {
        rfa_memory_release(memory, current->run.pcm);
        return status;
    }
    ring->strand_count = plan.strands;
    memset(ring->strands, 0, plan.strands * sizeof *ring->strands);
    ring->strands[0] = (rfa_strand){.run = current->run, .is_spoiled = current->is_spoiled};
    for (size_t i = current->run.pcm ? 1 : 0; i < plan.strands; i++) {
        ring->strands[i].run.pcm = take_unless_empty(memory, plan.run_size, &status);
    }
    ring->runners = rfa_memory_take(memory, plan.threads * sizeof *ring->runners, &status);
    ring->slots = rfa_memory_take(memory, plan.slots * sizeof *ring->slots, &status);
    while (status == RFA_OK && ring->runner_count < plan.threads) {
        rfa_worker *worker = &ring->runners[ring->runner_count++].worker;
        status = rfa_worker_open(worker, memory, &pipeline->config, pipeline->verifies);
    }
    while (status == RFA_OK && ring->slot_count < plan.slots) {
        rfa_slot *slot = &ring->slots[ring->slot_count++];
        slot->pcm = take_unless_empty(memory, plan.pcm_size, &status);
        slot->chunk = take_unless_empty(memory, plan.chunk_size, &status);
    }
    if (status == RFA_OK) {
        rfa_ring_start(ring);
    }
    return status;
}

rfa_status rfa_pipeline_open(rfa_pipeline *pipeline, rfa_memory *memory, const rfa_options *options,
                             const rfa_info *info, int encodes)
{
    *pipeline = (rfa_pipeline){.memory = memory,
                               .config = rfa_decoding_config(info, info->frames, options->cpu),
                               .threads = options->threads};
    if (encodes) {
        pipeline->verifies = options->verify != 0;
        pipeline->keeps_runs = options->level == RFA_LEVEL_MAX;
        pipeline->config = (rfa_packet_config){.info = *info,
                                               .cpu = options->cpu,
                                               .encodes = 1,
                                               .level = options->level,
                                               .compatible = options->compatible != 0,
                                               .joint = pipeline->keeps_runs};
        /* The later methods take more memory, and a limit may have been measured without them. */
        dimensions alone = dimensions_for(pipeline, 1);
        pipeline->config.compatible |= !pipeline->keeps_runs && !leaves_enough(pipeline, &alone);
    }
    return equip(pipeline, &(rfa_strand){0});
}

void rfa_pipeline_close(rfa_pipeline *pipeline)
{
    rfa_memory *memory = pipeline->memory;
    rfa_ring *ring = &pipeline->ring;
    rfa_ring_stop(ring);
    for (size_t i = 0; i < ring->runner_count; i++) {
        rfa_worker_close(&ring->runners[i].worker, memory);
    }
    for (size_t i = 0; i < ring->slot_count; i++) {
        rfa_memory_release(memory, ring->slots[i].pcm);
        rfa_memory_release(memory, ring->slots[i].chunk);
    }
    for (size_t i = 0; i < ring->strand_count; i++) {
        rfa_memory_release(memory, ring->strands[i].run.pcm);
    }
    rfa_memory_release(memory, ring->runners);
    rfa_memory_release(memory, ring->slots);
    rfa_memory_release(memory, ring->strands);
    memset(ring, 0, sizeof *ring);
    pipeline->strand = 0;
}

int rfa_pipeline_suits(const rfa_pipeline *pipeline, const rfa_job *job)
{
    return (pipeline->keeps_runs || !(job->first_byte & RFA_PAYLOAD_KEPT)) &&
           (pipeline->config.joint || !rfa_job_is_joint(job));
}

rfa_status rfa_pipeline_refit(rfa_pipeline *pipeline, const rfa_job *job)
{
    rfa_ring_stop(&pipeline->ring);
    rfa_strand current = pipeline->ring.strands[pipeline->strand];
    pipeline->ring.strands[pipeline->strand].run.pcm = NULL;
    rfa_pipeline_close(pipeline);
    pipeline->keeps_runs |= (job->first_byte & RFA_PAYLOAD_KEPT) != 0;
    pipeline->config.joint |= rfa_job_is_joint(job);
    return equip(pipeline, &current);
}

/* The ring spans no more runs than it has strands, so the next strand's jobs have all left it. */
static rfa_strand *strand_for(rfa_pipeline *pipeline, uint64_t frame)
{
    const rfa_info *info = &pipeline->config.info;
    rfa_strand *strands = pipeline->ring.strands;
    if (strands[pipeline->strand].run.start != rfa_run_start(info, frame)) {
        pipeline->strand = (pipeline->strand + 1) % pipeline->ring.strand_count;
        rfa_run_enter(&strands[pipeline->strand].run, info, frame);
    }
    return &strands[pipeline->strand];
}

uint8_t *rfa_pipeline_pcm(rfa_pipeline *pipeline, uint64_t frame)
{
    return pipeline->keeps_runs
               ? rfa_run_at(&strand_for(pipeline, frame)->run, &pipeline->config.info, frame)
               : rfa_ring_vacant(&pipeline->ring)->pcm;
}

uint8_t *rfa_pipeline_chunk(rfa_pipeline *pipeline)
{
    return rfa_ring_vacant(&pipeline->ring)->chunk;
}

/* A packet counts as kept before it is decoded: if that fails, its strand is spoiled. */
void rfa_pipeline_submit(rfa_pipeline *pipeline, rfa_job job)
{
    const rfa_info *info = &pipeline->config.info;
    rfa_strand *strand = strand_for(pipeline, job.frame);
    if (!pipeline->config.encodes) {
        rfa_run_admit(&strand->run, info, &job);
        strand->run.kept += rfa_run_goes_on_with(&strand->run, &job) ? job.frames : 0;
    } else if (pipeline->keeps_runs) {
        rfa_run_offer(info, &job);
    }
    rfa_ring_vacant(&pipeline->ring)->job = job;
    rfa_ring_submit(&pipeline->ring, strand);
}
