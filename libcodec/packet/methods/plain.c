#include "packet/methods/plain.h"

#include "bitstream/deflate.h"

void rfa_verbatim_encode(const span *s, const int widths[2], bit_writer *out)
{
    for (int i = 0; i < span_channels(s); i++) {
        int width = widths[i];
        bits_put(out, (uint64_t)width - 1, 5);
        for (size_t n = 0; n < s->frames; n++) {
            bits_put(out, low_bits((uint32_t)s->channels[i][n], width), width);
        }
    }
}

rfa_status rfa_verbatim_decode(rfa_packet_coder *coder, const span *s, coding how,
                               stream_reader *streams)
{
    (void)coder, (void)how;
    bit_reader bits = streams->raw;
    for (int i = 0; i < span_channels(s); i++) {
        int width = (int)bits_get(&bits, 5) + 1;
        for (size_t n = 0; n < s->frames; n++) {
            s->channels[i][n] = bits_get_signed(&bits, width);
        }
    }
    streams->raw = bits;
    return read_status(&bits, 1);
}

void rfa_deflated_encode(rfa_packet_coder *coder, const span *s, const int widths[2],
                         bit_writer *out)
{
    uint8_t *bytes = coder->deflate.plain;
    for (int i = 0; i < span_channels(s) && !bits_full(out); i++) {
        size_t width = ((size_t)widths[i] + 7) / 8;
        for (size_t n = 0; n < s->frames; n++) {
            store_le64(bytes + n * width, (uint32_t)s->channels[i][n]);
        }
        size_t size = rfa_deflate(coder->deflate.zlib, coder->effort->deflate_level, bytes,
                                  s->frames * width, coder->deflate.packed, out->capacity);
        bits_put(out, width - 1, 2);
        rfa_bits_put_string(out, coder->deflate.packed, size ? size : out->capacity + 1);
    }
}

rfa_status rfa_deflated_decode(rfa_packet_coder *coder, const span *s, coding how,
                               stream_reader *streams)
{
    (void)how;
    bit_reader *in = &streams->raw;
    uint8_t *bytes = coder->deflate.plain;
    for (int i = 0; i < span_channels(s); i++) {
        size_t width = (size_t)bits_get(in, 2) + 1;
        bit_reader packed = rfa_bits_get_string(in);
        if (!rfa_inflate(coder->deflate.zlib, packed.data, packed.size, bytes, s->frames * width)) {
            return RFA_ERROR_DAMAGED;
        }
        int spare_bits = 32 - 8 * (int)width;
        for (size_t n = 0; n < s->frames; n++) {
            s->channels[i][n] =
                wrap_shl((int32_t)load_le64(bytes + n * width), spare_bits) >> spare_bits;
        }
    }
    return read_status(in, bits_finished(in));
}
