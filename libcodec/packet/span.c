/* Cuts a group into spans, and codes each with the method that makes it smallest. */
#include "packet/linear.h"

/* A run of this many chunks in which a channel costs nothing pays for the spans that it makes. */
#define SHORTEST_RUN 4

/* What a channel is within a span. The last two are for the second channel of a pair. */
typedef enum form {
    FORM_CODED,
    FORM_CONSTANT,
    FORM_SAME,
    FORM_OPPOSITE
} form;

/* From METHOD_LINEAR on, methods are in the order of their models. The last gives linear prediction
 * the transform's basic model, which follows a changing level faster than its own. */
typedef enum method {
    METHOD_VERBATIM,
    METHOD_DEFLATE,
    METHOD_LINEAR,
    METHOD_LINEAR_STEADY = METHOD_LINEAR + MODEL_STEADY,
    METHOD_LINEAR_BURSTS,
    METHODS
} method;

static model_kind model_of(method named)
{
    return named == METHOD_LINEAR_BURSTS ? MODEL_BASIC : (model_kind)(named - METHOD_LINEAR);
}

/* For the constant form, `first` is the constant. */
static int has_form(form shape, const int32_t *x, const int32_t *first, size_t frames)
{
    if (shape == FORM_CONSTANT) {
        return x[0] == *first && !memcmp(x, x + 1, (frames - 1) * sizeof *x);
    }
    if (shape == FORM_SAME) {
        return !memcmp(x, first, frames * sizeof *x);
    }
    size_t n = 0;
    while (n < frames && wrap_add(x[n], first[n]) == 0) {
        n++;
    }
    return n == frames;
}

static form last_form(int channel)
{
    return channel ? FORM_OPPOSITE : FORM_CONSTANT;
}

/* Marks both ends of each long run of chunks in which the channel has this form. */
static void mark_runs(const rfa_packet_coder *coder, int channel, form shape, size_t frames,
                      uint8_t *cuts)
{
    const int32_t *x = coder->planes[channel];
    for (size_t start = 0; start * CHUNK < frames;) {
        size_t end = start;
        while (end * CHUNK < frames &&
               has_form(shape, x + end * CHUNK,
                        shape == FORM_CONSTANT ? x + start * CHUNK : coder->planes[0] + end * CHUNK,
                        min_size(CHUNK, frames - end * CHUNK))) {
            end++;
        }
        if (end - start >= SHORTEST_RUN) {
            cuts[start] = cuts[end] = 1;
        }
        start = end > start ? end : start + 1;
    }
}

static size_t streams_size(stream_writer *streams)
{
    size_t size = bits_align(&streams->raw) + bits_align(&streams->symbols);
    return bits_full(&streams->raw) || bits_full(&streams->symbols) ? SIZE_MAX : size + 2;
}

/* The best method so far, whose streams are in coder->trials[0]. */
typedef struct contest {
    method winner;
    size_t size;
} contest;

static stream_writer *start_trial(rfa_packet_coder *coder, const contest *best)
{
    stream_writer *trial = &coder->trials[1];
    trial->raw = bits_writer(trial->raw.data, best->size);
    trial->symbols = bits_writer(trial->symbols.data, best->size);
    return trial;
}

static void judge_trial(rfa_packet_coder *coder, contest *best, method tried)
{
    stream_writer trial = coder->trials[1];
    size_t size = streams_size(&trial);
    if (size < best->size) {
        *best = (contest){tried, size};
        coder->trials[1] = coder->trials[0];
        coder->trials[0] = trial;
    }
}

/* Codes the residual in coder->work behind the predictors, and returns the bytes that this took. */
static size_t try_residual(rfa_packet_coder *coder, const span *s, partition cuts,
                           const bit_writer *predictors, method tried, contest *best)
{
    int32_t *const values[2] = {coder->work[0], s->channels[1] ? coder->work[1] : NULL};
    stream_writer *trial = start_trial(coder, best);
    memmove(trial->raw.data, predictors->data, predictors->size);
    trial->raw.size = predictors->size;
    bits_put(&trial->raw, predictors->pending, predictors->pending_count);
    rfa_model_encode(&coder->model, model_of(tried), cuts, values, trial);
    size_t size = trial->raw.size + trial->symbols.size;
    judge_trial(coder, best, tried);
    return size;
}

