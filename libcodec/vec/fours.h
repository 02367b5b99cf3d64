/* What the back ends of four lanes share. Each defines three more operations for this: part_last,
 * the last lane; part_pick_bytes, the bytes of a register at given places; and part_drop_bits, the
 * low 25 bits of part_shr_each for counts up to 7. */
#ifndef RFA_VEC_FOURS_H
#define RFA_VEC_FOURS_H

VEC_INLINE void part_load_columns(part out[PART_LANES], const int32_t *rows, size_t stride)
{
    UNROLLED for (int i = 0; i < 4; i++)
    {
        part even = part_zip(part_load(rows), part_load(rows + 2 * stride), i / 2);
        part odd = part_zip(part_load(rows + stride), part_load(rows + 3 * stride), i / 2);
        out[i] = part_zip(even, odd, i % 2);
    }
}

/* A field of up to this many bits lies within four bytes. */
#define WIDEST_PICKED 25

VEC_INLINE vec vec_read_fields(const uint8_t *window, uint32_t offset, vec widths, uint32_t *total)
{
    static const int32_t lowest_bytes[4] = {0, 0x04040404, 0x08080808, 0x0C0C0C0C};
    if (RARELY(vec_any_above(widths, WIDEST_PICKED))) {
        int32_t row[LANES];
        vec_store(row, widths);
        *total = get_fields(window, offset, row);
        return vec_load(row);
    }
    uint32_t position = offset;
    vec fields;
    EACH_PART (i) {
        part ends = part_running_sums(widths.p[i]);
        part starts = part_add(part_sub(ends, widths.p[i]), part_set((int32_t)(position % 8)));
        part places = part_add(part_pick_bytes(part_shr(starts, 3), part_load(lowest_bytes)),
                               part_set(0x03020100));
        part words = part_pick_bytes(part_load_any(window + position / 8), places);
        fields.p[i] =
            part_low_bits(part_drop_bits(words, part_and(starts, part_set(7))), widths.p[i]);
        position += part_last(ends);
    }
    *total = position - offset;
    return fields;
}

#endif
