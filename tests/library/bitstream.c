/* CRC-32 and deflate. */
#include "bitstream/crc.h"
#include "bitstream/deflate.h"
#include "rfa.h"
#include "support/check.h"

#include <string.h>

enum {
    SIZE = 100000
};

static uint32_t crc_by_bits(const uint8_t *data, size_t size)
{
    uint32_t crc = UINT32_MAX;
    for (size_t bit = 0; bit < 8 * size; bit++) {
        uint32_t feedback = (crc ^ (uint32_t)(data[bit / 8] >> bit % 8)) & 1;
        crc = crc >> 1 ^ (feedback ? 0xEDB88320U : 0);
    }
    return ~crc;
}

static void test_crc(const uint8_t *noise)
{
    rfa_cpu path;
    int has_clmul = rfa_cpu_resolve(RFA_CPU_AVX2, &path) == RFA_OK;
    CHECK_EQUAL(rfa_crc32((const uint8_t *)"123456789", 9, 0), 0xCBF43926);
    for (size_t size = 0; size < SIZE - 16; size += size < 400 ? 1 : size) {
        const uint8_t *data = noise + size % 16;
        CHECK_EQUAL(rfa_crc32(data, size, 0), crc_by_bits(data, size));
        CHECK_EQUAL(rfa_crc32(data, size, has_clmul), crc_by_bits(data, size));
    }
}

static void test_deflate(const uint8_t *noise)
{
    static uint8_t scratch[RFA_DEFLATE_SCRATCH + 1], plain[SIZE], packed[SIZE], restored[SIZE + 1];
    for (size_t i = 0; i < SIZE; i++) {
        plain[i] = noise[i % 1000];
    }
    size_t size = rfa_deflate(scratch + 1, 9, plain, SIZE, packed, SIZE);
    CHECK(size > 1000 && size < 2000);
    CHECK(rfa_inflate(scratch + 1, packed, size, restored, SIZE));
    CHECK(memcmp(plain, restored, SIZE) == 0);

    CHECK(!rfa_inflate(scratch, packed, size - 1, restored, SIZE));
    CHECK(!rfa_inflate(scratch, packed, size + 1, restored, SIZE));
    CHECK(!rfa_inflate(scratch, packed, size, restored, SIZE - 1));
    CHECK(!rfa_inflate(scratch, packed, size, restored, SIZE + 1));
    CHECK_EQUAL(rfa_deflate(scratch, 1, noise, SIZE, packed, SIZE), 0);
}

int main(void)
{
    static uint8_t noise[SIZE];
    uint64_t seed = 1;
    for (size_t i = 0; i < SIZE; i++) {
        noise[i] = (uint8_t)next_random(&seed);
    }
    test_crc(noise);
    test_deflate(noise);
    return 0;
}
