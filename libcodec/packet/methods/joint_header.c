#include "packet/methods/joint_header.h"

#include "packet/methods/blocks.h"

#define OTHER_COUNT_BITS 3

/* No float needs more. */
#define MAX_EXPONENT 2047

/* How a lag is written. Codes from LAG_LISTED on count back through those written in full. */
enum {
    LAG_AS_BEFORE,
    LAG_NONE,
    LAG_NEW,
    LAG_LISTED
};

static void write_lags(rfa_packet_coder *coder, size_t blocks, bit_writer *out)
{
    block_lags *lags = coder->joint.lags;
    uint32_t *list = coder->joint.lag_list;
    uint32_t listed = 0;
    for (size_t b = 0; b < blocks; b++) {
        for (int i = 0; i < MAX_LAGS && (i == 0 || lags[b][i - 1]); i++) {
            const uint32_t lag = lags[b][i];
            uint32_t back = 0;
            while (back < listed && list[listed - 1 - back] != lag) {
                back++;
            }
            uint32_t code = back < listed ? LAG_LISTED + back : lag ? LAG_NEW : LAG_NONE;
            code = lag == (b ? lags[b - 1][i] : 0) ? LAG_AS_BEFORE : code;
            rfa_bits_put_number(out, code);
            if (code == LAG_NEW) {
                bits_put(out, lag, LAG_BITS);
                list[listed++] = lag;
            }
        }
    }
}

static int read_lags(rfa_packet_coder *coder, size_t blocks, bit_reader *in)
{
    block_lags *lags = memset(coder->joint.lags, 0, blocks * sizeof *lags);
    uint32_t *list = coder->joint.lag_list;
    uint32_t listed = 0;
    for (size_t b = 0; b < blocks; b++) {
        for (int i = 0; i < MAX_LAGS && (i == 0 || lags[b][i - 1]); i++) {
            uint32_t code = rfa_bits_get_number(in);
            if (code == LAG_AS_BEFORE) {
                lags[b][i] = b ? lags[b - 1][i] : 0;
            } else if (code == LAG_NEW) {
                lags[b][i] = list[listed++] = (uint32_t)bits_get(in, LAG_BITS);
            } else if (code >= LAG_LISTED + listed) {
                return 0;
            } else if (code != LAG_NONE) {
                lags[b][i] = list[listed - 1 - (code - LAG_LISTED)];
            }
        }
    }
    return 1;
}

void rfa_joint_write_header(rfa_packet_coder *coder, const span *s, const joint_header *header,
                            bit_writer *out)
{
    bits_put(out, (uint64_t)header->whitening, 2);
    for (int i = 0; i < span_channels(s); i++) {
        rfa_bits_put_number(out, zigzag(header->exponents[i]));
    }
    bits_put(out, (uint64_t)header->other_count, OTHER_COUNT_BITS);
    for (int i = 0; i < header->other_count; i++) {
        rfa_bits_put_number(out, header->others[i]);
    }
    rfa_write_blocks(header->cuts, out);
    write_lags(coder, header->cuts.count, out);
}

int rfa_joint_read_header(rfa_packet_coder *coder, const span *s, bit_reader *in,
                          joint_header *header)
{
    *header = (joint_header){.whitening = (int)bits_get(in, 2)};
    int valid = header->whitening <= MAX_WHITENING;
    for (int i = 0; i < span_channels(s); i++) {
        header->exponents[i] = unzigzag(rfa_bits_get_number(in));
        valid &= magnitude32(header->exponents[i]) <= MAX_EXPONENT;
    }
    header->other_count = (int)bits_get(in, OTHER_COUNT_BITS);
    valid &= (uint32_t)header->other_count <= coder->view.done;
    for (int i = 0; i < header->other_count; i++) {
        header->others[i] = rfa_bits_get_number(in);
        valid &= header->others[i] < coder->view.done;
    }
    return valid && rfa_read_blocks(coder, s, in, &header->cuts) &&
           read_lags(coder, header->cuts.count, in) && !bits_overrun(in);
}
