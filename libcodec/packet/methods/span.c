#include "packet/methods/span.h"

#include "packet/methods/methods.h"

static void add_channel(span *s, int plane, int32_t *x)
{
    s->first_plane = s->channels[0] ? s->first_plane : plane;
    s->channels[s->channels[0] != NULL] = x;
}

span rfa_span_begin(rfa_packet_coder *coder, int channels, size_t at, size_t frames,
                    const form forms[2], int unused_bits[2], bit_writer *out)
{
    span s = {.frames = frames, .at = at};
    for (int i = 0; i < channels; i++) {
        int32_t *x = coder->planes[i] + at;
        rfa_bits_put_number(out, forms[i]);
        if (forms[i] == FORM_CONSTANT) {
            rfa_bits_put_number(out, zigzag(x[0]));
        } else if (forms[i] == FORM_CODED) {
            int unused = rfa_unused_bits(x, frames);
            unused_bits[s.channels[0] != NULL] = unused;
            rfa_bits_put_number(out, (uint32_t)unused);
            for (size_t n = 0; unused && n < frames; n++) {
                x[n] >>= unused;
            }
            memset(x - MAX_ORDER, 0, MAX_ORDER * sizeof *x);
            add_channel(&s, i, x);
        }
    }
    return s;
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

void rfa_span_undo(const span *s, const int unused_bits[2])
{
    for (int i = 0; i < span_channels(s); i++) {
        finish_channel(s->channels[i], NULL, s->frames, FORM_CODED, (uint32_t)unused_bits[i]);
    }
}

static rfa_status decode_span(rfa_packet_coder *coder, int channels, size_t at, size_t frames,
                              bit_reader *in)
{
    span s = {.frames = frames, .at = at};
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
            add_channel(&s, i, x);
        }
        memcpy(before[i], x - MAX_ORDER, sizeof before[i]);
        memset(x - MAX_ORDER, 0, sizeof before[i]);
    }
    rfa_status status = s.channels[0] ? rfa_method_decode(coder, &s, in) : RFA_OK;
    for (int i = 0; i < channels && status == RFA_OK; i++) {
        memcpy(coder->planes[i] + at - MAX_ORDER, before[i], sizeof before[i]);
        finish_channel(coder->planes[i] + at, coder->planes[0] + at, frames, (form)forms[i],
                       parameters[i]);
    }
    return status == RFA_OK ? read_status(in, 1) : status;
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
