/* vec_read_fields one lane at a time, for back ends without a wide permute. */
#ifndef RFA_VEC_FIELDS_H
#define RFA_VEC_FIELDS_H

#include "bitstream/bits.h"

/* Lane after lane takes its width of bits (0 to 28) from a bit window, starting at bit `offset`
 * (0 to 7). *total gets the sum of the widths. */
VEC_INLINE vec vec_read_fields(const uint8_t *window, uint32_t offset, vec widths, uint32_t *total)
{
    int32_t lanes[LANES];
    uint32_t position = offset;
    vec_store(lanes, widths);
    for (int i = 0; i < LANES; i++) {
        uint32_t width = (uint32_t)lanes[i];
        lanes[i] =
            (int32_t)(load_le64(window + position / 8) >> position % 8 & ((1U << width) - 1));
        position += width;
    }
    *total = position - offset;
    return vec_load(lanes);
}

#endif
