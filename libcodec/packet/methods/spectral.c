#include "packet/methods/spectral.h"

/* This much of a pair stays in the cache from stage to stage. A lone channel goes whole, as its
 * small blocks need many of their kind to fill a batch. */
#define CACHED_FRAMES 16384

void rfa_spectral_write_header(const span *s, const spectral_header *header, bit_writer *out)
{
    bits_put(out, (uint64_t)header->whitening, 2);
    if (s->channels[1]) {
        bits_put(out, low_bits((uint32_t)header->side, 2), 2);
        bits_put(out, (uint64_t)header->mdst, 1);
    }
    rfa_write_blocks(header->cuts, out);
}

static rfa_status read_header(rfa_packet_coder *coder, bit_reader *in, const span *s,
                              spectral_header *header)
{
    *header = (spectral_header){.whitening = (int)bits_get(in, 2)};
    if (s->channels[1]) {
        header->side = bits_get_signed(in, 2);
        header->mdst = (int)bits_get(in, 1);
    }
    int valid = rfa_read_blocks(coder, s, in, &header->cuts);
    return read_status(in, valid && header->side != -2 && header->whitening <= MAX_WHITENING);
}

/* Each block's spectrum to its rows (FORWARD), or back. */
static void transpose(rfa_packet_coder *coder, partition cuts, int32_t *plane, direction way)
{
    const model_kernels *kernels = &coder->kernels->model;
    for (size_t i = 0; plane && i < cuts.count; i++) {
        uint32_t size = cuts.blocks[i].size;
        (way == FORWARD ? kernels->to_rows : kernels->to_bands)(plane, size / LANES, coder->block);
        memcpy(plane, coder->block, size * sizeof *plane);
        plane += size;
    }
}

/* Into coder->spectral.mdst, in rows, from the first channel's spectra. */
static void find_mdst(rfa_packet_coder *coder, partition cuts, const int32_t *spectra)
{
    rfa_lapped_mdst(&coder->plan, cuts, spectra, coder->spectral.mdst);
    transpose(coder, cuts, coder->spectral.mdst, FORWARD);
}

/* The padding lets the last sample die away, as a step would cost more. */
void rfa_spectral_whiten(rfa_packet_coder *coder, const span *s, const spectral_header *header)
{
    const predictor filter = difference_filter(header->whitening);
    for (int i = 0; i < span_channels(s); i++) {
        int32_t *to = coder->rows[i];
        coder->kernels->filter.predict(&filter, s->channels[i], s->frames, to);
        for (size_t n = s->frames; n < padded_frames(s); n++) {
            to[n] = to[n - 1] - to[n - 1] / 16;
        }
    }
}

void rfa_spectral_transform(rfa_packet_coder *coder, const span *s, const spectral_header *header)
{
    int32_t *first = coder->rows[0];
    int32_t *second = s->channels[1] ? coder->rows[1] : NULL;
    rfa_lapped_forward(&coder->plan, header->cuts, first, second);
    if (header->side) {
        coder->kernels->filter.mix(second, 256, first, -256 * header->side, padded_frames(s),
                                   second);
    }
}

void rfa_spectral_predict(rfa_packet_coder *coder, const spectral_header *header, int32_t *first,
                          int32_t *second)
{
    if (header->mdst) {
        find_mdst(coder, header->cuts, first);
    }
    transpose(coder, header->cuts, first, FORWARD);
    transpose(coder, header->cuts, second, FORWARD);
    if (second) {
        rfa_model_start_stereo(&coder->model);
        coder->kernels->model.stereo(&coder->model, header->cuts, first,
                                     header->mdst ? coder->spectral.mdst : NULL, second, FORWARD);
    }
}

/* From the rows of the residual to whitened samples, for a stretch of blocks from frame `at` on. */
static void undo_stretch(rfa_packet_coder *coder, const span *s, const spectral_header *header,
                         partition stretch, size_t at, size_t frames)
{
    int32_t *first = s->channels[0] + at;
    int32_t *second = s->channels[1] ? s->channels[1] + at : NULL;
    if (second) {
        coder->kernels->model.stereo(&coder->model, stretch, first,
                                     header->mdst ? coder->spectral.mdst + at : NULL, second,
                                     INVERSE);
    }
    if (header->side) {
        coder->kernels->filter.mix(second, 256, first, 256 * header->side, frames, second);
    }
    transpose(coder, stretch, first, INVERSE);
    transpose(coder, stretch, second, INVERSE);
    rfa_lapped_inverse(&coder->plan, stretch, first, second);
}

/* Samples are whole up to where the next block's overlap begins. */
static void undo_blocks(rfa_packet_coder *coder, const span *s, const spectral_header *header)
{
    const size_t limit = s->channels[1] ? CACHED_FRAMES : SIZE_MAX;
    size_t at = 0;
    size_t whole = 0;
    rfa_model_start_stereo(&coder->model);
    for (partition rest = header->cuts; rest.count > 0;) {
        partition stretch = {rest.blocks, 0};
        size_t frames = 0;
        while (stretch.count < rest.count && frames < limit) {
            frames += rest.blocks[stretch.count++].size;
        }
        undo_stretch(coder, s, header, stretch, at, frames);
        rest = (partition){rest.blocks + stretch.count, rest.count - stretch.count};
        at += frames;
        const size_t end = rest.count ? at - rest.blocks->overlap / 2 : at;
        for (int i = 0; i < span_channels(s); i++) {
            coder->kernels->filter.unwhiten(header->whitening, s->channels[i] + whole, end - whole);
        }
        whole = end;
    }
}

rfa_status rfa_spectral_decode(rfa_packet_coder *coder, const span *s, coding how,
                               stream_reader *streams)
{
    size_t padded = padded_frames(s);
    const int32_t *first = s->channels[0];
    spectral_header header;
    if (read_header(coder, &streams->raw, s, &header) != RFA_OK ||
        !rfa_model_decode(&coder->model, how, header.cuts, s->channels, streams)) {
        return RFA_ERROR_DAMAGED;
    }
    if (header.mdst) {
        transpose(coder, header.cuts, memcpy(coder->spectral.mdst, first, padded * sizeof *first),
                  INVERSE);
        find_mdst(coder, header.cuts, coder->spectral.mdst);
    }
    undo_blocks(coder, s, &header);
    return RFA_OK;
}
