/* The CRC with each path's multiplier, against zlib's. */
#include "bitstream/crc.h"
#include "codec/paths.h"
#include "paths/dispatch.h"

int main(void)
{
    static uint8_t noise[3000];
    uint64_t seed = 1;
    for (size_t i = 0; i < sizeof noise; i++) {
        noise[i] = (uint8_t)(next_random(&seed) >> 24);
    }
    for (rfa_cpu cpu = RFA_CPU_AUTO; next_path(&cpu);) {
        for (size_t size = 0; size + 16 < sizeof noise; size++) {
            const uint8_t *data = noise + size % 13;
            CHECK_EQUAL(rfa_crc32(data, size, rfa_cpu_clmul_bits(cpu)), rfa_crc32(data, size, 0));
        }
    }
    return 0;
}
