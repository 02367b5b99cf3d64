#include "bitstream/crc.h"

#include <zlib.h>

#ifdef RFA_HAVE_X86
#include <immintrin.h>

#define CLMUL __attribute__((target("pclmul")))

static __m128i load(const uint8_t *data)
{
    return _mm_loadu_si128((const __m128i *)(const void *)data);
}

/* Moves a remainder d bits on and adds the block that lies there. powers holds
 * x^(d+32) and x^(d-32) modulo the polynomial, reflected and doubled. */
CLMUL static __m128i fold(__m128i remainder, __m128i powers, __m128i block)
{
    __m128i low = _mm_clmulepi64_si128(remainder, powers, 0x00);
    __m128i high = _mm_clmulepi64_si128(remainder, powers, 0x11);
    return _mm_xor_si128(_mm_xor_si128(low, block), high);
}

/* size is a positive multiple of 64. */
CLMUL static uint32_t crc_of_blocks(const uint8_t *data, size_t size)
{
    const __m128i by_512 = _mm_set_epi64x(0x1C6E41596, 0x154442BD4);
    const __m128i by_128 = _mm_set_epi64x(0x0CCAA009E, 0x1751997D0);
    __m128i a = _mm_xor_si128(load(data), _mm_cvtsi32_si128(-1));
    __m128i b = load(data + 16);
    __m128i c = load(data + 32);
    __m128i d = load(data + 48);
    for (size_t i = 64; i < size; i += 64) {
        a = fold(a, by_512, load(data + i));
        b = fold(b, by_512, load(data + i + 16));
        c = fold(c, by_512, load(data + i + 32));
        d = fold(d, by_512, load(data + i + 48));
    }
    a = fold(fold(fold(a, by_128, b), by_128, c), by_128, d);
    /* The first inversion is already in, so zlib must start from a zero register. */
    return (uint32_t)crc32_z(UINT32_MAX, (const uint8_t *)&a, sizeof a);
}
#endif

uint32_t rfa_crc32(const uint8_t *data, size_t size, int has_clmul)
{
#ifdef RFA_HAVE_X86
    size_t blocks = size & ~(size_t)63;
    if (has_clmul && blocks > 0) {
        return (uint32_t)crc32_z(crc_of_blocks(data, blocks), data + blocks, size - blocks);
    }
#endif
    (void)has_clmul;
    return (uint32_t)crc32_z(0, data, size);
}