static void try_linear(rfa_packet_coder *coder, const span *s, const linear_plan *plan,
                       contest *best)
{
    bit_writer predictors = start_trial(coder, best)->raw;
    size_t estimate = rfa_linear_analyse(coder, s, plan, &predictors);
    if (estimate >= best->size) {
        return;
    }
    partition cuts = rfa_linear_rows(coder, s);
    size_t size = try_residual(coder, s, cuts, &predictors, METHOD_LINEAR, best);
    /* The estimate follows the level closely. Missing it by 0.8 bit a value means bursts. */
    if (size > estimate + s->frames * (size_t)span_channels(s) / 10) {
        try_residual(coder, s, cuts, &predictors, METHOD_LINEAR_BURSTS, best);
    }
    size_t steady_size = predictors.size;
    for (int i = 0; i < span_channels(s); i++) {
        rfa_steady_width(coder->work[i], cuts.blocks[0].size, &size);
        steady_size += size;
    }
    if (steady_size < best->size) {
        try_residual(coder, s, cuts, &predictors, METHOD_LINEAR_STEADY, best);
    }
}

static void encode_values(rfa_packet_coder *coder, const span *s, bit_writer *out)
{
    contest best = {METHOD_VERBATIM, 0};
    for (int i = 0; i < span_channels(s); i++) {
        best.size += s->frames * (size_t)rfa_signed_width(s->channels[i], s->frames) / 8 + 1;
    }
    partition cuts = rfa_spectral_encode(coder, s, start_trial(coder, &best));
    judge_trial(coder, &best, (method)(METHOD_LINEAR + (int)coder->effort->model));
    linear_plan plan = rfa_linear_plan(coder, s);
    if (coder->effort->search == SEARCH_WIDE ||
        plan.excerpt_cost < rfa_spectral_excerpt_cost(coder, s, cuts)) {
        rfa_linear_refine(coder, s, &plan);
        try_linear(coder, s, &plan, &best);
    }
    if (rfa_deflate_might_win(s, best.size)) {
        rfa_deflated_encode(coder, s, &start_trial(coder, &best)->raw);
        judge_trial(coder, &best, METHOD_DEFLATE);
    }
    rfa_bits_put_number(out, best.winner);
    if (best.winner == METHOD_VERBATIM) {
        rfa_verbatim_encode(s, out);
        return;
    }
    rfa_bits_put_string(out, coder->trials[0].raw.data, coder->trials[0].raw.size);
    if (best.winner != METHOD_DEFLATE) {
        rfa_bits_put_string(out, coder->trials[0].symbols.data, coder->trials[0].symbols.size);
    }
}

static rfa_status decode_values(rfa_packet_coder *coder, const span *s, bit_reader *in)
{
    uint32_t named = rfa_bits_get_number(in);
    if (named >= METHODS) {
        return RFA_ERROR_UNSUPPORTED;
    }
    if (named == METHOD_VERBATIM) {
        return rfa_verbatim_decode(s, in);
    }
    stream_reader *streams = coder->reader;
    streams->raw = rfa_bits_get_string(in);
    if (named == METHOD_DEFLATE) {
        rfa_status status = rfa_deflated_decode(coder, s, &streams->raw);
        return read_status(in, status == RFA_OK && bits_finished(&streams->raw));
    }
    streams->symbols = rfa_bits_get_string(in);
    model_kind kind = model_of((method)named);
    if (named == METHOD_LINEAR || named >= METHOD_LINEAR_STEADY) {
        return rfa_linear_decode(coder, s, kind, streams);
    }
    return rfa_spectral_decode(coder, s, kind, streams);
}

