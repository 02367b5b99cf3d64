/* CRC-32 as in zlib and PNG: polynomial 0xEDB88320, inverted before and after. */
#ifndef RFA_CRC_H
#define RFA_CRC_H

#include <stddef.h>
#include <stdint.h>

/* clmul_bits is the widest register that may do carry-less multiplies, on x86: 512, 256, 128 or 0.
 * The result is the same. */
uint32_t rfa_crc32(const uint8_t *data, size_t size, int clmul_bits);

#endif
