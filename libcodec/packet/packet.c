#include "bitstream/deflate.h"
#include "packet/samples.h"
#include "vec/path.h"

static const effort efforts[] = {
    /* model, search, smallest, usual and largest size, slack, MDST gain, order, deflate level */
    [RFA_LEVEL_FAST] = {MODEL_BASIC, SEARCH_ONE_SIZE, 9, 10, 12, 0, NEVER, 8, 1},
    [RFA_LEVEL_DEFAULT] = {MODEL_HISTORY, SEARCH_SIZES, 6, 11, 13, 0, 16, 12, 6},
    [RFA_LEVEL_BEST] = {MODEL_NETWORK, SEARCH_WIDE, 6, 11, 14, 64, 0, 32, 7},
};

uint32_t rfa_packet_default_frames(const rfa_info *info)
{
    uint32_t frames = 1U << 17;
    while (frames * info->channels > RFA_PACKET_MAX_SAMPLES / 2) {
        frames /= 2;
    }
    return frames;
}

size_t rfa_packet_bound(const rfa_info *info, uint32_t frames)
{
    return 1 + frames * rfa_frame_size(info);
}

static void lay_out_encoder(rfa_packet_coder *coder, arena *space, size_t frames)
{
    size_t stream_size = 2 * frames * sizeof(int32_t) + 2 + BITS_SLACK;
    for (size_t i = 0; i < sizeof coder->work / sizeof *coder->work; i++) {
        coder->work[i] = arena_take_values(space, frames, PLANE_MARGIN);
    }
    int32_t *ranges = arena_take_values(space, 2 * frames, 0);
    for (int i = 0; i < 2; i++) {
        coder->trials[i].raw.data = arena_take(space, stream_size);
        coder->trials[i].symbols.data = arena_take(space, stream_size);
        coder->trials[i].ranges = ranges;
    }
    coder->sizes = arena_take(space, frames / RFA_MIN_BLOCK);
    coder->packed = arena_take(space, stream_size + remainder_bound(&coder->info, frames) / 8);
    coder->partners = arena_take(space, coder->info.channels * sizeof *coder->partners);
    coder->payload =
        arena_take(space, rfa_packet_bound(&coder->info, coder->info.packet_frames) + BITS_SLACK);
}

static void lay_out(rfa_packet_coder *coder, arena *space, const rfa_packet_config *config)
{
    size_t frames = round_up(config->info.packet_frames, RFA_MIN_BLOCK);
    /* An encoder's probes use the block-sized arrays, however short its packets are. */
    int block_log =
        size_log((uint32_t)(config->encodes ? RFA_MAX_BLOCK : min_size(frames, RFA_MAX_BLOCK)));
    *coder = (rfa_packet_coder){.info = config->info,
                                .effort = &efforts[config->level],
                                .filter = PATH_SELECT(rfa_filter, config->cpu),
                                .samples = PATH_SELECT(rfa_samples, config->cpu)};
    rfa_plan_init(&coder->plan, space, config->cpu, block_log - 1, 31, 1);
    rfa_model_init(&coder->model, space, config->cpu, (size_t)1 << block_log);
    coder->planes[0] = arena_take_values(space, frames, PLANE_MARGIN);
    coder->planes[1] =
        arena_take_values(space, config->info.channels > 1 ? frames : 0, PLANE_MARGIN);
    coder->spare = arena_take_values(space, frames, PLANE_MARGIN);
    coder->block = arena_take_values(space, (size_t)1 << block_log, PLANE_MARGIN);
    coder->blocks = arena_take(space, frames / RFA_MIN_BLOCK * sizeof *coder->blocks);
    coder->remainder = arena_take(space, remainder_bound(&config->info, frames) + BITS_SLACK);
    coder->zlib = arena_take(space, config->encodes ? RFA_DEFLATE_SCRATCH : RFA_INFLATE_SCRATCH);
    coder->reader = arena_take(space, sizeof *coder->reader);
    if (config->encodes) {
        lay_out_encoder(coder, space, frames);
    }
}

size_t rfa_packet_coder_size(const rfa_packet_config *config)
{
    rfa_packet_coder coder;
    arena space = {0};
    arena_take(&space, sizeof coder);
    lay_out(&coder, &space, config);
    return arena_size(&space);
}

rfa_packet_coder *rfa_packet_coder_init(void *memory, const rfa_packet_config *config)
{
    arena space = arena_over(memory);
    rfa_packet_coder *coder = arena_take(&space, sizeof *coder);
    lay_out(coder, &space, config);
    return coder;
}

size_t rfa_packet_encode(rfa_packet_coder *coder, const uint8_t *pcm, uint32_t frames,
                         uint32_t history, uint8_t *payload)
{
    (void)history;
    size_t pcm_size = frames * rfa_frame_size(&coder->info);
    bit_writer out = bits_writer(coder->payload, pcm_size - 1);
    rfa_choose_partners(coder, pcm, frames);
    for (uint32_t channel = 0; channel < coder->info.channels && !bits_full(&out); channel++) {
        uint32_t partner = coder->partners[channel];
        if (partner >= channel) {
            rfa_bits_put_number(&out, partner - channel);
            rfa_group_encode(coder, &(group){partner > channel ? 2 : 1, {channel, partner}, frames},
                             pcm, &out);
        }
    }
    bits_align(&out);
    payload[0] = bits_full(&out) ? RFA_PAYLOAD_STORED : RFA_PAYLOAD_GROUPS;
    memcpy(payload + 1, bits_full(&out) ? pcm : out.data, out.size);
    return 1 + out.size;
}

static rfa_status decode_groups(rfa_packet_coder *coder, bit_reader *in, uint32_t frames,
                                uint8_t *pcm)
{
    const uint32_t channels = coder->info.channels;
    uint8_t done[RFA_MAX_CHANNELS];
    memset(done, 0, channels);
    for (uint32_t channel = 0; channel < channels; channel++) {
        if (done[channel]) {
            continue;
        }
        uint32_t distance = rfa_bits_get_number(in);
        if (distance >= channels - channel || done[channel + distance]) {
            return RFA_ERROR_DAMAGED;
        }
        done[channel + distance] = 1;
        rfa_status status = rfa_group_decode(
            coder, &(group){distance ? 2 : 1, {channel, channel + distance}, frames}, in, pcm);
        if (status != RFA_OK) {
            return status;
        }
    }
    return read_status(in, bits_finished(in));
}

rfa_status rfa_packet_decode(rfa_packet_coder *coder, const uint8_t *payload, size_t size,
                             uint32_t frames, uint32_t history, uint8_t *pcm)
{
    (void)history;
    if (size == 0) {
        return RFA_ERROR_DAMAGED;
    }
    if ((payload[0] & RFA_PAYLOAD_KIND) == RFA_PAYLOAD_GROUPS) {
        bit_reader in = bits_reader(payload + 1, size - 1);
        return decode_groups(coder, &in, frames, pcm);
    }
    if ((payload[0] & RFA_PAYLOAD_KIND) != RFA_PAYLOAD_STORED) {
        return RFA_ERROR_UNSUPPORTED;
    }
    if (size != rfa_packet_bound(&coder->info, frames)) {
        return RFA_ERROR_DAMAGED;
    }
    memcpy(pcm, payload + 1, size - 1);
    return RFA_OK;
}
