/* The ways to code a span, but for those in linear.h. An encoder leaves the span as it is and
 * writes to empty streams. */
#ifndef RFA_METHODS_H
#define RFA_METHODS_H

#include "packet/coder.h"

/* The stretches of a span on which methods are compared before a whole trial. */
typedef struct excerpts {
    size_t count, step, frames;
} excerpts;

static inline excerpts excerpts_of(const span *s)
{
    size_t frames = min_size(s->frames, 1024);
    size_t step = round_up(s->frames / 8, 1024) + 1024;
    return (excerpts){(s->frames - frames) / step + 1, step, frames};
}

/* The lapped transform, in two steps so that the trainer can stop between them. The first writes
 * the side information and leaves the residual in coder->work. */
partition rfa_spectral_analyse(rfa_packet_coder *coder, const span *s, bit_writer *side);
partition rfa_spectral_encode(rfa_packet_coder *coder, const span *s, stream_writer *streams);
int64_t rfa_spectral_excerpt_cost(rfa_packet_coder *coder, const span *s, partition cuts);
rfa_status rfa_spectral_decode(rfa_packet_coder *coder, const span *s, model_kind kind,
                               stream_reader *streams);

/* The values as they are: bit-packed, or as deflated bytes. */
void rfa_verbatim_encode(const span *s, bit_writer *out);
rfa_status rfa_verbatim_decode(const span *s, bit_reader *in);
void rfa_deflated_encode(rfa_packet_coder *coder, const span *s, bit_writer *out);
rfa_status rfa_deflated_decode(rfa_packet_coder *coder, const span *s, bit_reader *in);

/* Whether values repeat enough that deflate might beat `size` bytes. */
int rfa_deflate_might_win(const span *s, size_t size);

/* A group's planes, frames long, as spans. Encoding destroys the planes. */
void rfa_spans_encode(rfa_packet_coder *coder, int channels, size_t frames, bit_writer *out);
rfa_status rfa_spans_decode(rfa_packet_coder *coder, int channels, size_t frames, bit_reader *in);

#endif
