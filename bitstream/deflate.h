/* Raw deflate (RFC 1951) in one call. zlib's state lives in the caller's scratch
 * block, at any alignment, so nothing is allocated. Sizes are below 4 GiB. */
#ifndef RFA_DEFLATE_H
#define RFA_DEFLATE_H

#include <stddef.h>
#include <stdint.h>

/* zlib needs 262 and 39 KiB; the rest is room for other builds of it. */
#define RFA_DEFLATE_SCRATCH ((size_t)384 << 10)
#define RFA_INFLATE_SCRATCH ((size_t)64 << 10)

/* level is zlib's, 1 to 9. Returns the packed size, or 0 if it would pass capacity. */
size_t rfa_deflate(void *scratch, int level, const uint8_t *plain, size_t plain_size,
                   uint8_t *packed, size_t capacity);

/* Returns 1 if the packed bytes are exactly one stream of exactly plain_size bytes. */
int rfa_inflate(void *scratch, const uint8_t *packed, size_t packed_size, uint8_t *plain,
                size_t plain_size);

#endif
