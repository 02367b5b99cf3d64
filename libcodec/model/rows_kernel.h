/* Between the bands of a block and its rows: a transposition. */
#ifndef RFA_ROWS_KERNEL_H
#define RFA_ROWS_KERNEL_H

#include "model/track_kernel.h"

static void to_rows(const int32_t *bands, size_t rows, int32_t *to)
{
    for (size_t first = 0; first < rows; first += PART_LANES) {
        EACH_PART (i) {
            part tile[PART_LANES];
            part_load_columns(tile, bands + i * PART_LANES * rows + first, rows);
            UNROLLED for (size_t row = 0; row < PART_LANES; row++)
            {
                if (first + row < rows) {
                    part_store(to + (first + row) * LANES + i * PART_LANES, tile[row]);
                }
            }
        }
    }
}

KERNEL_INLINE void rows_to_bands(const int32_t *from, size_t rows, int32_t *bands)
{
    EACH_PART (i) {
        part tile[PART_LANES];
        part_load_columns(tile, from + i * PART_LANES, LANES);
        UNROLLED for (size_t lane = 0; lane < PART_LANES; lane++)
        {
            part_store(bands + (i * PART_LANES + lane) * rows, tile[lane]);
        }
    }
}

/* A last tile that is not full spills into the next band, so it goes first. */
static void to_bands(const int32_t *from, size_t rows, int32_t *bands)
{
    size_t whole = rows / PART_LANES * PART_LANES;
    if (whole < rows) {
        int32_t padded[PART_LANES * LANES];
        for (size_t row = 0; row < PART_LANES; row++) {
            vec_store(padded + row * LANES,
                      row_at(from, (ptrdiff_t)min_size(whole + row, rows - 1)));
        }
        rows_to_bands(padded, rows, bands + whole);
    }
    for (size_t first = 0; first < whole; first += PART_LANES) {
        rows_to_bands(from + first * LANES, rows, bands + first);
    }
}

#endif
