/* CRC-32 as in zlib and PNG: polynomial 0xEDB88320, inverted before and after. */
#ifndef RFA_CRC_H
#define RFA_CRC_H

#include <stddef.h>
#include <stdint.h>

/* Set has_clmul only on an x86 CPU with AVX2 and PCLMULQDQ. The result is the same. */
uint32_t rfa_crc32(const uint8_t *data, size_t size, int has_clmul);

#endif
