/* The main method: whiten, fold, transform, predict the second channel, and code with the model.
 * An encoder runs the stages in the order below, and makes its choices between them. */
#ifndef RFA_METHODS_SPECTRAL_H
#define RFA_METHODS_SPECTRAL_H

#include "packet/methods/blocks.h"

typedef struct spectral_header {
    int whitening; /* its order */
    int side;      /* this times the first channel's spectrum is taken off the second's */
    int mdst;
    partition cuts;
} spectral_header;

/* Into coder->rows, with the padding. */
void rfa_spectral_whiten(rfa_packet_coder *coder, const span *s, const spectral_header *header);

/* Turns coder->rows into spectra, and takes the side. */
void rfa_spectral_transform(rfa_packet_coder *coder, const span *s, const spectral_header *header);

/* Turns two channels' spectra into the rows of their residual. second is NULL for one channel. */
void rfa_spectral_predict(rfa_packet_coder *coder, const spectral_header *header, int32_t *first,
                          int32_t *second);

void rfa_spectral_write_header(const span *s, const spectral_header *header, bit_writer *out);

rfa_status rfa_spectral_decode(rfa_packet_coder *coder, const span *s, coding how,
                               stream_reader *streams);

#endif
