#include "library/toy_coder.h"

#include "library/support.h"

#include <time.h>

atomic_int toy_packets_decoded;
uint8_t toy_held_value, toy_awaited_value;

static void hold_if_asked(uint8_t value)
{
    static atomic_int is_released;
    if (toy_held_value != 0 && value == toy_awaited_value) {
        is_released = 1;
    }
    for (time_t start = time(NULL);
         toy_held_value != 0 && value == toy_held_value && !is_released;) {
        CHECK(time(NULL) - start < 30);
    }
}

struct rfa_packet_coder {
    rfa_packet_config config;
};

static uint8_t digest(const rfa_packet_coder *coder, const uint8_t *pcm, uint32_t history)
{
    const rfa_info *info = &coder->config.info;
    unsigned sum = 0;
    for (uint32_t back = history; back > 0; back -= info->packet_frames) {
        sum = 3 * sum + *(pcm - back * rfa_frame_size(info));
    }
    return (uint8_t)sum;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
size_t __wrap_rfa_packet_coder_size(const rfa_packet_config *config);
rfa_packet_coder *__wrap_rfa_packet_coder_init(void *memory, const rfa_packet_config *config);
size_t __wrap_rfa_packet_encode(rfa_packet_coder *coder, const uint8_t *pcm, uint32_t frames,
                                uint32_t history, uint8_t *payload);
rfa_status __wrap_rfa_packet_decode(rfa_packet_coder *coder, const uint8_t *payload, size_t size,
                                    uint32_t frames, uint32_t history, uint8_t *pcm);

size_t __wrap_rfa_packet_coder_size(const rfa_packet_config *config)
{
    return config->joint ? TOY_JOINT_CODER_SIZE : sizeof(rfa_packet_coder);
}

rfa_packet_coder *__wrap_rfa_packet_coder_init(void *memory, const rfa_packet_config *config)
{
    return memcpy(memory, config, sizeof *config);
}

size_t __wrap_rfa_packet_encode(rfa_packet_coder *coder, const uint8_t *pcm, uint32_t frames,
                                uint32_t history, uint8_t *payload)
{
    (void)frames;
    int refers = history > 0 && pcm[0] & TOY_REFERS;
    payload[0] = coder->config.joint && pcm[0] & TOY_JOINT ? RFA_PAYLOAD_JOINT : RFA_PAYLOAD_GROUPS;
    payload[0] |= refers ? RFA_PAYLOAD_REFERS : 0;
    payload[1] = pcm[0] ^ digest(coder, pcm, refers ? history : 0);
    return 2;
}

rfa_status __wrap_rfa_packet_decode(rfa_packet_coder *coder, const uint8_t *payload, size_t size,
                                    uint32_t frames, uint32_t history, uint8_t *pcm)
{
    CHECK(size == 2 && (history == 0 || payload[0] & RFA_PAYLOAD_REFERS));
    CHECK(coder->config.joint || (payload[0] & RFA_PAYLOAD_KIND) != RFA_PAYLOAD_JOINT);
    toy_packets_decoded++;
    memset(pcm, payload[1] ^ digest(coder, pcm, history),
           frames * rfa_frame_size(&coder->config.info));
    hold_if_asked(pcm[0]);
    return RFA_OK;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
