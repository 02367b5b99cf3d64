/* A payload: its kind, and the list of groups. */
#include "packet/formats/group.h"
#include "packet/joint_groups.h"
#include "packet/pairing.h"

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

static void encode_groups(rfa_packet_coder *coder, const uint8_t *pcm, uint32_t frames,
                          bit_writer *out)
{
    for (uint32_t channel = 0; channel < coder->info.channels && !bits_full(out); channel++) {
        uint32_t partner = coder->pairing.partners[channel];
        if (partner >= channel) {
            rfa_bits_put_number(out, partner - channel);
            rfa_group_encode(coder, &(group){partner > channel ? 2 : 1, {channel, partner}, frames},
                             pcm, out);
        }
    }
}

/* Each kind is kept only if it is smaller than the one before, so RFA_LEVEL_MAX never loses to
 * RFA_LEVEL_BEST. */
size_t rfa_packet_encode(rfa_packet_coder *coder, const uint8_t *pcm, uint32_t frames,
                         uint32_t history, uint8_t *payload)
{
    size_t size = frames * rfa_frame_size(&coder->info);
    bit_writer out = bits_writer(coder->payload, size - 1);
    rfa_choose_partners(coder, pcm, frames);
    encode_groups(coder, pcm, frames, &out);
    size = bits_align(&out);
    payload[0] = bits_full(&out) ? RFA_PAYLOAD_STORED : RFA_PAYLOAD_GROUPS;
    memcpy(payload + 1, bits_full(&out) ? pcm : out.data, size);
    if (coder->joint.order) {
        out = bits_writer(coder->payload, size - 1);
        int refers = rfa_joint_groups_encode(coder, pcm, frames, history, &out);
        bits_align(&out);
        if (!bits_full(&out)) {
            size = out.size;
            payload[0] = RFA_PAYLOAD_JOINT | (refers ? RFA_PAYLOAD_REFERS : 0);
            memcpy(payload + 1, out.data, size);
        }
    }
    return 1 + size;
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
    if (size == 0) {
        return RFA_ERROR_DAMAGED;
    }
    const int kind = payload[0] & RFA_PAYLOAD_KIND;
    bit_reader in = bits_reader(payload + 1, size - 1);
    if (kind == RFA_PAYLOAD_GROUPS) {
        return decode_groups(coder, &in, frames, pcm);
    }
    if (kind == RFA_PAYLOAD_JOINT && coder->joint.order) {
        return rfa_joint_groups_decode(coder, &in, frames,
                                       payload[0] & RFA_PAYLOAD_REFERS ? history : 0, pcm);
    }
    if (kind != RFA_PAYLOAD_STORED) {
        return RFA_ERROR_UNSUPPORTED;
    }
    if (size != rfa_packet_bound(&coder->info, frames)) {
        return RFA_ERROR_DAMAGED;
    }
    memcpy(pcm, payload + 1, size - 1);
    return RFA_OK;
}
