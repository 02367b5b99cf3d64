#include "packet/methods/joint.h"

#include "packet/methods/spectral.h"

/* A span on its way through the coder, in either direction. */
typedef struct walk {
    rfa_packet_coder *coder;
    const span *s;
    const joint_header *header;
    int32_t *const *spectra;  /* a decoder turns these into the whitened channels as it goes */
    int32_t *const *whitened; /* so there they are the same */
    stream_writer *writer;
    stream_reader *reader;
    int valid;
} walk;

/* A block whose taps are ready. The second channel is coded a block behind the first, whose MDST
 * takes the block after. */
typedef struct ready_block {
    block_place place;
    const block_space *space;
    int lags;
} ready_block;

/* The whitened channels at a lag: from earlier packets, and from what is known of the span. */
static void load_repeat(const walk *w, const block_place *place, uint32_t lag)
{
    const int channels = span_channels(w->s);
    const ptrdiff_t start = (ptrdiff_t)(place->at - window_lead(place)) - (ptrdiff_t)lag;
    const ptrdiff_t first = start > w->header->whitening ? start : w->header->whitening;
    ptrdiff_t end = start + (ptrdiff_t)window_frames(place);
    end = end < (ptrdiff_t)place->known ? end : (ptrdiff_t)place->known;
    int32_t *const *to = w->coder->joint.windows;
    source past[2];
    for (int i = 0; i < channels; i++) {
        past[i] = rfa_own_past(w->coder, w->s, i, w->header->exponents[i]);
    }
    rfa_load_sources(w->coder, w->s, past, channels, w->header->whitening, start,
                     window_frames(place), to);
    for (int i = 0; i < channels && first < end; i++) {
        memcpy(to[i] + (first - start), w->whitened[i] + first,
               (size_t)(end - first) * sizeof **to);
    }
}

static ready_block prepare_block(const walk *w, size_t index, block_place before)
{
    rfa_packet_coder *coder = w->coder;
    const uint32_t *lags = coder->joint.lags[index];
    ready_block ready = {next_place(w->header->cuts, index, before),
                         &coder->joint.blocks[index % 2], 0};
    const block_place *place = &ready.place;
    for (int i = 0; i < w->header->other_count; i++) {
        source other =
            rfa_other_channel(coder, w->s, w->header->others[i], w->header->exponents[0]);
        rfa_load_sources(coder, w->s, &other, 1, w->header->whitening,
                         (ptrdiff_t)(place->at - window_lead(place)), window_frames(place),
                         coder->joint.windows);
        rfa_window_spectra(coder, place, coder->joint.windows[0], ready.space->others[i][0],
                           ready.space->others[i][1]);
    }
    for (; ready.lags < MAX_LAGS && lags[ready.lags]; ready.lags++) {
        load_repeat(w, place, lags[ready.lags]);
        for (int i = 0; i < span_channels(w->s); i++) {
            int32_t *const *to = ready.space->repeats[ready.lags][i];
            rfa_window_spectra(coder, place, coder->joint.windows[i], to[0], to[1]);
        }
    }
    return ready;
}

static void add_taps(joint_block *block, const int32_t *mdct, const int32_t *mdst)
{
    block->taps[block->tap_count++] = mdct;
    block->taps[block->tap_count++] = mdst;
}

static joint_block describe_block(const walk *w, const ready_block *ready, int channel)
{
    const block_space *space = ready->space;
    joint_block block = {.rows = ready->place.block.size / LANES,
                         .values = space->values[channel],
                         .residual = space->residuals[channel],
                         .partner = channel ? space->residuals[0] : NULL,
                         .scratch = w->coder->joint.sums,
                         .tables = w->coder->model.rans};
    if (channel) {
        add_taps(&block, space->values[0], w->coder->block);
    }
    for (int i = 0; i < w->header->other_count; i++) {
        add_taps(&block, space->others[i][0], space->others[i][1]);
    }
    block.channel_taps = block.tap_count;
    for (int lag = 0; lag < ready->lags; lag++) {
        for (int i = 0; i < span_channels(w->s); i++) {
            int32_t *const *taps = space->repeats[lag][channel ^ i];
            add_taps(&block, taps[0], taps[1]);
        }
    }
    return block;
}

static void start_channel(walk *w, joint_channel *state, const ready_block *ready, int channel)
{
    channel_rows first = {.kind = MODEL_NETWORK,
                          .cuts = {&ready->place.block, 1},
                          .values = ready->space->values[channel]};
    if (w->writer) {
        rfa_model_write_start(&w->writer->raw, &first);
    } else {
        w->valid &= rfa_model_read_start(&w->reader->raw, &first);
    }
    memcpy(state->levels, first.levels, sizeof first.levels);
    state->rows = 1;
    state->age = state->taps = 0;
    state->cell_size =
        SUM_COUNT(2 * (channel + w->header->other_count + MAX_LAGS * span_channels(w->s))) * LANES;
}

