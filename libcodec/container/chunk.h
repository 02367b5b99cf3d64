/* Chunks: everything after the stream header. Each has a checked header that
 * states where it belongs, so that any loss or reordering shows. */
#ifndef RFA_CHUNK_H
#define RFA_CHUNK_H

#include "container/header.h"

#define RFA_CHUNK_HEADER_SIZE 32
#define RFA_CHUNK_MAX_BODY ((uint32_t)64 << 20)
#define RFA_SYNC_FIRST_BYTE 0xF5

/* As in PNG, a decoder may skip an unknown type if it is in lower case. */
enum {
    RFA_CHUNK_PACKET = 'P',
    RFA_CHUNK_END = 'E',
    RFA_CHUNK_TAGS = 't',
    RFA_CHUNK_PICTURE = 'i',
    RFA_CHUNK_EXTRA = 'x',
    RFA_CHUNK_SKIPPABLE = 0x20
};

/* A packet's body: the format, these two fields, and the payload. */
enum {
    RFA_PACKET_AT_FRAMES = RFA_FORMAT_SIZE,
    RFA_PACKET_AT_PCM_CRC = RFA_FORMAT_SIZE + 4,
    RFA_PACKET_AT_PAYLOAD = RFA_FORMAT_SIZE + 8
};

/* The end's body is the seek index: pairs of a packet's frame and offset. */
enum {
    RFA_INDEX_ENTRY_SIZE = 16,
    RFA_INDEX_MAX_SIZE = 1024 * RFA_INDEX_ENTRY_SIZE
};

/* A chunk's place in its stream. */
typedef struct rfa_place {
    uint64_t frame;  /* the frames before it */
    uint32_t offset; /* the bytes before it, modulo 2^32 */
    uint32_t link;   /* the header CRC of what precedes it */
} rfa_place;

typedef struct rfa_chunk {
    rfa_place place;
    uint32_t size; /* of the body */
    uint32_t body_crc;
    uint32_t crc; /* of the header */
    uint8_t type;
} rfa_chunk;

static inline int rfa_same_place(rfa_place a, rfa_place b)
{
    return a.frame == b.frame && a.offset == b.offset && a.link == b.link;
}

/* Header and body together. The size must have passed rfa_chunk_check. */
static inline size_t rfa_chunk_span(const rfa_chunk *chunk)
{
    return RFA_CHUNK_HEADER_SIZE + (size_t)chunk->size;
}

/* The place of the next chunk, after one that holds this many frames. */
rfa_place rfa_place_after(const rfa_chunk *chunk, uint32_t frames);

/* Sets chunk->crc too. */
void rfa_chunk_write(uint8_t *bytes, rfa_chunk *chunk);

/* Returns 1 if the sync word and the header's CRC hold. */
int rfa_chunk_read(const uint8_t *bytes, rfa_chunk *chunk);

/* Whether size and frame are possible at this offset. info is NULL if unknown. */
rfa_status rfa_chunk_check(const rfa_chunk *chunk, const rfa_info *info, uint64_t offset);

int rfa_chunk_is_metadata(const rfa_chunk *chunk);

int rfa_chunk_is_known(const rfa_chunk *chunk);

/* A required type that this release does not know. */
int rfa_chunk_is_unsupported(const rfa_chunk *chunk);

/* The largest body of a packet. */
size_t rfa_packet_body_bound(const rfa_info *info);

/* Whether so many bytes can have held so many frames, allowing for a lost stretch.
 * This bounds the silence that a lying position can draw from salvage. */
int rfa_frame_is_plausible(const rfa_info *info, uint64_t frame, uint64_t offset);

#endif