static void encode_span(rfa_packet_coder *coder, int channels, size_t at, size_t frames,
                        bit_writer *out)
{
    span s = {.frames = frames};
    form forms[2] = {FORM_CODED, FORM_CODED};
    for (int i = 0; i < channels; i++) {
        const int32_t *x = coder->planes[i] + at;
        for (form shape = FORM_CONSTANT; shape <= last_form(i) && forms[i] == FORM_CODED; shape++) {
            forms[i] =
                has_form(shape, x, shape == FORM_CONSTANT ? x : coder->planes[0] + at, frames)
                    ? shape
                    : FORM_CODED;
        }
    }
    for (int i = 0; i < channels; i++) {
        int32_t *x = coder->planes[i] + at;
        rfa_bits_put_number(out, forms[i]);
        if (forms[i] == FORM_CONSTANT) {
            rfa_bits_put_number(out, zigzag(x[0]));
        } else if (forms[i] == FORM_CODED) {
            int unused = rfa_unused_bits(x, frames);
            rfa_bits_put_number(out, (uint32_t)unused);
            for (size_t n = 0; unused && n < frames; n++) {
                x[n] >>= unused;
            }
            memset(x - MAX_ORDER, 0, MAX_ORDER * sizeof *x);
            s.channels[s.channels[0] != NULL] = x;
        }
    }
    if (s.channels[0]) {
        encode_values(coder, &s, out);
    }
}

/* Gives a channel its samples, once the span's coded values are in place. */
static void finish_channel(int32_t *x, const int32_t *first, size_t frames, form shape,
                           uint32_t parameter)
{
    if (shape == FORM_CODED) {
        for (size_t n = 0; parameter && n < frames; n++) {
            x[n] = wrap_shl(x[n], (int)parameter);
        }
        return;
    }
    for (size_t n = 0; n < frames; n++) {
        x[n] = shape == FORM_CONSTANT ? unzigzag(parameter)
               : shape == FORM_SAME   ? first[n]
                                      : wrap_sub(0, first[n]);
    }
}

static rfa_status decode_span(rfa_packet_coder *coder, int channels, size_t at, size_t frames,
                              bit_reader *in)
{
    span s = {.frames = frames};
    int32_t before[2][MAX_ORDER];
    uint32_t forms[2];
    uint32_t parameters[2];
    for (int i = 0; i < channels; i++) {
        int32_t *x = coder->planes[i] + at;
        forms[i] = rfa_bits_get_number(in);
        parameters[i] = forms[i] <= FORM_CONSTANT ? rfa_bits_get_number(in) : 0;
        if (forms[i] > (uint32_t)last_form(i) || (forms[i] == FORM_CODED && parameters[i] > 31)) {
            return RFA_ERROR_DAMAGED;
        }
        if (forms[i] == FORM_CODED) {
            s.channels[s.channels[0] != NULL] = x;
        }
        memcpy(before[i], x - MAX_ORDER, sizeof before[i]);
        memset(x - MAX_ORDER, 0, sizeof before[i]);
    }
    rfa_status status = s.channels[0] ? decode_values(coder, &s, in) : RFA_OK;
    for (int i = 0; i < channels && status == RFA_OK; i++) {
        memcpy(coder->planes[i] + at - MAX_ORDER, before[i], sizeof before[i]);
        finish_channel(coder->planes[i] + at, coder->planes[0] + at, frames, (form)forms[i],
                       parameters[i]);
    }
    return status == RFA_OK ? read_status(in, 1) : status;
}

void rfa_spans_encode(rfa_packet_coder *coder, int channels, size_t frames, bit_writer *out)
{
    uint8_t cuts[RFA_PACKET_MAX_FRAMES / CHUNK + 1] = {0};
    for (int i = 0; i < channels; i++) {
        for (form shape = FORM_CONSTANT; shape <= last_form(i); shape++) {
            mark_runs(coder, i, shape, frames, cuts);
        }
    }
    for (size_t at = 0, end = 0; at < frames; at = end) {
        do {
            end = min_size(end + CHUNK, frames);
        } while (end < frames && !cuts[end / CHUNK]);
        write_length(out, end - at, frames - at);
        encode_span(coder, channels, at, end - at, out);
    }
}

rfa_status rfa_spans_decode(rfa_packet_coder *coder, int channels, size_t frames, bit_reader *in)
{
    rfa_status status = RFA_OK;
    for (size_t at = 0; at < frames && status == RFA_OK;) {
        size_t length = read_length(in, frames - at);
        status = length ? decode_span(coder, channels, at, length, in) : RFA_ERROR_DAMAGED;
        at += length;
    }
    return status;
}
