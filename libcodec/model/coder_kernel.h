/* A row of sixteen values to and from the two streams, by Rice or by rANS. */
#ifndef RFA_CODER_KERNEL_H
#define RFA_CODER_KERNEL_H

#include "model/scale_kernel.h"

KERNEL_INLINE vec vec_zigzag(vec x)
{
    return vec_xor(vec_add(x, x), vec_sar(x, 31));
}

KERNEL_INLINE vec vec_unzigzag(vec x)
{
    return vec_xor(vec_shr(x, 1), vec_sar(vec_shl(x, 31), 31));
}

KERNEL_INLINE vec vec_low_bits(vec x, vec counts)
{
    return vec_and(x, vec_xor(vec_shl_each(vec_set(-1), counts), vec_set(-1)));
}

KERNEL_INLINE void write_fields(bit_writer *writer, vec values, vec widths, int together)
{
    int32_t lanes[2][LANES];
    vec_store(lanes[0], values);
    vec_store(lanes[1], widths);
    put_fields(writer, lanes[0], lanes[1], together);
}

KERNEL_INLINE vec read_fields(bit_reader *reader, vec widths)
{
    uint8_t spare[BITS_WINDOW];
    uint32_t total;
    vec fields = vec_read_fields(bits_window(reader, spare), reader->position % 8, widths, &total);
    reader->position += total;
    return fields;
}

/* Writes the low bits and any escapes, and returns the symbols that are left to code. The copies
 * here and below let the streams stay in registers. */
KERNEL_INLINE vec write_raw(bit_writer *raw, vec value, vec shift, vec quotients, int32_t escape)
{
    vec symbols = vec_min_unsigned(quotients, vec_set(escape));
    write_fields(raw, vec_low_bits(value, shift), shift, 2);
    if (vec_any_above(symbols, escape - 1)) {
        int32_t lanes[LANES];
        bit_writer copy = *raw;
        vec_store(lanes, quotients);
        rfa_put_escapes(&copy, lanes, (uint32_t)escape);
        *raw = copy;
    }
    return symbols;
}

KERNEL_INLINE vec read_escapes(bit_reader *raw, vec symbols, int32_t escape)
{
    if (!vec_any_above(symbols, escape - 1)) {
        return symbols;
    }
    int32_t lanes[LANES];
    bit_reader copy = *raw;
    vec_store(lanes, symbols);
    rfa_get_escapes(&copy, lanes, (uint32_t)escape);
    raw->position = copy.position;
    return vec_load(lanes);
}

/* The middle of the magnitudes that share a quotient. The context learns this in place of the exact
 * one, so that a decoder's next row need not wait for this row's low bits. */
KERNEL_INLINE vec rough_magnitude(vec zeros, vec parameter)
{
    vec middle = vec_shl_each(vec_add(vec_add(zeros, zeros), vec_set(1)), parameter);
    return vec_min_unsigned(middle, vec_set(MAX_MAGNITUDE));
}

/* Both directions return the rough magnitudes. */
KERNEL_INLINE vec write_rice(stream_writer *streams, const int32_t *row, vec parameter)
{
    vec folded = vec_zigzag(vec_load(row));
    vec zeros =
        write_raw(&streams->raw, folded, parameter, vec_shr_each(folded, parameter), RICE_ESCAPE);
    write_fields(&streams->symbols, vec_shl_each(vec_set(1), zeros), vec_add(zeros, vec_set(1)), 4);
    return rough_magnitude(zeros, parameter);
}

KERNEL_INLINE vec read_rice(bit_reader *raw, unary_reader *unary, int32_t *row, vec parameter)
{
    if (unary->end - unary->next < LANES) {
        rfa_unary_refill(unary);
    }
    vec zeros = vec_load_bytes(unary->quotients + unary->next);
    unary->next += LANES;
    vec low = read_fields(raw, parameter);
    vec quotients = read_escapes(raw, zeros, RICE_ESCAPE);
    vec_store(row, vec_unzigzag(vec_or(vec_shl_each(quotients, parameter), low)));
    return rough_magnitude(zeros, parameter);
}

/* Added before the low bits come off, so that the symbols are centred on zero. */
KERNEL_INLINE vec half_step(vec shift)
{
    return vec_shr(vec_shl_each(vec_set(1), shift), 1);
}

