/* A group of 32-bit integers: their top bits as spans, and the low ones as remainders. */
#include "packet/formats/remainder.h"
#include "packet/formats/wide.h"
#include "packet/planes.h"
#include "packet/search/spans.h"

/* The transform and the model are made for planes of this many bits. */
#define WIDEST_PLANE 24
#define LOW_COUNT_BITS 4

/* Sends up to `most` low bits of 32-bit samples to the remainder, the same number for both
 * channels. Returns the bytes that the spans took if it sent any, and otherwise SIZE_MAX. */
static size_t encode_split(rfa_packet_coder *coder, const group *g, const uint8_t *pcm, int most,
                           bit_writer *out)
{
    int low = 0;
    rfa_load_planes(coder, g, pcm);
    for (int i = 0; i < g->count; i++) {
        int excess = rfa_signed_width(coder->planes[i], g->frames) - WIDEST_PLANE;
        low = max_int(
            low, rfa_unused_bits(coder->planes[i], g->frames) < excess ? min_int(excess, most) : 0);
    }
    for (int i = 0; i < g->count; i++) {
        for (size_t n = 0; n < g->frames; n++) {
            coder->planes[i][n] >>= low;
        }
    }
    size_t start = out->size;
    rfa_spans_encode(coder, g->count, g->frames, out);
    size_t size = out->size - start;
    bits_put(out, (uint64_t)low, LOW_COUNT_BITS);
    if (!low) {
        return SIZE_MAX;
    }
    rfa_load_planes(coder, g, pcm);
    for (int i = 0; i < g->count; i++) {
        bit_writer remainder = rfa_remainder_start(coder, g);
        for (size_t n = 0; n < g->frames; n++) {
            bits_put(&remainder, low_bits((uint32_t)coder->planes[i][n], low), low);
        }
        rfa_remainder_write(coder, &remainder, out);
    }
    return size;
}

/* Where the top bits are cheap or lie on a comb, the low ones may be predictable too. */
void rfa_wide_integers_encode(rfa_packet_coder *coder, const group *g, const uint8_t *pcm,
                              bit_writer *out)
{
    const bit_writer start = *out;
    coder->ranking.used = 0;
    const size_t top_size = encode_split(coder, g, pcm, 32, out);
    if (top_size < g->frames * (size_t)g->count || (top_size != SIZE_MAX && coder->ranking.used)) {
        size_t split_size = out->size;
        *out = start;
        encode_split(coder, g, pcm, 0, out);
        if (out->size > split_size) {
            *out = start;
            encode_split(coder, g, pcm, 32, out);
        }
    }
}

rfa_status rfa_wide_integers_finish(rfa_packet_coder *coder, const group *g, bit_reader *in)
{
    int low = (int)bits_get(in, LOW_COUNT_BITS);
    for (int i = 0; low && i < g->count; i++) {
        bit_reader remainder = rfa_remainder_read(coder, g->frames, in);
        for (size_t n = 0; n < g->frames; n++) {
            coder->planes[i][n] =
                wrap_shl(coder->planes[i][n], low) | (int32_t)bits_get(&remainder, low);
        }
        if (!bits_finished(&remainder)) {
            return RFA_ERROR_DAMAGED;
        }
    }
    return RFA_OK;
}
