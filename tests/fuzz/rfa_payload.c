/* The packet coder alone, on a packet's body of any length. It must stay within its
 * buffers, and the fastest CPU path must agree with portable C even on nonsense. */
#include "container/chunk.h"
#include "fuzz/rfa_fuzz.h"
#include "packet/packet.h"

/* Enough for a default packet of stereo. Larger ones would only slow the search. */
#define MAX_SAMPLES (1U << 18)

/* A joint payload may refer to this many frames of noise. */
#define HISTORY 3000

static uint8_t *make_pcm(size_t history_size, size_t pcm_size, int filler)
{
    uint8_t *pcm = memset(check_alloc(history_size + pcm_size), filler, history_size + pcm_size);
    uint64_t state = 1;
    for (size_t i = 0; i < history_size; i++) {
        pcm[i] = (uint8_t)next_random(&state);
    }
    return pcm;
}

static rfa_status decode(const rfa_packet_config *config, const uint8_t *payload, size_t size,
                         uint32_t frames, uint32_t history, uint8_t *pcm)
{
    /* Filled differently for each path, so that any use of stale memory shows. */
    size_t coder_size = rfa_packet_coder_size(config);
    void *memory = memset(check_alloc(coder_size), 0x31 * (int)config->cpu, coder_size);
    rfa_status status =
        rfa_packet_decode(rfa_packet_coder_init(memory, config), payload, size, frames, history,
                          pcm + history * rfa_frame_size(&config->info));
    free(memory);
    return status;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    rfa_packet_config portable = {.cpu = RFA_CPU_PORTABLE};
    if (size <= RFA_PACKET_AT_PAYLOAD || rfa_format_read(data, &portable.info) != RFA_OK) {
        return 0;
    }
    uint32_t frames = rfa_get_field32(data + RFA_PACKET_AT_FRAMES);
    if (frames == 0 || frames > portable.info.packet_frames ||
        portable.info.packet_frames * portable.info.channels > MAX_SAMPLES) {
        return 0;
    }
    const uint8_t *payload = data + RFA_PACKET_AT_PAYLOAD;
    portable.joint = (payload[0] & RFA_PAYLOAD_KIND) == RFA_PAYLOAD_JOINT;
    /* The CRC field is of no use here, so it chooses the path. */
    rfa_packet_config vector = portable;
    if (rfa_cpu_resolve((rfa_cpu)(data[RFA_PACKET_AT_PCM_CRC] % (RFA_CPU_SSE4 + 1)), &vector.cpu) !=
        RFA_OK) {
        return 0;
    }
    size_t pcm_size = frames * rfa_frame_size(&portable.info);
    uint32_t history = payload[0] & RFA_PAYLOAD_REFERS && portable.info.channels < 16 ? HISTORY : 0;
    size_t before = history * rfa_frame_size(&portable.info);
    uint8_t *expected = make_pcm(before, pcm_size, 0), *got = make_pcm(before, pcm_size, 1);
    size -= RFA_PACKET_AT_PAYLOAD;
    rfa_status status = decode(&portable, payload, size, frames, history, expected);
    REQUIRE(status == RFA_OK || status == RFA_ERROR_DAMAGED || status == RFA_ERROR_UNSUPPORTED);
    REQUIRE(decode(&vector, payload, size, frames, history, got) == status);
    REQUIRE(status != RFA_OK || memcmp(got, expected, before + pcm_size) == 0);
    free(expected);
    free(got);
    return 0;
}
