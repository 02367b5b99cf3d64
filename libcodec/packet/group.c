/* A group: its planes as spans, and for wide samples the remainder that the planes leave out. */
#include "bitstream/deflate.h"
#include "packet/methods.h"
#include "packet/samples.h"

#define EXPONENT_BITS 12
#define PRECISION_BITS 6

/* The transform and the model are made for planes of this many bits. */
#define WIDEST_PLANE 24
#define LOW_COUNT_BITS 4

/* Deflate is tried on this much of a remainder first, as most remainders are noise. */
#define DEFLATE_SAMPLE 4096

static void write_remainder(rfa_packet_coder *coder, bit_writer *remainder, bit_writer *out)
{
    size_t size = bits_align(remainder);
    size_t sample = min_size(size, DEFLATE_SAMPLE);
    size_t packed = rfa_deflate(coder->zlib, 1, remainder->data + (size - sample) / 2, sample,
                                coder->packed, sample - sample / 16);
    if (packed) {
        packed = rfa_deflate(coder->zlib, coder->effort->deflate_level, remainder->data, size,
                             coder->packed, size);
    }
    rfa_bits_put_number(out, packed ? (uint32_t)size : 0);
    rfa_bits_put_string(out, packed ? coder->packed : remainder->data, packed ? packed : size);
}

static bit_reader read_remainder(rfa_packet_coder *coder, size_t frames, bit_reader *in)
{
    uint32_t size = rfa_bits_get_number(in);
    bit_reader stored = rfa_bits_get_string(in);
    if (!size) {
        return stored;
    }
    if (size > remainder_bound(&coder->info, frames) ||
        !rfa_inflate(coder->zlib, stored.data, stored.size, coder->remainder, size)) {
        bits_fail(in);
        return bits_reader(stored.data, 0);
    }
    return bits_reader(coder->remainder, size);
}

static bit_writer start_remainder(rfa_packet_coder *coder, const group *g)
{
    return bits_writer(coder->remainder, remainder_bound(&coder->info, g->frames));
}

/* Returns whether any channel has mantissa bits that its plane cannot hold. */
static int survey_floats(const rfa_info *info, const group *g, const uint8_t *pcm,
                         float_layout layouts[2])
{
    int inexact = 0;
    for (int i = 0; i < g->count; i++) {
        layouts[i] =
            rfa_float_survey(info, pcm + g->channels[i] * info->bytes_per_sample, g->frames);
        inexact |= layouts[i].precision;
    }
    return inexact;
}

static void encode_stretch(rfa_packet_coder *coder, const group *g, const uint8_t *pcm,
                           const float_layout layouts[2], bit_writer *out)
{
    const rfa_info *info = &coder->info;
    const uint8_t *starts[2];
    for (int i = 0; i < g->count; i++) {
        starts[i] = pcm + g->channels[i] * info->bytes_per_sample;
        rfa_float_to_plane(info, layouts[i], starts[i], g->frames, coder->planes[i]);
    }
    rfa_spans_encode(coder, g->count, g->frames, out);
    for (int i = 0; i < g->count; i++) {
        bits_put(out, low_bits((uint32_t)layouts[i].exponent, EXPONENT_BITS), EXPONENT_BITS);
        bits_put(out, (uint64_t)layouts[i].precision, PRECISION_BITS);
        bits_put(out, (uint64_t)layouts[i].strays, 1);
        bits_put(out, layouts[i].gain != 0, 1);
        bits_put(out, layouts[i].gain, layouts[i].gain ? FLOAT_GAIN_BITS : 0);
        if (layouts[i].precision || layouts[i].strays) {
            bit_writer remainder = start_remainder(coder, g);
            rfa_float_remainder(info, layouts[i], starts[i], g->frames, &remainder);
            write_remainder(coder, &remainder, out);
        }
    }
}

/* Most of a true float mix is noise that no codec can shrink, so the default level gives the rest
 * its strongest model. Floats that came from integers are coded just as those would be. */
