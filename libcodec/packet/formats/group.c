#include "packet/formats/group.h"

#include "packet/formats/wide.h"
#include "packet/methods/span.h"
#include "packet/planes.h"
#include "packet/search/spans.h"

void rfa_group_encode(rfa_packet_coder *coder, const group *g, const uint8_t *pcm, bit_writer *out)
{
    if (coder->info.encoding == RFA_ENCODING_FLOAT) {
        rfa_floats_encode(coder, g, pcm, out);
    } else if (coder->info.bytes_per_sample == 4) {
        rfa_wide_integers_encode(coder, g, pcm, out);
    } else {
        rfa_load_planes(coder, g, pcm);
        rfa_spans_encode(coder, g->count, g->frames, out);
    }
}

rfa_status rfa_group_decode(rfa_packet_coder *coder, const group *g, bit_reader *in, uint8_t *pcm)
{
    if (coder->info.encoding == RFA_ENCODING_FLOAT) {
        return rfa_floats_decode(coder, g, in, pcm);
    }
    rfa_status status = rfa_spans_decode(coder, g->count, g->frames, in);
    if (status == RFA_OK && coder->info.bytes_per_sample == 4) {
        status = rfa_wide_integers_finish(coder, g, in);
    }
    if (status == RFA_OK) {
        rfa_store_planes(coder, g, pcm);
    }
    return status;
}
