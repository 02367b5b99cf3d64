#include "bitstream/crc.h"

#include <string.h>
#include <zlib.h>

#ifdef RFA_HAVE_X86
#include <immintrin.h>

#define BLOCK __m128i
#define TARGET "pclmul"
#define MULTIPLY _mm_clmulepi64_si128
#define SPREAD(powers) (powers)
#define FOLD fold_128
#include "bitstream/crc_fold.h"

#define BLOCK __m256i
#define TARGET "avx2,vpclmulqdq"
#define MULTIPLY _mm256_clmulepi64_epi128
#define SPREAD _mm256_broadcastsi128_si256
#define FOLD fold_256
#include "bitstream/crc_fold.h"

#define BLOCK __m512i
#define TARGET "avx512f,vpclmulqdq"
#define MULTIPLY _mm512_clmulepi64_epi128
#define SPREAD _mm512_broadcast_i32x4
#define FOLD fold_512
#include "bitstream/crc_fold.h"

/* Continues a CRC over a positive multiple of four registers. */
static uint32_t crc_of_blocks(uint32_t crc, const uint8_t *data, size_t size, int bits)
{
    uint8_t remainders[4 * 512 / 8];
    if (bits == 512) {
        fold_512(crc, data, size, _mm_set_epi64x(0x1322D1430, 0x11542778A), remainders);
    } else if (bits == 256) {
        fold_256(crc, data, size, _mm_set_epi64x(0x14A7FE880, 0x1E88EF372), remainders);
    } else {
        fold_128(crc, data, size, _mm_set_epi64x(0x1C6E41596, 0x154442BD4), remainders);
    }
    /* The first inversion is already in, so the rest must start from a zero register. */
    return bits > 128 ? crc_of_blocks(UINT32_MAX, remainders, (size_t)bits / 2, 128)
                      : (uint32_t)crc32_z(UINT32_MAX, remainders, 4 * 128 / 8);
}
#endif

uint32_t rfa_crc32(const uint8_t *data, size_t size, int clmul_bits)
{
    uint32_t crc = 0;
#ifdef RFA_HAVE_X86
    for (int bits = clmul_bits; bits >= 128; bits /= 2) {
        size_t whole = size - size % ((size_t)bits / 2);
        if (whole) {
            crc = crc_of_blocks(crc, data, whole, bits);
            data += whole;
            size -= whole;
        }
    }
#endif
    (void)clmul_bits;
    return (uint32_t)crc32_z(crc, data, size);
}
