/* The decoder as a part of a reader, which has the memory and the feed. */
#ifndef RFA_DECODER_H
#define RFA_DECODER_H

#include "container/window.h"

/* Takes resolved options. Close it with rfa_decoder_close. */
rfa_status rfa_decoder_open_within(rfa_memory *memory, const rfa_options *options,
                                   rfa_decoder **decoder);

/* As rfa_decoder_push. input is what the feed reads from, or NULL. */
rfa_status rfa_decoder_advance(rfa_decoder *decoder, const rfa_feed *feed, rfa_input *input,
                               rfa_output *pcm, rfa_event *event);

#endif
