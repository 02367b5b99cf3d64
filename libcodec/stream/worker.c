#include "stream/worker.h"

#include "base/bytes.h"
#include "bitstream/crc.h"
#include "paths/dispatch.h"
#include "stream/run.h"

#include <string.h>

rfa_job rfa_job_for(const rfa_scanned *packet)
{
    int has_payload = packet->chunk.size > RFA_PACKET_AT_PAYLOAD;
    return (rfa_job){.input = packet->body,
                     .chunk = packet->chunk,
                     .frame = packet->chunk.place.frame,
                     .frames = packet->frames,
                     .first_byte = has_payload ? packet->body[RFA_PACKET_AT_PAYLOAD] : 0};
}

rfa_packet_config rfa_decoding_config(const rfa_info *info, uint64_t frames, rfa_cpu cpu)
{
    uint32_t longest = (uint32_t)rfa_at_most(info->packet_frames, frames > 0 ? frames : 1);
    return (rfa_packet_config){.info = *info, .cpu = cpu, .max_frames = longest};
}

static size_t verified_size(const rfa_packet_config *config)
{
    return config->joint ? rfa_run_size(&config->info, config->info.frames)
                         : rfa_packet_pcm_size(config);
}

size_t rfa_worker_size(const rfa_packet_config *config, int verify)
{
    return rfa_packet_coder_size(config) + (verify ? verified_size(config) : 0);
}

rfa_status rfa_worker_open(rfa_worker *worker, rfa_memory *memory, const rfa_packet_config *config,
                           int verify)
{
    rfa_status status = RFA_OK;
    *worker = (rfa_worker){.config = *config};
    worker->coder_memory = rfa_memory_take(memory, rfa_packet_coder_size(config), &status);
    if (verify) {
        worker->verified = rfa_memory_take(memory, verified_size(config), &status);
    }
    return status;
}

static uint32_t crc_of(const rfa_worker *worker, const uint8_t *data, size_t size)
{
    return rfa_crc32(data, size, rfa_cpu_clmul_bits(worker->config.cpu));
}

static rfa_status decode(const rfa_worker *worker, const uint8_t *body, const rfa_job *job,
                         uint32_t history, uint8_t *pcm)
{
    rfa_status status =
        rfa_packet_decode(worker->coder, body + RFA_PACKET_AT_PAYLOAD,
                          job->chunk.size - RFA_PACKET_AT_PAYLOAD, job->frames, history, pcm);
    size_t pcm_size = job->frames * rfa_frame_size(&worker->config.info);
    if (status == RFA_OK &&
        crc_of(worker, pcm, pcm_size) != rfa_get_field32(body + RFA_PACKET_AT_PCM_CRC)) {
        return RFA_ERROR_DAMAGED;
    }
    return status;
}

/* Other threads are reading the run, so the packet is decoded behind a copy of it. A worker's jobs
 * come in order, and each copies only the packets that went to others. */
static int verifies(rfa_worker *worker, const uint8_t *body, const rfa_job *job)
{
    size_t frame_size = rfa_frame_size(&worker->config.info);
    size_t missing = rfa_at_most(job->history, job->frame - worker->verified_end) * frame_size;
    uint8_t *pcm = worker->verified + job->history * frame_size;
    memcpy(pcm - missing, job->input - missing, missing);
    worker->verified_end = job->frame + job->frames;
    uint32_t history = body[RFA_PACKET_AT_PAYLOAD] & RFA_PAYLOAD_REFERS ? job->history : 0;
    return decode(worker, body, job, history, pcm) == RFA_OK &&
           memcmp(pcm, job->input, job->frames * frame_size) == 0;
}

static rfa_status encode(rfa_worker *worker, rfa_job *job)
{
    uint8_t *body = job->output + RFA_CHUNK_HEADER_SIZE;
    uint8_t *payload = body + RFA_PACKET_AT_PAYLOAD;
    size_t pcm_size = job->frames * rfa_frame_size(&worker->config.info);
    rfa_format_write(body, &worker->config.info);
    rfa_put_field(body + RFA_PACKET_AT_FRAMES, 4, job->frames);
    rfa_put_field(body + RFA_PACKET_AT_PCM_CRC, 4, crc_of(worker, job->input, pcm_size));
    size_t size = RFA_PACKET_AT_PAYLOAD +
                  rfa_packet_encode(worker->coder, job->input, job->frames, job->history, payload);
    payload[0] |= job->first_byte;
    job->chunk = (rfa_chunk){
        .type = RFA_CHUNK_PACKET, .size = (uint32_t)size, .body_crc = crc_of(worker, body, size)};
    return !worker->verified || verifies(worker, body, job) ? RFA_OK : RFA_ERROR_DAMAGED;
}

void rfa_worker_run(rfa_worker *worker, rfa_job *job)
{
    if (job->status != RFA_OK) {
        return;
    }
    if (!worker->coder) {
        worker->coder = rfa_packet_coder_init(worker->coder_memory, &worker->config);
    }
    job->status = worker->config.encodes
                      ? encode(worker, job)
                      : decode(worker, job->input, job, job->history, job->output);
}

void rfa_worker_close(rfa_worker *worker, rfa_memory *memory)
{
    rfa_memory_release(memory, worker->coder_memory);
    rfa_memory_release(memory, worker->verified);
}
