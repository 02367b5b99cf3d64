/* The main method: whiten, fold, transform, predict the second channel, and code with the model. */
#include "packet/methods.h"
#include "packet/search.h"

/* MDST prediction is tried on about this many frames before it is chosen. */
#define MDST_TRIAL_FRAMES 12288

typedef struct spectral_header {
    int whitening; /* its order */
    int side;      /* this times the first channel's spectrum is taken off the second's */
    int mdst;
    partition cuts;
} spectral_header;

static void write_header(bit_writer *out, const spectral_header *header, int paired)
{
    bits_put(out, (uint64_t)header->whitening, 2);
    if (paired) {
        bits_put(out, low_bits((uint32_t)header->side, 2), 2);
        bits_put(out, (uint64_t)header->mdst, 1);
    }
    uint32_t previous = RFA_MIN_BLOCK;
    for (size_t i = 0; i < header->cuts.count; i++) {
        rfa_block block = header->cuts.blocks[i];
        rfa_bits_put_number(out, zigzag(size_log(block.size) - size_log(previous)));
        if (i) {
            rfa_bits_put_number(
                out, (uint32_t)size_log((uint32_t)min_size(block.size, previous) / block.overlap));
        }
        previous = block.size;
    }
}

static rfa_status read_header(rfa_packet_coder *coder, bit_reader *in, const span *s,
                              spectral_header *header)
{
    *header = (spectral_header){.whitening = (int)bits_get(in, 2), .cuts = {coder->blocks, 0}};
    if (s->channels[1]) {
        header->side = bits_get_signed(in, 2);
        header->mdst = (int)bits_get(in, 1);
    }
    uint32_t previous = RFA_MIN_BLOCK;
    for (size_t left = round_up(s->frames, RFA_MIN_BLOCK); left > 0; left -= previous) {
        int64_t log = (int64_t)size_log(previous) + unzigzag(rfa_bits_get_number(in));
        if (log < size_log(RFA_MIN_BLOCK) || log > size_log(RFA_MAX_BLOCK) ||
            (size_t)1 << log > left) {
            return RFA_ERROR_DAMAGED;
        }
        rfa_block block = {1U << log, 0};
        if (header->cuts.count) {
            uint32_t halvings = rfa_bits_get_number(in);
            block.overlap =
                halvings < 16 ? (uint32_t)min_size(block.size, previous) >> halvings : 0;
            if (block.overlap < RFA_MIN_OVERLAP) {
                return RFA_ERROR_DAMAGED;
            }
        }
        coder->blocks[header->cuts.count++] = block;
        previous = block.size;
    }
    return read_status(in, header->side != -2 && header->whitening <= MAX_WHITENING);
}

/* Each block's spectrum to its rows (FORWARD), or back. */
static void transpose(rfa_packet_coder *coder, partition cuts, int32_t *plane, direction way)
{
    const model_kernels *kernels = coder->model.kernels;
    for (size_t i = 0; plane && i < cuts.count; i++) {
        uint32_t size = cuts.blocks[i].size;
        (way == FORWARD ? kernels->to_rows : kernels->to_bands)(plane, size / LANES, coder->block);
        memcpy(plane, coder->block, size * sizeof *plane);
        plane += size;
    }
}

/* Into coder->spare, in rows, from the first channel's spectra. */
static void find_mdst(rfa_packet_coder *coder, partition cuts, const int32_t *spectra)
{
    rfa_lapped_mdst(&coder->plan, cuts, spectra, coder->spare);
    transpose(coder, cuts, coder->spare, FORWARD);
}

/* Predicts a run of blocks from the middle of the span both ways. */
static int mdst_pays(rfa_packet_coder *coder, partition cuts, size_t frames)
{
    size_t start = 0;
    size_t length = 0;
    while (2 * (start + cuts.blocks[0].size) + MDST_TRIAL_FRAMES < frames) {
        start += cuts.blocks++->size;
        cuts.count--;
    }
    size_t count = 0;
    while (count < cuts.count && length < MDST_TRIAL_FRAMES) {
        length += cuts.blocks[count++].size;
    }
    cuts.count = count;
    find_mdst(coder, cuts, coder->work[0] + start);

    int32_t *first = memcpy(coder->work[2], coder->work[0] + start, length * sizeof *first);
    int32_t *second = coder->work[3];
    int64_t costs[2];
    transpose(coder, cuts, first, FORWARD);
    for (int with = 0; with < 2; with++) {
        transpose(coder, cuts, memcpy(second, coder->work[1] + start, length * sizeof *second),
                  FORWARD);
        coder->model.kernels->stereo(&coder->model, cuts, first, with ? coder->spare : NULL, second,
                                     FORWARD);
        costs[with] = row_cost(coder->filter, second, length);
    }
    return costs[0] - costs[1] > coder->effort->mdst_gain * (int64_t)length;
}