KERNEL_INLINE void write_rans(stream_writer *streams, const rans_tables *tables, vec value,
                              distribution d)
{
    int32_t table[LANES];
    int32_t symbols[LANES];
    value = vec_add(value, half_step(d.shift));
    vec_store(symbols, write_raw(&streams->raw, value, d.shift,
                                 vec_zigzag(vec_sar_each(value, d.shift)), RANS_ESCAPE));
    vec_store(table, d.table);
    for (int lane = 0; lane < LANES; lane++) {
        streams->ranges[streams->range_count++] = tables->ranges[table[lane]][symbols[lane]];
    }
}

KERNEL_INLINE vec read_rans(bit_reader *raw, stream_reader *streams, const rans_tables *tables,
                            distribution d)
{
    int32_t table[LANES];
    int32_t slots[LANES];
    int32_t symbols[LANES];
    int32_t ranges[LANES];
    vec state = vec_load(streams->states);
    vec slot = vec_and(state, vec_set((1 << RANS_SLOT_BITS) - 1));
    vec_store(table, d.table);
    vec_store(slots, slot);
    for (int lane = 0; lane < LANES; lane++) {
        symbols[lane] = vec_rank(tables->starts[table[lane]], slots[lane]) - 1;
        ranges[lane] = tables->ranges[table[lane]][symbols[lane]];
    }
    vec low = read_fields(raw, d.shift);
    vec range = vec_load(ranges);
    state = vec_add(vec_mul(vec_shr(range, 16), vec_shr(state, RANS_SLOT_BITS)),
                    vec_sub(slot, vec_and(range, vec_set(0xFFFF))));
    vec missing = vec_sub(vec_set(RANS_STATE_BITS), vec_shr(vec_log2(state), LOG_BITS));
    vec_store(streams->states,
              vec_or(vec_shl_each(state, missing), read_fields(&streams->symbols, missing)));
    vec quotients = vec_unzigzag(read_escapes(raw, vec_load(symbols), RANS_ESCAPE));
    return vec_sub(vec_or(vec_shl_each(quotients, d.shift), low), half_step(d.shift));
}

/* Undoes read_rans for one row, and leaves the bits that it would read, with their count above
 * them, in place of the ranges. The quotient has nine bits, so the division is done by subtracting.
 */
KERNEL_INLINE vec push_ranges(vec state, int32_t *ranges)
{
    const int spare_bits = RANS_STATE_BITS - RANS_SLOT_BITS;
    vec range = vec_load(ranges);
    vec frequency = vec_shr(range, 16);
    vec divisor = vec_shl(frequency, spare_bits);
    vec count = vec_sub(vec_set(RANS_SLOT_BITS), vec_shr(vec_log2(frequency), LOG_BITS));
    count = vec_add(count, vec_sar(vec_sub(vec_shr_each(state, count), divisor), 31));
    vec_store(ranges, vec_or(vec_low_bits(state, count), vec_shl(count, 16)));
    vec rest = vec_sub(vec_shr_each(state, count), divisor);
    vec quotient = vec_set(1);
    UNROLLED for (int bit = 1; bit <= spare_bits; bit++)
    {
        vec less = vec_sub(rest, vec_shr(divisor, bit));
        quotient = vec_add(vec_add(quotient, quotient), vec_add(vec_sar(less, 31), vec_set(1)));
        rest = vec_min_unsigned(rest, less);
    }
    return vec_add(vec_shl(quotient, RANS_SLOT_BITS),
                   vec_add(rest, vec_and(range, vec_set(0xFFFF))));
}

KERNEL_INLINE void finish_rans(stream_writer *streams)
{
    bit_writer symbols = streams->symbols;
    vec lowest = vec_set(1 << RANS_STATE_BITS);
    vec state = lowest;
    for (size_t end = streams->range_count; end > 0; end -= LANES) {
        state = push_ranges(state, streams->ranges + end - LANES);
    }
    write_fields(&symbols, vec_sub(state, lowest), vec_set(RANS_STATE_BITS), 2);
    for (size_t at = 0; at < streams->range_count; at += LANES) {
        vec fields = vec_load(streams->ranges + at);
        write_fields(&symbols, vec_and(fields, vec_set(0xFFFF)), vec_shr(fields, 16), 2);
    }
    streams->symbols = symbols;
}

#endif
