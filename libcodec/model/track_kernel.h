/* Rows, and the tracks that carry a running sum for each bin from block to block. */
#ifndef RFA_TRACK_KERNEL_H
#define RFA_TRACK_KERNEL_H

#include "model/model.h"

KERNEL_INLINE vec row_at(const int32_t *rows, ptrdiff_t row)
{
    return vec_load(rows + row * LANES);
}

/* About 2^30 / spread. */
KERNEL_INLINE vec bin_weight(vec spread)
{
    vec log = vec_log2(spread);
    vec mantissa = vec_sub(vec_set(2 << LOG_BITS), vec_and(log, vec_set((1 << LOG_BITS) - 1)));
    return vec_shr_each(vec_shl(mantissa, 29 - LOG_BITS), vec_shr(log, LOG_BITS));
}

/* Fits a track to a new block size by repeating or averaging rows. Its margins then repeat its
 * first and last row. */
KERNEL_INLINE void fit_track(int32_t *track, ptrdiff_t old_rows, ptrdiff_t rows)
{
    if (rows > old_rows) {
        int ratio = size_log((uint32_t)rows) - size_log((uint32_t)old_rows);
        for (ptrdiff_t row = rows - 1; row > 0; row--) {
            vec_store(track + row * LANES, row_at(track, row >> ratio));
        }
    }
    for (; old_rows > rows; old_rows /= 2) {
        for (ptrdiff_t row = 0; row < old_rows / 2; row++) {
            vec_store(track + row * LANES,
                      vec_sar(vec_add(row_at(track, 2 * row), row_at(track, 2 * row + 1)), 1));
        }
    }
    vec first = row_at(track, 0);
    vec last = row_at(track, rows - 1);
    for (ptrdiff_t i = 0; i < TRACK_MARGIN; i++) {
        vec_store(track - (i + 1) * LANES, first);
        vec_store(track + (rows + i) * LANES, last);
    }
}

#endif
