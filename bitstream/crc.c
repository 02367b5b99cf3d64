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

/* Continues a CRC. size is a positive multiple of 64. */
CLMUL static uint32_t crc_of_blocks(uint32_t crc, const uint8_t *data, size_t size)
{
    const __m128i by_512 = _mm_set_epi64x(0x1C6E41596, 0x154442BD4);
    const __m128i by_128 = _mm_set_epi64x(0x0CCAA009E, 0x1751997D0);
    __m128i a = _mm_xor_si128(load(data), _mm_cvtsi32_si128((int)~crc));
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

/* The same on two blocks at a time, for CPUs that have VPCLMULQDQ. */
#define WIDE_CLMUL __attribute__((target("avx2,pclmul,vpclmulqdq")))

WIDE_CLMUL static __m256i load_wide(const uint8_t *data)
{
    return _mm256_loadu_si256((const __m256i *)(const void *)data);
}

WIDE_CLMUL static __m256i fold_wide(__m256i remainder, __m256i powers, __m256i block)
{
    __m256i low = _mm256_clmulepi64_epi128(remainder, powers, 0x00);
    __m256i high = _mm256_clmulepi64_epi128(remainder, powers, 0x11);
    return _mm256_xor_si256(_mm256_xor_si256(low, block), high);
}

/* size is a positive multiple of 128. */
WIDE_CLMUL static uint32_t crc_of_wide_blocks(const uint8_t *data, size_t size)
{
    const __m256i by_1024 = _mm256_broadcastsi128_si256(_mm_set_epi64x(0x14A7FE880, 0x1E88EF372));
    __m256i a = _mm256_xor_si256(load_wide(data), _mm256_set_epi32(0, 0, 0, 0, 0, 0, 0, -1));
    __m256i b = load_wide(data + 32);
    __m256i c = load_wide(data + 64);
    __m256i d = load_wide(data + 96);
    for (size_t i = 128; i < size; i += 128) {
        a = fold_wide(a, by_1024, load_wide(data + i));
        b = fold_wide(b, by_1024, load_wide(data + i + 32));
        c = fold_wide(c, by_1024, load_wide(data + i + 64));
        d = fold_wide(d, by_1024, load_wide(data + i + 96));
    }
    const __m256i remainders[] = {a, b, c, d};
    _mm256_zeroupper();
    return crc_of_blocks(UINT32_MAX, (const uint8_t *)remainders, sizeof remainders);
}
#endif

uint32_t rfa_crc32(const uint8_t *data, size_t size, int clmul_bits)
{
    uint32_t crc = 0;
    size_t done = 0;
#ifdef RFA_HAVE_X86
    if (clmul_bits >= 256 && size >= 128) {
        done = size & ~(size_t)127;
        crc = crc_of_wide_blocks(data, done);
    }
    if (clmul_bits && size - done >= 64) {
        size_t blocks = (size - done) & ~(size_t)63;
        crc = crc_of_blocks(crc, data + done, blocks);
        done += blocks;
    }
#endif
    (void)clmul_bits;
    return (uint32_t)crc32_z(crc, data + done, size - done);
}
