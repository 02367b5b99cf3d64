/* Gives chunks their places in a stream, in order, and builds the seek index. */
#ifndef RFA_WRITER_H
#define RFA_WRITER_H

#include "container/chunk.h"

typedef struct rfa_writer {
    rfa_place place; /* of the next chunk */
    uint64_t offset;
    uint64_t packets;
    uint64_t stride; /* every stride-th packet is in the index */
    size_t index_size;
    uint8_t end[RFA_CHUNK_HEADER_SIZE + RFA_INDEX_MAX_SIZE];
} rfa_writer;

/* Fills RFA_HEADER_SIZE bytes. */
void rfa_writer_start(rfa_writer *writer, const rfa_info *info, uint8_t *header);

/* Fills the header of the next chunk, of which type, size and body_crc are given.
 * frames is 0 unless it is a packet. */
void rfa_writer_seal(rfa_writer *writer, rfa_chunk chunk, uint32_t frames, uint8_t *header);

/* Completes writer->end and returns its size. */
size_t rfa_writer_finish(rfa_writer *writer);

#endif
