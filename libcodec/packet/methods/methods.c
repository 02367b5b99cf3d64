#include "packet/methods/methods.h"

#include "packet/methods/joint.h"
#include "packet/methods/linear.h"
#include "packet/methods/plain.h"
#include "packet/methods/ranks.h"
#include "packet/methods/spectral.h"

static rfa_status decode_ranks(rfa_packet_coder *coder, const span *s, coding how,
                               stream_reader *streams)
{
    (void)how;
    bit_reader in = streams->raw;
    bit_reader ahead = in;
    rfa_status status = rfa_bits_get_number(&ahead) == METHOD_RANKS
                            ? RFA_ERROR_DAMAGED
                            : rfa_method_decode(coder, s, &in);
    for (int i = 0; i < span_channels(s) && status == RFA_OK; i++) {
        status = rfa_ranks_read_map(coder, s->channels[i], s->frames, &in);
    }
    streams->raw = in;
    return status;
}

static const method methods[] = {
    [METHOD_VERBATIM] = {{.coder = CODER_NONE}, 0, rfa_verbatim_decode},
    [METHOD_DEFLATE] = {{.coder = CODER_NONE}, 1, rfa_deflated_decode},
    [METHOD_LINEAR] = {{MODEL_TIME, CODER_RICE}, 2, rfa_linear_decode},
    [METHOD_SPECTRAL_BASIC] = {{MODEL_BASIC, CODER_RICE}, 2, rfa_spectral_decode},
    [METHOD_SPECTRAL_HISTORY] = {{MODEL_HISTORY, CODER_RICE}, 2, rfa_spectral_decode},
    [METHOD_SPECTRAL_NETWORK] = {{MODEL_NETWORK, CODER_RANS}, 2, rfa_spectral_decode},
    [METHOD_LINEAR_STEADY] = {{MODEL_STEADY, CODER_RANS}, 2, rfa_linear_decode},
    /* The transform's basic model follows a changing level faster than MODEL_TIME. */
    [METHOD_LINEAR_BURSTS] = {{MODEL_BASIC, CODER_RICE}, 2, rfa_linear_decode},
    [METHOD_JOINT] = {{MODEL_NETWORK, CODER_RANS}, 2, rfa_joint_decode},
    [METHOD_RANKS] = {{.coder = CODER_NONE}, 0, decode_ranks},
};

const method *rfa_method(method_number number)
{
    return &methods[number];
}

void rfa_method_encode_rows(rfa_packet_coder *coder, const span *s, method_number number,
                            partition cuts, stream_writer *streams)
{
    int32_t *const values[2] = {coder->rows[0], s->channels[1] ? coder->rows[1] : NULL};
    rfa_model_encode(&coder->model, methods[number].coding, cuts, values, streams);
}

void rfa_method_write(method_number number, const stream_writer *streams, bit_writer *out)
{
    rfa_bits_put_number(out, number);
    for (int i = 0; i < methods[number].strings; i++) {
        const bit_writer *string = i ? &streams->symbols : &streams->raw;
        rfa_bits_put_string(out, string->data, string->size);
    }
}

rfa_status rfa_method_decode(rfa_packet_coder *coder, const span *s, bit_reader *in)
{
    uint32_t number = rfa_bits_get_number(in);
    if (number >= sizeof methods / sizeof *methods) {
        return RFA_ERROR_UNSUPPORTED;
    }
    const method *named = &methods[number];
    stream_reader *streams = coder->reader;
    streams->raw = named->strings ? rfa_bits_get_string(in) : *in;
    if (named->strings > 1) {
        streams->symbols = rfa_bits_get_string(in);
    }
    rfa_status status = named->decode(coder, s, named->coding, streams);
    if (!named->strings) {
        *in = streams->raw;
    }
    return status;
}