/* The padding lets the last sample die away, as a step would cost more. */
static void whiten(rfa_packet_coder *coder, int order, const int32_t *x, size_t frames, int32_t *to)
{
    const predictor filter = difference_filter(order);
    coder->filter->predict(&filter, x, frames, to);
    for (size_t n = frames; n < round_up(frames, RFA_MIN_BLOCK); n++) {
        to[n] = to[n - 1] - to[n - 1] / 16;
    }
}

partition rfa_spectral_analyse(rfa_packet_coder *coder, const span *s, bit_writer *side)
{
    size_t padded = round_up(s->frames, RFA_MIN_BLOCK);
    int32_t *first = coder->work[0];
    int32_t *second = s->channels[1] ? coder->work[1] : NULL;
    const int32_t *principal = first;
    int32_t *minor = second && coder->effort->search == SEARCH_WIDE ? coder->work[2] : NULL;
    spectral_header header = {.whitening = rfa_choose_whitening(coder, s)};
    for (int i = 0; i < span_channels(s); i++) {
        whiten(coder, header.whitening, s->channels[i], s->frames, coder->work[i]);
    }
    if (second) {
        int in_phase;
        header.side = rfa_choose_side(s, &in_phase);
        coder->filter->mix(first, 181, second, 181 * in_phase, padded, coder->spare);
        principal = coder->spare;
        if (minor) {
            coder->filter->mix(first, 181, second, -181 * in_phase, padded, minor);
        }
    }
    header.cuts = rfa_choose_partition(coder, principal, minor, padded);
    rfa_lapped_forward(&coder->plan, header.cuts, first, second);
    if (header.side) {
        coder->filter->mix(second, 256, first, -256 * header.side, padded, second);
    }
    header.mdst =
        second && coder->effort->mdst_gain != NEVER && mdst_pays(coder, header.cuts, padded);
    if (header.mdst) {
        find_mdst(coder, header.cuts, first);
    }
    transpose(coder, header.cuts, first, FORWARD);
    transpose(coder, header.cuts, second, FORWARD);
    if (second) {
        coder->model.kernels->stereo(&coder->model, header.cuts, first,
                                     header.mdst ? coder->spare : NULL, second, FORWARD);
    }
    write_header(side, &header, second != NULL);
    return header.cuts;
}

partition rfa_spectral_encode(rfa_packet_coder *coder, const span *s, stream_writer *streams)
{
    partition cuts = rfa_spectral_analyse(coder, s, &streams->raw);
    int32_t *const values[2] = {coder->work[0], s->channels[1] ? coder->work[1] : NULL};
    rfa_model_encode(&coder->model, coder->effort->model, cuts, values, streams);
    return cuts;
}

/* The cost of the blocks that a stretch touches, scaled to its length. */
static int64_t cost_around(rfa_packet_coder *coder, const int32_t *rows, partition cuts, size_t at,
                           size_t frames)
{
    size_t start = 0;
    for (; start + cuts.blocks->size <= at; cuts.blocks++) {
        start += cuts.blocks->size;
    }
    size_t length = cuts.blocks->size;
    while (start + length < at + frames) {
        length += (++cuts.blocks)->size;
    }
    return row_cost(coder->filter, rows + start, length) * (int64_t)frames / (int64_t)length;
}

int64_t rfa_spectral_excerpt_cost(rfa_packet_coder *coder, const span *s, partition cuts)
{
    const excerpts places = excerpts_of(s);
    int64_t cost = 0;
    for (size_t n = 0; n < places.count; n++) {
        for (int i = 0; i < span_channels(s); i++) {
            cost += cost_around(coder, coder->work[i], cuts, n * places.step, places.frames);
        }
    }
    return cost;
}

rfa_status rfa_spectral_decode(rfa_packet_coder *coder, const span *s, model_kind kind,
                               stream_reader *streams)
{
    size_t padded = round_up(s->frames, RFA_MIN_BLOCK);
    int32_t *first = s->channels[0];
    int32_t *second = s->channels[1];
    spectral_header header;
    if (read_header(coder, &streams->raw, s, &header) != RFA_OK ||
        !rfa_model_decode(&coder->model, kind, header.cuts, s->channels, streams)) {
        return RFA_ERROR_DAMAGED;
    }
    if (header.mdst) {
        transpose(coder, header.cuts, memcpy(coder->spare, first, padded * sizeof *first), INVERSE);
        find_mdst(coder, header.cuts, coder->spare);
    }
    if (second) {
        coder->model.kernels->stereo(&coder->model, header.cuts, first,
                                     header.mdst ? coder->spare : NULL, second, INVERSE);
    }
    if (header.side) {
        coder->filter->mix(second, 256, first, 256 * header.side, padded, second);
    }
    transpose(coder, header.cuts, first, INVERSE);
    transpose(coder, header.cuts, second, INVERSE);
    rfa_lapped_inverse(&coder->plan, header.cuts, first, second);
    for (int i = 0; i < span_channels(s); i++) {
        coder->filter->unwhiten(header.whitening, s->channels[i], s->frames);
    }
    return RFA_OK;
}
