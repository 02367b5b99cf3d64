#include "transcode/values.h"

#include <math.h>

/* A code is a sign, three bits of segment and four of step, with some bits inverted. Its value is
 * the middle of its step. */
int32_t value_expand(rfa_encoding law, uint8_t code)
{
    unsigned bits = code ^ (law == RFA_ENCODING_ALAW ? 0x55U : 0x7FU);
    unsigned segment = bits >> 4 & 7;
    int32_t middle = (int32_t)(2 * (bits & 15) + 1);
    int32_t magnitude = law == RFA_ENCODING_ULAW ? 4 * (((32 + middle) << segment) - 33)
                        : segment > 0            ? 4 * ((32 + middle) << segment)
                                                 : 8 * middle;
    return bits & 0x80 ? magnitude : -magnitude;
}

static double float_value(uint64_t bits, size_t width)
{
    uint32_t low = (uint32_t)bits;
    float narrow;
    double wide;
    memcpy(&narrow, &low, sizeof narrow);
    memcpy(&wide, &bits, sizeof wide);
    double value = width == sizeof narrow ? narrow : wide;
    return isfinite(value) ? value : 0;
}

void values_load(double *values, const uint8_t *samples, size_t count, const rfa_info *info)
{
    size_t width = info->bytes_per_sample;
    uint64_t half = (uint64_t)1 << (8 * width - 1);
    uint64_t to_unsigned = info->encoding == RFA_ENCODING_SIGNED ? half : 0;
    double scale = 1 / (double)half;
    for (size_t i = 0; i < count; i++) {
        uint64_t bits = load_number(samples + i * width, width, info->big_endian);
        if (info->encoding == RFA_ENCODING_FLOAT) {
            values[i] = float_value(bits, width);
        } else if (is_companded(info)) {
            values[i] = value_expand(info->encoding, (uint8_t)bits) / 32768.0;
        } else {
            values[i] = (double)(int64_t)(bits ^ to_unsigned) * scale - 1;
        }
    }
}
