#include "packet/formats/remainder.h"

#include "bitstream/deflate.h"

/* Deflate is tried on this much of a remainder first, as most remainders are noise. */
#define DEFLATE_SAMPLE 4096

void rfa_remainder_write(rfa_packet_coder *coder, bit_writer *remainder, bit_writer *out)
{
    size_t size = bits_align(remainder);
    size_t sample = min_size(size, DEFLATE_SAMPLE);
    size_t packed = rfa_deflate(coder->deflate.zlib, 1, remainder->data + (size - sample) / 2,
                                sample, coder->deflate.packed, sample - sample / 16);
    if (packed) {
        packed = rfa_deflate(coder->deflate.zlib, coder->effort->deflate_level, remainder->data,
                             size, coder->deflate.packed, size);
    }
    rfa_bits_put_number(out, packed ? (uint32_t)size : 0);
    rfa_bits_put_string(out, packed ? coder->deflate.packed : remainder->data,
                        packed ? packed : size);
}

bit_reader rfa_remainder_read(rfa_packet_coder *coder, size_t frames, bit_reader *in)
{
    uint32_t size = rfa_bits_get_number(in);
    bit_reader stored = rfa_bits_get_string(in);
    if (!size) {
        return stored;
    }
    if (size > remainder_bound(&coder->info, frames) ||
        !rfa_inflate(coder->deflate.zlib, stored.data, stored.size, coder->remainder, size)) {
        bits_fail(in);
        return bits_reader(stored.data, 0);
    }
    return bits_reader(coder->remainder, size);
}

bit_writer rfa_remainder_start(rfa_packet_coder *coder, const group *g)
{
    return bits_writer(coder->remainder, remainder_bound(&coder->info, g->frames));
}
