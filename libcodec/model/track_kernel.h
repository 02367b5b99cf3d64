/* Rows, and the tracks that carry a running sum for each bin from block to block. */
#ifndef RFA_TRACK_KERNEL_H
#define RFA_TRACK_KERNEL_H

#include "model/model.h"

KERNEL_INLINE vec row_at(const int32_t *rows, ptrdiff_t row)
{
    return vec_load(rows + row * LANES);
}

KERNEL_INLINE part part_at(const int32_t *rows, ptrdiff_t row, int i)
{
    return part_load(rows + row * LANES + i * PART_LANES);
}

KERNEL_INLINE void put_part(int32_t *rows, ptrdiff_t row, int i, part x)
{
    part_store(rows + row * LANES + i * PART_LANES, x);
}

/* About 2^30 / spread. */
KERNEL_INLINE part part_bin_weight(part spread)
{
    part log = part_log2(spread);
    part mantissa = part_sub(part_set(2 << LOG_BITS), part_and(log, part_set((1 << LOG_BITS) - 1)));
    return part_shr_each(part_shl(mantissa, 29 - LOG_BITS), part_shr(log, LOG_BITS));
}

WIDEN(vec, bin_weight, (vec spread), part_bin_weight(spread.p[i]))

/* Repeats rows, or averages them. */
KERNEL_APART void resize_track(int32_t *track, ptrdiff_t old_rows, ptrdiff_t rows)
{
    if (rows > old_rows) {
        int ratio = size_log((uint32_t)rows) - size_log((uint32_t)old_rows);
        for (ptrdiff_t row = rows - 1; row > 0; row--) {
            vec_store(track + row * LANES, row_at(track, row >> ratio));
        }
    }
    for (; old_rows > rows; old_rows /= 2) {
        for (ptrdiff_t row = 0; row < old_rows / 2; row++) {
            EACH_PART (i) {
                part both = part_add(part_at(track, 2 * row, i), part_at(track, 2 * row + 1, i));
                put_part(track, row, i, part_sar(both, 1));
            }
        }
    }
}

/* Fits a track to a new block size. Its margins then repeat its first and last row. */
MAY_INLINE void fit_track(int32_t *track, ptrdiff_t old_rows, ptrdiff_t rows)
{
    if (rows != old_rows) {
        resize_track(track, old_rows, rows);
    }
    vec first = row_at(track, 0);
    vec last = row_at(track, rows - 1);
    for (ptrdiff_t i = 0; i < TRACK_MARGIN; i++) {
        vec_store(track - (i + 1) * LANES, first);
        vec_store(track + (rows + i) * LANES, last);
    }
}

#endif
