/* Which speaker each channel is for. */
#include "base/arguments.h"

#include <string.h>

uint32_t rfa_default_mask(uint32_t channels)
{
    static const uint32_t masks[] = {0, 0x4, 0x3, 0x7, 0x33, 0x607, 0x60F, 0x70F, 0x63F};
    return channels < sizeof masks / sizeof *masks ? masks[channels] : 0;
}

rfa_status rfa_speakers(const rfa_info *info, const void *extra, size_t extra_size,
                        uint8_t *speakers)
{
    rfa_info ours;
    rfa_status status = rfa_struct_import(&ours, sizeof ours, info);
    if (status != RFA_OK) {
        return status;
    }
    if (!speakers || ours.channels > RFA_MAX_CHANNELS) {
        return RFA_ERROR_ARGUMENT;
    }
    if (extra && extra_size == ours.channels) {
        memmove(speakers, extra, extra_size);
        return RFA_OK;
    }
    /* The top bit is WAVE's SPEAKER_ALL, which is no position. */
    uint32_t mask = ours.channel_mask ? ours.channel_mask : rfa_default_mask(ours.channels);
    memset(speakers, RFA_SPEAKER_NONE, ours.channels);
    for (uint32_t bit = 0, channel = 0; bit < 31 && channel < ours.channels; bit++) {
        if (mask >> bit & 1) {
            speakers[channel++] = (uint8_t)bit;
        }
    }
    return RFA_OK;
}
