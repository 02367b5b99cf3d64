#include "packet/search/spans.h"

#include "packet/methods/span.h"
#include "packet/search/contest.h"

/* A run of this many chunks in which a channel costs nothing pays for the spans that it makes. */
#define SHORTEST_RUN 4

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

/* Returns 0, or else writes nothing and returns a better length. */
static size_t encode_span(rfa_packet_coder *coder, int channels, size_t at, size_t frames,
                          size_t left, bit_writer *out)
{
    const bit_writer start = *out;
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
    int unused[2];
    write_length(out, frames, left);
    const span s = rfa_span_begin(coder, channels, at, frames, forms, unused, out);
    if (!s.channels[0]) {
        return 0;
    }
    const ranked_span ranked = rfa_choose_ranks(coder, &s);
    if (ranked.edge) {
        rfa_span_undo(&s, unused);
        *out = start;
    } else {
        rfa_encode_smallest(coder, &s, &ranked, out);
    }
    return ranked.edge;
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
        for (size_t length = end - at; length;) {
            end = at + length;
            length = encode_span(coder, channels, at, length, frames - at, out);
        }
    }
}
