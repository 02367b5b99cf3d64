#include "packet/methods/taps.h"

#include "packet/planes.h"

static ptrdiff_t span_start(const rfa_packet_coder *coder, const span *s)
{
    return (ptrdiff_t)(coder->view.stretch + s->at);
}

source rfa_own_past(const rfa_packet_coder *coder, const span *s, int channel, int exponent)
{
    const ptrdiff_t end = -span_start(coder, s);
    return (source){coder->view.current.channels[s->first_plane + channel], exponent,
                    end - (ptrdiff_t)coder->view.history, end};
}

source rfa_other_channel(const rfa_packet_coder *coder, const span *s, uint32_t back, int exponent)
{
    return (source){coder->joint.order[coder->view.done - 1 - back], exponent, 0,
                    (ptrdiff_t)s->frames};
}

/* A float is mantissa * 2^power. Subnormal numbers, infinities and NaNs count as 0. */
static int32_t float_mantissa(const rfa_info *info, const uint8_t *at, int *power)
{
    const int wide = info->bytes_per_sample == 8;
    const int top_field = wide ? 2047 : 255;
    uint64_t bits =
        wide ? load_sample(at, 8, info->big_endian) : load_sample(at, 4, info->big_endian) << 32;
    int field = (int)(bits >> (wide ? 52 : 55)) & top_field;
    int32_t mantissa = (int32_t)(bits >> (wide ? 29 : 32) & 0x7FFFFF) | 1 << 23;
    *power = field - top_field / 2 - 23;
    return field == 0 || field == top_field ? 0 : bits >> 63 ? -mantissa : mantissa;
}

static int32_t scaled(int32_t value, int exponent)
{
    return exponent >= 0 ? wrap_shl(value, min_int(exponent, 31)) : value >> min_int(-exponent, 31);
}

static const uint8_t *frame_at(const rfa_packet_coder *coder, const span *s, ptrdiff_t frame)
{
    return coder->view.pcm +
           (span_start(coder, s) + frame) * (ptrdiff_t)rfa_frame_size(&coder->info);
}

static void load_scaled(rfa_packet_coder *coder, const uint8_t *pcm, const source *sources,
                        int count, size_t frames, int32_t *const to[2])
{
    const rfa_info *info = &coder->info;
    if (info->encoding != RFA_ENCODING_FLOAT) {
        rfa_load_integers(coder,
                          &(group){count, {sources[0].channel, sources[count - 1].channel}, frames},
                          pcm, to);
    }
    for (int i = 0; i < count; i++) {
        const int exponent = sources[i].exponent;
        const uint8_t *at = pcm + sources[i].channel * info->bytes_per_sample;
        int32_t *x = to[i];
        for (size_t n = 0; info->encoding == RFA_ENCODING_FLOAT && n < frames; n++) {
            int power;
            int32_t mantissa = float_mantissa(info, at + n * rfa_frame_size(info), &power);
            x[n] = scaled(mantissa, power + exponent);
        }
        for (size_t n = 0; info->encoding != RFA_ENCODING_FLOAT && exponent && n < frames; n++) {
            x[n] = scaled(x[n], exponent);
        }
    }
}

static ptrdiff_t within(ptrdiff_t value, ptrdiff_t low, ptrdiff_t high)
{
    return value < low ? low : value > high ? high : value;
}

void rfa_load_sources(rfa_packet_coder *coder, const span *s, const source *sources, int count,
                      int whitening, ptrdiff_t start, size_t frames, int32_t *const *to)
{
    const predictor filter = difference_filter(whitening);
    const ptrdiff_t first = within(sources->first - start, -MAX_WHITENING, (ptrdiff_t)frames);
    const ptrdiff_t end = within(sources->end - start, first, (ptrdiff_t)frames);
    int32_t *const *stored = coder->joint.stored;
    if (end > first) {
        load_scaled(coder, frame_at(coder, s, start + first), sources, count, (size_t)(end - first),
                    (int32_t *const[2]){stored[0] + first, stored[1] + first});
    }
    for (int i = 0; i < count; i++) {
        size_t loaded = end > first && end > 0 ? (size_t)end : 0;
        memset(stored[i] - MAX_ORDER, 0, (size_t)(loaded ? MAX_ORDER + first : 0) * sizeof **to);
        coder->kernels->filter.predict(&filter, stored[i], loaded, to[i]);
        memset(to[i] + loaded, 0, (frames - loaded) * sizeof **to);
    }
}

int rfa_match_exponent(rfa_packet_coder *coder, const span *s, int channel)
{
    const int32_t *x = s->channels[channel];
    const source own = rfa_own_past(coder, s, channel, 0);
    size_t peak = 0;
    for (size_t n = 0; n < s->frames; n += 7) {
        peak = magnitude32(x[n]) > magnitude32(x[peak]) ? n : peak;
    }
    const uint8_t *pcm = frame_at(coder, s, (ptrdiff_t)peak);
    int32_t *sample = coder->joint.stored[0];
    int power = 0;
    if (coder->info.encoding == RFA_ENCODING_FLOAT) {
        *sample =
            float_mantissa(&coder->info, pcm + own.channel * coder->info.bytes_per_sample, &power);
    } else {
        load_scaled(coder, pcm, &own, 1, 1, coder->joint.stored);
    }
    int32_t ratio = log2_fixed(magnitude32(x[peak])) - log2_fixed(magnitude32(*sample));
    return x[peak] && *sample ? ((ratio + (1 << (LOG_BITS - 1))) >> LOG_BITS) - power : 0;
}

/* Folding the wrong way gives the sine's symmetry. */
void rfa_window_spectra(rfa_packet_coder *coder, const block_place *place, const int32_t *frames,
                        int32_t *mdct, int32_t *mdst)
{
    const transform_kernels *kernels = &coder->kernels->transform;
    const uint32_t size = place->block.size;
    int32_t *block = coder->joint.stored[0] + window_lead(place);
    for (direction way = FORWARD; way <= (mdst ? INVERSE : FORWARD); way++) {
        memcpy(coder->joint.stored[0], frames, window_frames(place) * sizeof *frames);
        if (place->block.overlap) {
            kernels->fold(&coder->plan, size_log(place->block.overlap), block, way);
        }
        if (place->next_overlap) {
            kernels->fold(&coder->plan, size_log(place->next_overlap), block + size, way);
        }
        if (way == FORWARD) {
            kernels->dct(&coder->plan, size_log(size), block, block, LIFT_SET);
        } else {
            kernels->mdst(&coder->plan, size_log(size), block);
        }
        coder->kernels->model.to_rows(block, size / LANES, way == FORWARD ? mdct : mdst);
    }
}
