/* Linked ahead of the library, this takes the place of its CRC. A checksum field of
 * zero then holds whatever the fuzzer does to the bytes that it covers. */
#include "bitstream/crc.h"

uint32_t rfa_crc32(const uint8_t *data, size_t size, int has_clmul)
{
    (void)data;
    (void)size;
    (void)has_clmul;
    return 0;
}
