#include "audiofile/samples.h"

#include <stdio.h>
#include <strings.h>

layout_name samples_name(const rfa_info *info)
{
    static const char *const kinds[] = {"s", "u", "f", "alaw", "ulaw"};
    layout_name name;
    const char *order = info->bytes_per_sample == 1 ? "" : info->big_endian ? "be" : "le";
    if (info->encoding >= RFA_ENCODING_ALAW) {
        snprintf(name.text, sizeof name.text, "%s", kinds[info->encoding]);
    } else {
        snprintf(name.text, sizeof name.text, "%s%u%s", kinds[info->encoding],
                 8 * (uint8_t)info->bytes_per_sample, order);
    }
    return name;
}

bool samples_parse_name(rfa_info *info, const char *name)
{
    /* For each encoding, bit n is set if it comes in n bytes. */
    static const unsigned widths[] = {0x1E, 0x1E, 0x110, 0x2, 0x2};
    for (size_t encoding = 0; encoding < LENGTH(widths); encoding++) {
        for (uint32_t choice = 0; choice < 16; choice++) {
            info->encoding = (rfa_encoding)encoding;
            info->bytes_per_sample = choice / 2 + 1;
            info->big_endian = choice % 2;
            if ((widths[encoding] >> info->bytes_per_sample & 1) &&
                strcasecmp(samples_name(info).text, name) == 0) {
                return true;
            }
        }
    }
    return false;
}

bool samples_convertible(const rfa_info *from, const rfa_info *to)
{
    return from->bytes_per_sample == to->bytes_per_sample &&
           (from->encoding == to->encoding || (is_integer(from) && is_integer(to)));
}

void samples_convert(uint8_t *bytes, size_t size, const rfa_info *from, const rfa_info *to)
{
    size_t width = from->bytes_per_sample;
    if (from->big_endian != to->big_endian) {
        for (size_t low = 0, high = width - 1; low < high; low++, high--) {
            for (size_t i = 0; i < size; i += width) {
                uint8_t byte = bytes[i + low];
                bytes[i + low] = bytes[i + high];
                bytes[i + high] = byte;
            }
        }
    }
    if (from->encoding != to->encoding) {
        for (size_t i = to->big_endian ? 0 : width - 1; i < size; i += width) {
            bytes[i] ^= 0x80;
        }
    }
}

void samples_widen(uint8_t *bytes, size_t count, size_t from_width, size_t to_width)
{
    for (size_t i = count; i-- > 0 && to_width > from_width;) {
        uint64_t value = load_number(bytes + i * from_width, from_width, false);
        store_number(bytes + i * to_width, value << 8 * (to_width - from_width), to_width, false);
    }
}

size_t samples_pick_channels(uint8_t *bytes, size_t size, const rfa_info *info,
                             const uint16_t *order, uint32_t count)
{
    uint8_t frame[RFA_MAX_CHANNELS * sizeof(double)];
    size_t width = info->bytes_per_sample;
    size_t kept = 0;
    for (size_t at = 0; at < size; at += frame_size(info)) {
        memcpy(frame, bytes + at, frame_size(info));
        for (uint32_t i = 0; i < count; i++, kept += width) {
            memcpy(bytes + kept, frame + order[i] * width, width);
        }
    }
    return kept;
}

static inline void pack(uint8_t *out, size_t step, uint32_t bytes, const int32_t *values,
                        size_t count, uint32_t shift)
{
    for (size_t i = 0; i < count; i++) {
        store_number(out + i * step, (uint32_t)values[i] << shift >> (32 - 8 * bytes), bytes,
                     false);
    }
}

void samples_pack(uint8_t *out, size_t step, uint32_t bytes, const int32_t *values, size_t count,
                  uint32_t shift)
{
    /* A constant width lets the compiler merge the stores. */
    if (bytes == 2) {
        pack(out, step, 2, values, count, shift);
    } else if (bytes == 3) {
        pack(out, step, 3, values, count, shift);
    } else {
        pack(out, step, bytes, values, count, shift);
    }
}

bool samples_unpack(int32_t *values, const uint8_t *bytes, size_t count, const rfa_info *info,
                    uint32_t bits)
{
    uint32_t width = info->bytes_per_sample;
    uint32_t spare = 8 * width - bits;
    int64_t half = (int64_t)1 << (bits - 1);
    uint64_t to_unsigned = info->encoding == RFA_ENCODING_SIGNED ? (uint64_t)half : 0;
    uint64_t seen = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t stored = load_number(bytes + i * width, width, info->big_endian);
        seen |= stored;
        values[i] = (int32_t)((int64_t)(stored >> spare ^ to_unsigned) - half);
    }
    return (seen & (((uint64_t)1 << spare) - 1)) == 0;
}
