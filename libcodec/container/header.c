#include "container/header.h"

#include "base/bytes.h"
#include "bitstream/crc.h"
#include "packet/packet.h"

#include <string.h>

static const uint8_t magic[] = {0x89, 'R', 'F', 'A'};

enum {
    VERSION = 1,
    AT_VERSION = 4,
    AT_FORMAT = 5,
    AT_FRAMES = 21,
    AT_CRC = 29
};

/* Within a format. */
enum {
    AT_RATE = 0,
    AT_MASK = 4,
    AT_PACKET_FRAMES = 8,
    AT_CHANNELS = 11,
    AT_ENCODING = 13,
    AT_LAYOUT = 14,
    AT_BITS = 15,
    BIG_ENDIAN_BIT = 7
};

static int is_sample_size(rfa_encoding encoding, uint32_t bytes)
{
    switch (encoding) {
    case RFA_ENCODING_SIGNED:
    case RFA_ENCODING_UNSIGNED:
        return bytes >= 1 && bytes <= 4;
    case RFA_ENCODING_FLOAT:
        return bytes == 4 || bytes == 8;
    case RFA_ENCODING_ALAW:
    case RFA_ENCODING_ULAW:
        return bytes == 1;
    default:
        return 0;
    }
}

rfa_status rfa_format_check(const rfa_info *info, rfa_status invalid)
{
    if (info->sample_rate == 0 || info->channels == 0 || info->packet_frames == 0 ||
        !is_sample_size(info->encoding, info->bytes_per_sample) || info->big_endian > 1 ||
        info->bits_per_sample == 0 || info->bits_per_sample > 8 * info->bytes_per_sample) {
        return invalid;
    }
    if (info->channels > RFA_MAX_CHANNELS || info->packet_frames > RFA_PACKET_MAX_FRAMES ||
        info->packet_frames * info->channels > RFA_PACKET_MAX_SAMPLES ||
        (info->frames > RFA_MAX_FRAMES && info->frames != RFA_UNKNOWN_FRAMES)) {
        return RFA_ERROR_LIMIT;
    }
    return RFA_OK;
}

void rfa_format_write(uint8_t *bytes, const rfa_info *info)
{
    rfa_put_field(bytes + AT_RATE, 4, info->sample_rate);
    rfa_put_field(bytes + AT_MASK, 4, info->channel_mask);
    rfa_put_field(bytes + AT_PACKET_FRAMES, 3, info->packet_frames);
    rfa_put_field(bytes + AT_CHANNELS, 2, info->channels);
    bytes[AT_ENCODING] = (uint8_t)info->encoding;
    bytes[AT_LAYOUT] = (uint8_t)(info->bytes_per_sample | info->big_endian << BIG_ENDIAN_BIT);
    bytes[AT_BITS] = (uint8_t)info->bits_per_sample;
}

static rfa_status read_info(const uint8_t *bytes, uint64_t frames, rfa_info *info)
{
    if (bytes[AT_ENCODING] > RFA_ENCODING_ULAW) {
        return RFA_ERROR_UNSUPPORTED;
    }
    *info = (rfa_info){.struct_size = sizeof *info,
                       .frames = frames,
                       .sample_rate = rfa_get_field32(bytes + AT_RATE),
                       .channel_mask = rfa_get_field32(bytes + AT_MASK),
                       .packet_frames = (uint32_t)rfa_get_field(bytes + AT_PACKET_FRAMES, 3),
                       .channels = (uint32_t)rfa_get_field(bytes + AT_CHANNELS, 2),
                       .encoding = (rfa_encoding)bytes[AT_ENCODING],
                       .bytes_per_sample = bytes[AT_LAYOUT] & ((1U << BIG_ENDIAN_BIT) - 1),
                       .big_endian = bytes[AT_LAYOUT] >> BIG_ENDIAN_BIT,
                       .bits_per_sample = bytes[AT_BITS]};
    return rfa_format_check(info, RFA_ERROR_DAMAGED);
}

rfa_status rfa_format_read(const uint8_t *bytes, rfa_info *info)
{
    return read_info(bytes, RFA_UNKNOWN_FRAMES, info);
}

void rfa_header_write(uint8_t *bytes, const rfa_info *info)
{
    memcpy(bytes, magic, sizeof magic);
    bytes[AT_VERSION] = VERSION;
    rfa_format_write(bytes + AT_FORMAT, info);
    rfa_put_field(bytes + AT_FRAMES, 8, info->frames);
    rfa_put_field(bytes + AT_CRC, 4, rfa_crc32(bytes, AT_CRC, 0));
}

rfa_status rfa_header_read(const uint8_t *bytes, size_t size, rfa_info *info)
{
    if (memcmp(bytes, magic, rfa_at_most(size, sizeof magic)) != 0) {
        return RFA_ERROR_NOT_RFA;
    }
    if (size > AT_VERSION && bytes[AT_VERSION] != VERSION) {
        return bytes[AT_VERSION] > VERSION ? RFA_ERROR_VERSION : RFA_ERROR_DAMAGED;
    }
    if (size < RFA_HEADER_SIZE) {
        return RFA_ERROR_TRUNCATED;
    }
    if (!rfa_header_is_intact(bytes)) {
        return RFA_ERROR_DAMAGED;
    }
    return read_info(bytes + AT_FORMAT, rfa_get_field(bytes + AT_FRAMES, 8), info);
}

int rfa_header_is_intact(const uint8_t *bytes)
{
    return rfa_crc32(bytes, AT_CRC, 0) == rfa_header_link(bytes);
}

uint32_t rfa_header_link(const uint8_t *bytes)
{
    return rfa_get_field32(bytes + AT_CRC);
}
