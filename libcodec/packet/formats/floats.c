/* A group of floats: stretches that each have their own exponent, spans and remainders. */
#include "packet/formats/float_bits.h"
#include "packet/formats/remainder.h"
#include "packet/formats/wide.h"
#include "packet/methods/span.h"
#include "packet/search/spans.h"

#define EXPONENT_BITS 12
#define PRECISION_BITS 6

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
            bit_writer remainder = rfa_remainder_start(coder, g);
            rfa_float_remainder(info, layouts[i], starts[i], g->frames, &remainder);
            rfa_remainder_write(coder, &remainder, out);
        }
    }
}

/* Most of a true float mix is noise that no codec can shrink, so the default level gives the rest
 * its strongest model. Floats that came from integers are coded just as those would be. */
void rfa_floats_encode(rfa_packet_coder *coder, const group *g, const uint8_t *pcm, bit_writer *out)
{
    const effort *usual = coder->effort;
    effort stronger = *usual;
    float_layout layouts[2] = {{0}};
    int inexact = survey_floats(&coder->info, g, pcm, layouts);
    if (inexact && usual->spectral == METHOD_SPECTRAL_HISTORY) {
        stronger.spectral = METHOD_SPECTRAL_NETWORK;
    }
    coder->effort = &stronger;
    for (group rest = *g; rest.frames > 0;) {
        group stretch = rest;
        stretch.frames = inexact ? rfa_float_stretch(&coder->info, &rest, pcm) : rest.frames;
        if (stretch.frames < g->frames) {
            survey_floats(&coder->info, &stretch, pcm, layouts);
        }
        write_length(out, stretch.frames, rest.frames);
        coder->view.stretch = g->frames - rest.frames;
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
                                   ? rfa_remainder_read(coder, g->frames, in)
                                   : bits_reader(in->data, 0);
        status = rfa_float_restore(&coder->info, layout, coder->planes[i], &remainder, g->frames,
                                   pcm + g->channels[i] * coder->info.bytes_per_sample);
    }
    return status;
}

rfa_status rfa_floats_decode(rfa_packet_coder *coder, const group *g, bit_reader *in, uint8_t *pcm)
{
    rfa_status status = RFA_OK;
    group stretch = *g;
    for (size_t at = 0; at < g->frames && status == RFA_OK; at += stretch.frames) {
        coder->view.stretch = at;
        stretch.frames = read_length(in, g->frames - at);
        status = stretch.frames
                     ? decode_stretch(coder, &stretch, in, pcm + at * rfa_frame_size(&coder->info))
                     : RFA_ERROR_DAMAGED;
    }
    return status;
}
