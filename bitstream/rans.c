#include "bitstream/rans.h"

/* The escape's weight sums the density this far out. */
#define FARTHEST 96

/* In Q30, with a peak of 1. */
static uint64_t density(int width, int tail, uint64_t x)
{
    /* 2^((w + 1/2) / 4) in Q12 */
    static const uint64_t quarter_octaves[4] = {4467, 5312, 6317, 7512};
    uint64_t spread = quarter_octaves[width % 4] << (width / 4 + tail); /* 2 p s^2 in Q14 */
    uint64_t value = (spread << 30) / (spread + (x * x << 14));
    for (int i = 0; i <= tail; i++) {
        value = value * value >> 30;
    }
    return value;
}

/* Each symbol gets one slot and its share of the others. Zero takes what rounding leaves. */
static void fill_table(int width, int tail, uint16_t *starts, int32_t *ranges)
{
    uint64_t weights[RANS_SYMBOLS] = {density(width, tail, 0)};
    uint64_t total = weights[0];
    for (uint64_t x = 1; x <= FARTHEST; x++) {
        uint64_t weight = density(width, tail, x);
        weights[2 * x < RANS_ESCAPE ? 2 * x - 1 : RANS_ESCAPE] += weight;
        weights[2 * x < RANS_ESCAPE ? 2 * x : RANS_ESCAPE] += weight;
        total += 2 * weight;
    }
    int32_t end = 1 << RANS_SLOT_BITS;
    for (int symbol = RANS_ESCAPE; symbol >= 0; symbol--) {
        uint64_t share = weights[symbol] * ((1 << RANS_SLOT_BITS) - RANS_SYMBOLS) / total;
        int32_t frequency = symbol ? 1 + (int32_t)share : end;
        end -= frequency;
        starts[symbol] = (uint16_t)end;
        ranges[symbol] = end + (frequency << 16);
    }
}

void rfa_rans_tables_init(rans_tables *tables)
{
    for (int i = 0; i < RANS_WIDTHS * RANS_TAILS; i++) {
        fill_table(i / RANS_TAILS, i % RANS_TAILS, tables->starts + i * RANS_SYMBOLS,
                   tables->ranges + i * RANS_SYMBOLS);
    }
}
