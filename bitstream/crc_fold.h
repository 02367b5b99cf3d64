/* The folding loop of crc.c, which includes this once for each width of register. It defines BLOCK,
 * the register; TARGET; MULTIPLY, its carry-less product; SPREAD, which repeats 128 bits; and FOLD,
 * a name. */

/* Reduces the bytes to four blocks with the same CRC. size is a positive multiple of four blocks.
 * `powers` moves a remainder that many bits d on: it holds x^(d+32) and x^(d-32) modulo the
 * polynomial, reflected and doubled. */
__attribute__((target(TARGET))) static void FOLD(uint32_t crc, const uint8_t *data, size_t size,
                                                 __m128i powers, uint8_t *remainders)
{
    BLOCK sums[4];
    BLOCK first = {(long long)~crc};
    memcpy(sums, data, sizeof sums);
    sums[0] ^= first;
    for (size_t at = sizeof sums; at < size; at += sizeof sums) {
#pragma GCC unroll 4
        for (size_t i = 0; i < 4; i++) {
            BLOCK next;
            memcpy(&next, data + at + i * sizeof next, sizeof next);
            sums[i] = next ^ MULTIPLY(sums[i], SPREAD(powers), 0x00) ^
                      MULTIPLY(sums[i], SPREAD(powers), 0x11);
        }
    }
    memcpy(remainders, sums, sizeof sums);
}

#undef BLOCK
#undef TARGET
#undef MULTIPLY
#undef SPREAD
#undef FOLD
