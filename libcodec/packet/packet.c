#include "packet/packet.h"

#include <string.h>

struct rfa_packet_coder {
    rfa_packet_config config;
};

static size_t pcm_size(const rfa_info *info, uint32_t frames)
{
    return (size_t)frames * info->channels * info->bytes_per_sample;
}

uint32_t rfa_packet_default_frames(const rfa_info *info, rfa_level level)
{
    uint32_t frames = level == RFA_LEVEL_FAST ? 1U << 16 : 1U << 17;
    while (frames * info->channels > RFA_PACKET_MAX_SAMPLES / 2) {
        frames /= 2;
    }
    return frames;
}

size_t rfa_packet_bound(const rfa_info *info, uint32_t frames)
{
    return 1 + pcm_size(info, frames);
}

size_t rfa_packet_coder_size(const rfa_packet_config *config)
{
    (void)config;
    return sizeof(rfa_packet_coder) + 64;
}

rfa_packet_coder *rfa_packet_coder_init(void *memory, const rfa_packet_config *config)
{
    rfa_packet_coder *coder = (void *)((uint8_t *)memory + (-(uintptr_t)memory & 63));
    coder->config = *config;
    return coder;
}

size_t rfa_packet_encode(rfa_packet_coder *coder, const uint8_t *pcm, uint32_t frames,
                         uint8_t *payload)
{
    size_t size = pcm_size(&coder->config.info, frames);
    payload[0] = 0;
    memcpy(payload + 1, pcm, size);
    return 1 + size;
}

rfa_status rfa_packet_decode(rfa_packet_coder *coder, const uint8_t *payload, size_t size,
                             uint32_t frames, uint8_t *pcm)
{
    if (size > 0 && payload[0] != 0) {
        return RFA_ERROR_UNSUPPORTED;
    }
    if (size != 1 + pcm_size(&coder->config.info, frames)) {
        return RFA_ERROR_DAMAGED;
    }
    memcpy(pcm, payload + 1, size - 1);
    return RFA_OK;
}
