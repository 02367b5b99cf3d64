/* A group's planes as a list of spans, and what each channel is within one. */
#ifndef RFA_METHODS_SPAN_H
#define RFA_METHODS_SPAN_H

#include "packet/coder.h"

/* What a channel is within a span. The last two are for the second channel of a pair. */
typedef enum form {
    FORM_CODED,
    FORM_CONSTANT,
    FORM_SAME,
    FORM_OPPOSITE
} form;

static inline form last_form(int channel)
{
    return channel ? FORM_OPPOSITE : FORM_CONSTANT;
}

/* Writes the forms of the span from frame `at` on, and gives its coded channels: none, if
 * channels[0] is NULL. They lose their unused bits, and the values before them are destroyed. */
span rfa_span_begin(rfa_packet_coder *coder, int channels, size_t at, size_t frames,
                    const form forms[2], int unused_bits[2], bit_writer *out);

/* Gives the coded channels back the low bits that rfa_span_begin took. */
void rfa_span_undo(const span *s, const int unused_bits[2]);

rfa_status rfa_spans_decode(rfa_packet_coder *coder, int channels, size_t frames, bit_reader *in);

#endif
