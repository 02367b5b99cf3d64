/* The table of the ways to code a span. */
#ifndef RFA_METHODS_METHODS_H
#define RFA_METHODS_METHODS_H

#include "packet/coder.h"

typedef struct method method;

struct method {
    coding coding; /* of its residual, if it has one */
    /* How many strings follow its number: `raw`, then `symbols`. With none, its fields follow
     * directly, and streams->raw reads those. */
    int strings;
    rfa_status (*decode)(rfa_packet_coder *coder, const span *s, coding how,
                         stream_reader *streams);
};

const method *rfa_method(method_number number);

/* Codes the residual in coder->rows with the method's model. */
void rfa_method_encode_rows(rfa_packet_coder *coder, const span *s, method_number number,
                            partition cuts, stream_writer *streams);

/* The method's number, and the strings that it has. */
void rfa_method_write(method_number number, const stream_writer *streams, bit_writer *out);
rfa_status rfa_method_decode(rfa_packet_coder *coder, const span *s, bit_reader *in);

#endif
