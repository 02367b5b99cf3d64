/* Splits a stream into checked chunks, in order, and finds its way past damage. */
#ifndef RFA_SCANNER_H
#define RFA_SCANNER_H

#include "container/chunk.h"
#include "container/window.h"

/* Zero at first, but for window.memory and the settings. */
typedef struct rfa_scanner {
    rfa_window window;
    int has_clmul;
    int salvage;      /* pass over damage instead of failing */
    int packets_only; /* pass over other chunks unread; the feed must heed offsets */
    size_t hunt_step; /* bytes to read at a time while hunting for a sync word */

    int has_info;
    rfa_info info;
    rfa_place place;    /* where the next chunk belongs */
    int after_audio;    /* metadata has followed a packet */
    rfa_status fault;   /* the first since the last good chunk */
    uint64_t rescanned; /* bytes of failed chunks that have been searched again */
} rfa_scanner;

typedef struct rfa_scanned {
    rfa_chunk chunk;
    const uint8_t *body; /* lasts until the scanner's next call */
    uint64_t offset;
    uint32_t frames;  /* 0 unless a packet */
    int after_damage; /* bytes before it were passed over */
    int out_of_place; /* it does not follow from the last good chunk */
} rfa_scanned;

/* In the next two, RFA_ERROR_TRUNCATED means that the feed ran dry. Unless that
 * was its last, call again when it has more. */

/* Reads the stream header. Salvage passes over a damaged one, and then has no
 * info until the first packet. */
rfa_status rfa_scanner_start(rfa_scanner *scanner, const rfa_feed *feed);

rfa_status rfa_scanner_next(rfa_scanner *scanner, const rfa_feed *feed, rfa_scanned *scanned);

/* The short cut: if the stream's next bytes are a whole, sound packet in its
 * place, passes it without a copy and returns 1. */
int rfa_scanner_next_in_place(rfa_scanner *scanner, rfa_input *input, rfa_scanned *scanned);

/* Goes on from another offset, expecting a chunk with this place. */
void rfa_scanner_jump(rfa_scanner *scanner, uint64_t offset, rfa_place place);

#endif