static void encode_floats(rfa_packet_coder *coder, const group *g, const uint8_t *pcm,
                          bit_writer *out)
{
    const effort *usual = coder->effort;
    effort stronger = *usual;
    float_layout layouts[2] = {{0}};
    int inexact = survey_floats(&coder->info, g, pcm, layouts);
    stronger.model = inexact && usual->model == MODEL_HISTORY ? MODEL_NETWORK : usual->model;
    coder->effort = &stronger;
    for (group rest = *g; rest.frames > 0;) {
        group stretch = rest;
        stretch.frames = inexact ? rfa_float_stretch(&coder->info, &rest, pcm) : rest.frames;
        if (stretch.frames < g->frames) {
            survey_floats(&coder->info, &stretch, pcm, layouts);
        }
        write_length(out, stretch.frames, rest.frames);
        encode_stretch(coder, &stretch, pcm, layouts, out);
        pcm += stretch.frames * rfa_frame_size(&coder->info);
        rest.frames -= stretch.frames;
    }
    coder->effort = usual;
}

static rfa_status decode_stretch(rfa_packet_coder *coder, const group *g, bit_reader *in,
                                 uint8_t *pcm)
{
    rfa_status status = rfa_spans_decode(coder, g->count, g->frames, in);
    for (int i = 0; i < g->count && status == RFA_OK; i++) {
        float_layout layout = {.exponent = bits_get_signed(in, EXPONENT_BITS)};
        layout.precision = (int)bits_get(in, PRECISION_BITS);
        layout.strays = (int)bits_get(in, 1);
        layout.gain = bits_get(in, 1) ? bits_get(in, FLOAT_GAIN_BITS) : 0;
        bit_reader remainder = layout.precision || layout.strays
                                   ? read_remainder(coder, g->frames, in)
                                   : bits_reader(in->data, 0);
        status = rfa_float_restore(&coder->info, layout, coder->planes[i], &remainder, g->frames,
                                   pcm + g->channels[i] * coder->info.bytes_per_sample);
    }
    return status;
}

static rfa_status decode_floats(rfa_packet_coder *coder, const group *g, bit_reader *in,
                                uint8_t *pcm)
{
    rfa_status status = RFA_OK;
    group stretch = *g;
    for (size_t at = 0; at < g->frames && status == RFA_OK; at += stretch.frames) {
        stretch.frames = read_length(in, g->frames - at);
        status = stretch.frames
                     ? decode_stretch(coder, &stretch, in, pcm + at * rfa_frame_size(&coder->info))
                     : RFA_ERROR_DAMAGED;
    }
    return status;
}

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
        bit_writer remainder = start_remainder(coder, g);
        for (size_t n = 0; n < g->frames; n++) {
            bits_put(&remainder, low_bits((uint32_t)coder->planes[i][n], low), low);
        }
        write_remainder(coder, &remainder, out);
    }
    return size;
}

/* Where the top bits are cheap, the low ones may be predictable too. */
static void encode_wide_integers(rfa_packet_coder *coder, const group *g, const uint8_t *pcm,
                                 bit_writer *out)
{
    const bit_writer start = *out;
    if (encode_split(coder, g, pcm, 32, out) < g->frames * (size_t)g->count) {
        size_t split_size = out->size;
        *out = start;
        encode_split(coder, g, pcm, 0, out);
        if (out->size > split_size) {
            *out = start;
            encode_split(coder, g, pcm, 32, out);
        }
    }
}

static rfa_status finish_wide_integers(rfa_packet_coder *coder, const group *g, bit_reader *in)
{
    int low = (int)bits_get(in, LOW_COUNT_BITS);
    for (int i = 0; low && i < g->count; i++) {
        bit_reader remainder = read_remainder(coder, g->frames, in);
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

void rfa_group_encode(rfa_packet_coder *coder, const group *g, const uint8_t *pcm, bit_writer *out)
{
    if (coder->info.encoding == RFA_ENCODING_FLOAT) {
        encode_floats(coder, g, pcm, out);
    } else if (coder->info.bytes_per_sample == 4) {
        encode_wide_integers(coder, g, pcm, out);
    } else {
        rfa_load_planes(coder, g, pcm);
        rfa_spans_encode(coder, g->count, g->frames, out);
    }
}

rfa_status rfa_group_decode(rfa_packet_coder *coder, const group *g, bit_reader *in, uint8_t *pcm)
{
    if (coder->info.encoding == RFA_ENCODING_FLOAT) {
        return decode_floats(coder, g, in, pcm);
    }
    rfa_status status = rfa_spans_decode(coder, g->count, g->frames, in);
    if (status == RFA_OK && coder->info.bytes_per_sample == 4) {
        status = finish_wide_integers(coder, g, in);
    }
    if (status == RFA_OK) {
        rfa_store_planes(coder, g, pcm);
    }
    return status;
}
