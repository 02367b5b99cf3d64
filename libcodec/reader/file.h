/* Random access to a stream: its bytes, its chunk headers, and the chunk for a frame. */
#ifndef RFA_FILE_H
#define RFA_FILE_H

#include "container/chunk.h"

/* Bytes read at a time when searching for a chunk header. */
#define RFA_SEARCH_STEP 4096

typedef struct rfa_file {
    rfa_source source; /* only its size, if the stream is in memory */
    const uint8_t *memory;
    uint64_t cursor; /* where the source stands; RFA_NOWHERE if that is not known */

    const rfa_info *info;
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

static inline int rfa_spot_is_shifted(const rfa_spot *spot)
{
    return spot->chunk.place.offset != (uint32_t)spot->offset;
}

/* Has the form of rfa_feed's read; file is an rfa_file. */
rfa_status rfa_file_read(void *file, uint64_t offset, uint8_t *buffer, size_t size, size_t *got);

/* Reads a chunk's body and checks its CRC. */
rfa_status rfa_file_body(rfa_file *file, const rfa_spot *spot, uint8_t *body);

/* The rest fail only if the source does. */

rfa_status rfa_file_header_at(rfa_file *file, uint64_t offset, rfa_spot *spot);

/* The first header that starts in [from, to). */
rfa_status rfa_file_first_header(rfa_file *file, uint64_t from, uint64_t to, rfa_spot *spot);

/* The last header that starts before an offset. */
rfa_status rfa_file_last_header(rfa_file *file, uint64_t to, rfa_spot *spot);

/* Moves *spot from the first packet to the one that holds a frame or, if damage is in
 * the way, to a chunk before that. last is the last header of the stream. */
rfa_status rfa_file_locate(rfa_file *file, uint64_t frame, const rfa_spot *last, rfa_spot *spot);

#endif
