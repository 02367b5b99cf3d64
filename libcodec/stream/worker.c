#include "stream/worker.h"

#include "base/arguments.h"
#include "base/bytes.h"
#include "bitstream/crc.h"

#include <string.h>

size_t rfa_worker_size(const rfa_packet_config *config, int verify)
{
    return rfa_packet_coder_size(config) + (verify ? rfa_packet_pcm_size(&config->info) : 0);
}

rfa_status rfa_worker_open(rfa_worker *worker, rfa_memory *memory, const rfa_packet_config *config,
                           int verify)
{
    rfa_status status = RFA_OK;
    *worker = (rfa_worker){.config = *config};
    worker->coder_memory = rfa_memory_take(memory, rfa_packet_coder_size(config), &status);
    if (verify) {
        worker->verified = rfa_memory_take(memory, rfa_packet_pcm_size(&config->info), &status);
    }
    return status;
}

static uint32_t crc_of(const rfa_worker *worker, const uint8_t *data, size_t size)
{
    return rfa_crc32(data, size, rfa_cpu_has_clmul(worker->config.cpu));
}

static rfa_status decode(const rfa_worker *worker, const uint8_t *body, const rfa_job *job,
                         uint8_t *pcm)
{
    rfa_status status =
        rfa_packet_decode(worker->coder, body + RFA_PACKET_AT_PAYLOAD,
                          job->chunk.size - RFA_PACKET_AT_PAYLOAD, job->frames, 0, pcm);
    size_t pcm_size = job->frames * rfa_frame_size(&worker->config.info);
    if (status == RFA_OK &&
        crc_of(worker, pcm, pcm_size) != rfa_get_field32(body + RFA_PACKET_AT_PCM_CRC)) {
        return RFA_ERROR_DAMAGED;
    }
    return status;
}

static rfa_status encode(const rfa_worker *worker, rfa_job *job)
{
    uint8_t *body = job->output + RFA_CHUNK_HEADER_SIZE;
    size_t pcm_size = job->frames * rfa_frame_size(&worker->config.info);
    rfa_format_write(body, &worker->config.info);
    rfa_put_field(body + RFA_PACKET_AT_FRAMES, 4, job->frames);
    rfa_put_field(body + RFA_PACKET_AT_PCM_CRC, 4, crc_of(worker, job->input, pcm_size));
    size_t size = RFA_PACKET_AT_PAYLOAD + rfa_packet_encode(worker->coder, job->input, job->frames,
                                                            0, body + RFA_PACKET_AT_PAYLOAD);
    job->chunk = (rfa_chunk){
        .type = RFA_CHUNK_PACKET, .size = (uint32_t)size, .body_crc = crc_of(worker, body, size)};
    if (worker->verified && (decode(worker, body, job, worker->verified) != RFA_OK ||
                             memcmp(worker->verified, job->input, pcm_size) != 0)) {
        return RFA_ERROR_DAMAGED;
    }
    return RFA_OK;
}

void rfa_worker_run(rfa_worker *worker, rfa_job *job)
{
    if (!worker->coder) {
        worker->coder = rfa_packet_coder_init(worker->coder_memory, &worker->config);
    }
    job->status =
        worker->config.encodes ? encode(worker, job) : decode(worker, job->input, job, job->output);
}

void rfa_worker_close(rfa_worker *worker, rfa_memory *memory)
{
    rfa_memory_release(memory, worker->coder_memory);
    rfa_memory_release(memory, worker->verified);
}
