/* Random access to a stream: its bytes, its chunk headers, and the chunk for a frame. */
#ifndef RFA_FILE_H
#define RFA_FILE_H

#include "container/scanner.h"

/* Offsets count from the start of the stream, but for those of the feed and the cursor. */
typedef struct rfa_file {
    rfa_source source; /* only its size, if the stream is in memory */
    const uint8_t *memory;
    uint64_t cursor; /* where the source stands; RFA_NOWHERE if that is not known */
    uint64_t origin; /* of the stream, behind any foreign tag */

    const rfa_info *info;
    int clmul_bits;
    int allows_shift; /* a chunk counts even if bytes before it were lost or added */
    uint8_t *index;
    size_t index_size;
} rfa_file;

#define RFA_NOWHERE UINT64_MAX

/* A chunk header and where it lies; offset is RFA_NOWHERE if there is none. */
typedef struct rfa_spot {
    uint64_t offset;
    rfa_chunk chunk;
} rfa_spot;

static inline uint64_t rfa_spot_end(const rfa_spot *spot)
{
    return spot->offset + rfa_chunk_span(&spot->chunk);
}

/* The whole source. */
rfa_feed rfa_file_feed(rfa_file *file);

/* Reads a chunk's body and checks its CRC. */
rfa_status rfa_file_body(rfa_file *file, const rfa_spot *spot, uint8_t *body);

/* The rest fail only if the source does. */

rfa_status rfa_file_header_at(rfa_file *file, uint64_t offset, rfa_spot *spot);

/* The header after a chunk, if it is linked to that. next may be spot. */
rfa_status rfa_file_successor(rfa_file *file, const rfa_spot *spot, rfa_spot *next);

rfa_status rfa_file_last_header(rfa_file *file, rfa_spot *spot);

/* The first byte of a packet's payload, or 0. It is unchecked, and so only a hint. */
rfa_status rfa_file_peek_payload(rfa_file *file, const rfa_spot *packet, uint8_t *first_byte);

/* Moves *spot from the first packet to the one that holds a frame or, if damage is in
 * the way, to a chunk before that. last is the last header of the stream. */
rfa_status rfa_file_locate(rfa_file *file, uint64_t frame, const rfa_spot *last, rfa_spot *spot);

#endif
