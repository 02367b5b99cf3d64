#include "packet/methods/blocks.h"

void rfa_write_blocks(partition cuts, bit_writer *out)
{
    uint32_t previous = RFA_MIN_BLOCK;
    for (size_t i = 0; i < cuts.count; i++) {
        rfa_block block = cuts.blocks[i];
        rfa_bits_put_number(out, zigzag(size_log(block.size) - size_log(previous)));
        if (i) {
            rfa_bits_put_number(
                out, (uint32_t)size_log((uint32_t)min_size(block.size, previous) / block.overlap));
        }
        previous = block.size;
    }
}

int rfa_read_blocks(rfa_packet_coder *coder, const span *s, bit_reader *in, partition *cuts)
{
    uint32_t previous = RFA_MIN_BLOCK;
    *cuts = (partition){coder->blocks, 0};
    for (size_t left = padded_frames(s); left > 0; left -= previous) {
        int64_t log = (int64_t)size_log(previous) + unzigzag(rfa_bits_get_number(in));
        if (log < size_log(RFA_MIN_BLOCK) || log > size_log(RFA_MAX_BLOCK) ||
            (size_t)1 << log > left) {
            return 0;
        }
        rfa_block block = {1U << log, 0};
        if (cuts->count) {
            uint32_t halvings = rfa_bits_get_number(in);
            block.overlap =
                halvings < 16 ? (uint32_t)min_size(block.size, previous) >> halvings : 0;
            if (block.overlap < RFA_MIN_OVERLAP) {
                return 0;
            }
        }
        coder->blocks[cuts->count++] = block;
        previous = block.size;
    }
    return 1;
}
