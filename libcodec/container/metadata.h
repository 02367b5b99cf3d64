/* The bodies of tag, picture and extra chunks. What is read points into the body. */
#ifndef RFA_METADATA_H
#define RFA_METADATA_H

#include "bitstream/deflate.h"
#include "rfa.h"

/* Limits for a whole stream. */
#define RFA_MAX_TAG_BYTES ((size_t)16 << 20)
#define RFA_MAX_TAGS ((size_t)1 << 17)
#define RFA_MAX_PICTURES 1024

typedef struct rfa_tally {
    size_t tag_bytes, tags, pictures;
} rfa_tally;

/* Adds to the tally, unless that would pass a limit. */
rfa_status rfa_tally_add(rfa_tally *tally, rfa_tally more);

/* Checks the caller's tags and gives the size of their body. */
rfa_status rfa_tags_measure(const rfa_tag *tags, size_t count, size_t *size);
void rfa_tags_write(uint8_t *body, const rfa_tag *tags, size_t count);

/* Checks a body and counts its tags. */
rfa_status rfa_tags_count(const uint8_t *body, size_t size, size_t *count);
void rfa_tags_read(const uint8_t *body, rfa_tag *tags, size_t count);

/* Checks and copies the caller's picture, with NULL strings made empty. Gives its body's size. */
rfa_status rfa_picture_import(rfa_picture *picture, const rfa_picture *theirs, size_t *size);
void rfa_picture_write(uint8_t *body, const rfa_picture *picture);
rfa_status rfa_picture_read(const uint8_t *body, size_t size, rfa_picture *picture);

#define RFA_LAST_EXTRA RFA_EXTRA_EXTENSION /* later kinds are a newer release's */
#define RFA_EXTRA_MAX_PIECE ((size_t)1 << 16)
#define RFA_EXTRA_PREFIX 3
#define RFA_EXTRA_MAX_BODY (RFA_EXTRA_PREFIX + RFA_EXTRA_MAX_PIECE)

/* Up to RFA_EXTRA_MAX_PIECE bytes of one kind of extra. */
typedef struct rfa_piece {
    unsigned kind;
    const uint8_t *data;
    size_t size;
} rfa_piece;

typedef struct rfa_inflater {
    uint8_t plain[RFA_EXTRA_MAX_PIECE];
    uint8_t scratch[RFA_INFLATE_SCRATCH];
} rfa_inflater;

/* body has room for the prefix and the piece. Returns the body's size. */
size_t rfa_piece_write(uint8_t *body, const rfa_piece *piece, void *deflate_scratch);
rfa_status rfa_piece_read(const uint8_t *body, size_t size, rfa_inflater *inflater,
                          rfa_piece *piece);

#endif