static void code_block(walk *w, const ready_block *ready, int channel)
{
    const cpu_kernels *kernels = w->coder->kernels;
    const joint_block block = describe_block(w, ready, channel);
    joint_channel *state = &w->coder->joint.channels[channel];
    int32_t *spectrum = w->spectra[channel] + ready->place.at;
    if (w->writer) {
        kernels->model.to_rows(spectrum, (size_t)block.rows, block.values);
    }
    if (ready->place.at == 0) {
        start_channel(w, state, ready, channel);
    }
    if (w->valid) {
        kernels->joint.code(state, &block, w->writer, w->reader);
    }
    if (w->valid && w->reader) {
        kernels->model.to_bands(block.values, (size_t)block.rows, spectrum);
    }
}

/* The first half of rfa_lapped_mdst, for one block. */
static void start_mdst(const walk *w, const block_place *place)
{
    fft_plan *plan = &w->coder->plan;
    int32_t *to = w->coder->spectral.mdst + place->at;
    plan->kernels->dct(plan, size_log(place->block.size), w->spectra[0] + place->at, to, LIFT_SET);
    for (int i = 0; i < 2 && place->block.overlap; i++) {
        plan->kernels->fold(plan, size_log(place->block.overlap), to, INVERSE);
    }
}

/* Once the first channel has the block after it. */
static void finish_block(walk *w, const ready_block *ready)
{
    rfa_packet_coder *coder = w->coder;
    const block_place *place = &ready->place;
    const int paired = w->s->channels[1] != NULL;
    if (paired) {
        int32_t *mdst = coder->spectral.mdst + place->at;
        coder->kernels->transform.mdst(&coder->plan, size_log(place->block.size), mdst);
        coder->kernels->model.to_rows(mdst, place->block.size / LANES, coder->block);
        code_block(w, ready, 1);
    }
    if (w->reader && w->valid) {
        rfa_lapped_inverse(&coder->plan, (partition){&place->block, 1}, w->spectra[0] + place->at,
                           paired ? w->spectra[1] + place->at : NULL);
    }
}

static void code_blocks(walk *w)
{
    ready_block before = {0};
    for (size_t i = 0; i < w->header->cuts.count && w->valid; i++) {
        const ready_block ready = prepare_block(w, i, before.place);
        code_block(w, &ready, 0);
        if (w->valid && w->s->channels[1]) {
            start_mdst(w, &ready.place);
        }
        if (w->valid && before.space) {
            finish_block(w, &before);
        }
        before = ready;
    }
    if (w->valid && before.space) {
        finish_block(w, &before);
    }
}

void rfa_joint_encode(rfa_packet_coder *coder, const span *s, const joint_header *header,
                      stream_writer *streams)
{
    rfa_spectral_whiten(coder, s, &(spectral_header){.whitening = header->whitening});
    for (int i = 0; i < span_channels(s); i++) {
        memcpy(coder->joint.whitened[i], coder->rows[i], padded_frames(s) * sizeof **coder->rows);
    }
    rfa_lapped_forward(&coder->plan, header->cuts, coder->rows[0],
                       s->channels[1] ? coder->rows[1] : NULL);
    rfa_joint_write_header(coder, s, header, &streams->raw);
    rfa_model_start_rans(&coder->model, streams, NULL);
    code_blocks(&(walk){coder, s, header, coder->rows, coder->joint.whitened, streams, NULL, 1});
    coder->kernels->model.finish_rans(streams);
}

rfa_status rfa_joint_decode(rfa_packet_coder *coder, const span *s, coding how,
                            stream_reader *streams)
{
    (void)how;
    joint_header header;
    if (!coder->view.pcm || !rfa_joint_read_header(coder, s, &streams->raw, &header)) {
        return RFA_ERROR_DAMAGED;
    }
    walk w = {coder, s, &header, s->channels, s->channels, NULL, streams, 1};
    rfa_model_start_rans(&coder->model, NULL, streams);
    code_blocks(&w);
    if (!w.valid || !bits_finished(&streams->raw) || !bits_finished(&streams->symbols)) {
        return RFA_ERROR_DAMAGED;
    }
    for (int i = 0; i < span_channels(s); i++) {
        coder->kernels->filter.unwhiten(header.whitening, s->channels[i], s->frames);
    }
    return RFA_OK;
}
