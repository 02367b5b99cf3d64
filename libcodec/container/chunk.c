#include "container/chunk.h"

#include "base/bytes.h"
#include "bitstream/crc.h"
#include "container/metadata.h"
#include "packet/packet.h"

#include <string.h>

static const uint8_t sync_word[] = {RFA_SYNC_FIRST_BYTE, 0x52, 0x9C};

enum {
    AT_TYPE = 3,
    AT_SIZE = 4,
    AT_FRAME = 8,
    AT_OFFSET = 16,
    AT_LINK = 20,
    AT_BODY_CRC = 24,
    AT_CRC = 28
};

#define MAX_LOST_SAMPLES ((uint32_t)1 << 27)

rfa_place rfa_place_after(const rfa_chunk *chunk, uint32_t frames)
{
    return (rfa_place){.frame = chunk->place.frame + frames,
                       .offset = chunk->place.offset + RFA_CHUNK_HEADER_SIZE + chunk->size,
                       .link = chunk->crc};
}

void rfa_chunk_write(uint8_t *bytes, rfa_chunk *chunk)
{
    memcpy(bytes, sync_word, sizeof sync_word);
    bytes[AT_TYPE] = chunk->type;
    rfa_put_field(bytes + AT_SIZE, 4, chunk->size);
    rfa_put_field(bytes + AT_FRAME, 8, chunk->place.frame);
    rfa_put_field(bytes + AT_OFFSET, 4, chunk->place.offset);
    rfa_put_field(bytes + AT_LINK, 4, chunk->place.link);
    rfa_put_field(bytes + AT_BODY_CRC, 4, chunk->body_crc);
    chunk->crc = rfa_crc32(bytes, AT_CRC, 0);
    rfa_put_field(bytes + AT_CRC, 4, chunk->crc);
}

int rfa_chunk_read(const uint8_t *bytes, rfa_chunk *chunk)
{
    if (memcmp(bytes, sync_word, sizeof sync_word) != 0) {
        return 0;
    }
    *chunk = (rfa_chunk){.type = bytes[AT_TYPE],
                         .size = rfa_get_field32(bytes + AT_SIZE),
                         .place = {.frame = rfa_get_field(bytes + AT_FRAME, 8),
                                   .offset = rfa_get_field32(bytes + AT_OFFSET),
                                   .link = rfa_get_field32(bytes + AT_LINK)},
                         .body_crc = rfa_get_field32(bytes + AT_BODY_CRC),
                         .crc = rfa_get_field32(bytes + AT_CRC)};
    return chunk->crc == rfa_crc32(bytes, AT_CRC, 0);
}

size_t rfa_packet_body_bound(const rfa_info *info)
{
    return RFA_PACKET_AT_PAYLOAD + rfa_packet_bound(info, info->packet_frames);
}

static size_t max_body(uint8_t type, const rfa_info *info)
{
    switch (type) {
    case RFA_CHUNK_PACKET:
        return info ? rfa_packet_body_bound(info) : RFA_CHUNK_MAX_BODY;
    case RFA_CHUNK_END:
        return RFA_INDEX_MAX_SIZE;
    case RFA_CHUNK_TAGS:
        return RFA_MAX_TAG_BYTES;
    case RFA_CHUNK_EXTRA:
        return RFA_EXTRA_MAX_BODY;
    default:
        return RFA_CHUNK_MAX_BODY;
    }
}

rfa_status rfa_chunk_check(const rfa_chunk *chunk, const rfa_info *info, uint64_t offset)
{
    uint64_t frame = chunk->place.frame;
    if (chunk->size > max_body(chunk->type, info) || frame > RFA_MAX_FRAMES) {
        return RFA_ERROR_LIMIT;
    }
    if (info && (frame > info->frames || !rfa_frame_is_plausible(info, frame, offset))) {
        return RFA_ERROR_DAMAGED;
    }
    return RFA_OK;
}

int rfa_chunk_is_metadata(const rfa_chunk *chunk)
{
    return chunk->type == RFA_CHUNK_TAGS || chunk->type == RFA_CHUNK_PICTURE ||
           chunk->type == RFA_CHUNK_EXTRA;
}

int rfa_chunk_is_known(const rfa_chunk *chunk)
{
    return chunk->type == RFA_CHUNK_PACKET || chunk->type == RFA_CHUNK_END ||
           rfa_chunk_is_metadata(chunk);
}

int rfa_chunk_is_unsupported(const rfa_chunk *chunk)
{
    return !(chunk->type & RFA_CHUNK_SKIPPABLE) && !rfa_chunk_is_known(chunk);
}

int rfa_frame_is_plausible(const rfa_info *info, uint64_t frame, uint64_t offset)
{
    uint32_t lost = MAX_LOST_SAMPLES / info->channels;
    uint64_t most_packets = offset / (RFA_CHUNK_HEADER_SIZE + RFA_PACKET_AT_PAYLOAD);
    return frame <= lost || (frame - lost) / info->packet_frames <= most_packets;
}
