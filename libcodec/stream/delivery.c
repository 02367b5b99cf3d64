#include "stream/delivery.h"

#include "base/bytes.h"
#include "container/metadata.h"
#include "packet/packet.h"
#include "stream/conversion.h"

#include <string.h>

static uint32_t quiet_frames(const rfa_info *info)
{
    return (uint32_t)rfa_at_most(RFA_EXTRA_MAX_PIECE / rfa_frame_size(info), info->packet_frames);
}

static size_t converted_frame_size(const rfa_delivery *delivery)
{
    return delivery->info->channels * rfa_sample_size(delivery->info, delivery->type);
}

static void begin_block(rfa_delivery *delivery)
{
    if (delivery->frames == 0) {
        delivery->frames = (uint32_t)rfa_at_most(quiet_frames(delivery->info), delivery->silence);
        delivery->silence -= delivery->frames;
        delivery->stored = delivery->quiet;
        rfa_samples_silence(delivery->info, delivery->quiet, delivery->frames);
    }
}

static void end_block(rfa_delivery *delivery)
{
    delivery->frame += delivery->frames;
    delivery->frames = 0;
    delivery->given = 0;
}

void rfa_delivery_give(rfa_delivery *delivery, rfa_output *output)
{
    begin_block(delivery);
    const rfa_info *info = delivery->info;
    size_t total = delivery->frames * converted_frame_size(delivery);
    size_t size = rfa_at_most(total - delivery->given, output->size - output->position);
    size_t sample_size = rfa_sample_size(info, delivery->type);
    size_t part = delivery->given % sample_size;
    const uint8_t *stored =
        delivery->stored + delivery->given / sample_size * info->bytes_per_sample;
    uint8_t *room = (uint8_t *)output->data + output->position;
    if (part == 0 && size >= sample_size) {
        size -= size % sample_size;
        if (stored != room) {
            rfa_samples_convert(info, delivery->type, stored, size / sample_size, room);
        }
    } else {
        uint8_t sample[RFA_MAX_SAMPLE_SIZE];
        rfa_samples_convert(info, delivery->type, stored, 1, sample);
        size = rfa_at_most(size, sample_size - part);
        memcpy(room, sample + part, size);
    }
    output->position += size;
    delivery->given += size;
    if (delivery->given == total) {
        end_block(delivery);
    }
}

void rfa_delivery_lend(rfa_delivery *delivery, rfa_event *event)
{
    begin_block(delivery);
    event->data = delivery->stored;
    event->size = delivery->frames * rfa_frame_size(delivery->info);
    end_block(delivery);
}

uint64_t rfa_delivery_position(const rfa_delivery *delivery)
{
    return delivery->frame +
           (delivery->given > 0 ? delivery->given / converted_frame_size(delivery) : 0);
}
