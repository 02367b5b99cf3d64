/* Linear prediction in blocks, for signals that the transform suits badly: those near its rounding
 * noise, synthetic ones, and those whose unused bits come and go. */
#ifndef RFA_METHODS_LINEAR_H
#define RFA_METHODS_LINEAR_H

#include "packet/coder.h"

/* What a pair's two signals are. The side is second - first, and the mid first + (side >> 1). */
typedef enum stereo_mode {
    FIRST_SECOND,
    FIRST_SIDE,
    SECOND_SIDE,
    MID_SIDE
} stereo_mode;

/* Signal 0 or 1 of a mode, which is either a channel or built in `room`. */
const int32_t *rfa_linear_signal(rfa_packet_coder *coder, const span *s, stereo_mode mode,
                                 int which, int32_t *room);

/* The header, which each block's predictor follows: all of one signal's, then the other's. */
void rfa_linear_write_header(const span *s, int block_log, stereo_mode mode, bit_writer *out);
void rfa_linear_write_predictor(const predictor *p, bit_writer *out);

/* From coder->linear.residuals to coder->rows. */
partition rfa_linear_rows(rfa_packet_coder *coder, const span *s);

rfa_status rfa_linear_decode(rfa_packet_coder *coder, const span *s, coding how,
                             stream_reader *streams);

#endif
