/* CRC-32 as in zlib and PNG: polynomial 0xEDB88320, inverted before and after. */
#ifndef RFA_CRC_H
#define RFA_CRC_H

#include <stddef.h>
#include <stdint.h>

/* clmul_bits is 128 on an x86 CPU with PCLMULQDQ, 256 on one with AVX2 and VPCLMULQDQ too, and
 * otherwise 0. The result is the same. */
uint32_t rfa_crc32(const uint8_t *data, size_t size, int clmul_bits);

#endif
