/* One float, taken apart and put together. */
#ifndef RFA_FORMATS_FLOAT_PARTS_H
#define RFA_FORMATS_FLOAT_PARTS_H

#include "packet/formats/float_bits.h"

/* The loudest sample's integer has this many bits. */
#define PLANE_BITS 24

typedef struct float_format {
    int fraction_bits; /* stored, without the leading one */
    int top_field;     /* the exponent field of infinities and NaNs */
} float_format;

/* A number is mantissa * 2^(exponent - fraction_bits), with its leading one at fraction_bits.
 * Zeros, infinities and NaNs have a mantissa of 0. */
typedef struct float_parts {
    uint64_t bits, mantissa;
    int exponent, negative;
} float_parts;

static inline float_format format_of(const rfa_info *info)
{
    return info->bytes_per_sample == 4 ? (float_format){23, 255} : (float_format){52, 2047};
}

static inline float_parts take_apart(const rfa_info *info, float_format format, const uint8_t *at)
{
    uint64_t bits = info->bytes_per_sample == 4
                        ? (info->big_endian ? load_sample(at, 4, 1) : load_sample(at, 4, 0))
                    : info->big_endian ? load_sample(at, 8, 1)
                                       : load_le64(at);
    int field = (int)(bits >> format.fraction_bits) & format.top_field;
    uint64_t fraction = low_bits(bits, format.fraction_bits);
    float_parts x = {bits, fraction | (uint64_t)1 << format.fraction_bits,
                     field - format.top_field / 2, (int)(bits >> (8 * info->bytes_per_sample - 1))};
    if (field == 0) {
        int lacking = format.fraction_bits + 1 - bit_length(fraction);
        x.mantissa = fraction << lacking;
        x.exponent += 1 - lacking;
    } else if (field == format.top_field) {
        x.mantissa = 0;
    }
    return x;
}

/* size * gain / 2^exponent, rounded to the nearest and to even, without its sign. 0 if that is out
 * of range. size has 1 to PLANE_BITS bits. */
static inline uint64_t put_together(float_format format, float_layout layout, uint64_t size,
                                    bit_reader *remainder)
{
    uint64_t mantissa = layout.gain ? size * layout.gain : size;
    int length = bit_length(mantissa);
    int field = length - 1 - layout.exponent + format.top_field / 2;
    if (field < 1 - format.fraction_bits || field >= format.top_field) {
        return 0;
    }
    if (remainder && length < layout.precision) {
        mantissa = mantissa << (layout.precision - length) |
                   bits_get(remainder, layout.precision - length);
        length = layout.precision;
    }
    int excess = length - format.fraction_bits - 1 + max_int(1 - field, 0);
    if (excess > 0) {
        uint64_t half = (uint64_t)1 << (excess - 1);
        uint64_t kept = mantissa >> excess;
        mantissa = kept + (low_bits(mantissa, excess) + (kept & 1) > half);
    } else {
        mantissa <<= -excess;
    }
    /* The leading one, and any carry out of it, add to the exponent field. */
    return ((uint64_t)max_int(field - 1, 0) << format.fraction_bits) + mantissa;
}

/* The nearest integer to x over the gain; 0 if that is not from 1 to PLANE_BITS bits. */
static inline uint32_t undo_gain(float_parts x, const float_layout *layout)
{
    int shift = 78 + 23 - x.exponent - layout->exponent;
    uint64_t size =
        shift < 1 || shift > 64 ? 0 : ((x.mantissa * layout->inverse >> (shift - 1)) + 1) >> 1;
    return size >> PLANE_BITS ? 0 : (uint32_t)size;
}

/* The same, but 0 unless the gain turns it back into x. */
static inline uint32_t exact_size(float_format format, float_parts x, const float_layout *layout)
{
    uint32_t size = undo_gain(x, layout);
    return size && put_together(format, *layout, size, NULL) == low_bits(x.bits, 31) ? size : 0;
}

/* Changes the layout if these 32-bit floats are whole numbers times one gain. least is the smallest
 * of them but for 0. */
void rfa_find_float_gain(const rfa_info *info, const uint8_t *pcm, size_t frames, float_parts least,
                         float_layout *layout);

#endif
