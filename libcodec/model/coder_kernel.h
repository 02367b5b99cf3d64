/* A row of sixteen values to and from the two streams, by Rice or by rANS. */
#ifndef RFA_CODER_KERNEL_H
#define RFA_CODER_KERNEL_H

#include "model/scale_kernel.h"

KERNEL_INLINE part part_zigzag(part x)
{
    return part_xor(part_add(x, x), part_sar(x, 31));
}

KERNEL_INLINE part part_unzigzag(part x)
{
    return part_xor(part_shr(x, 1), part_sar(part_shl(x, 31), 31));
}

KERNEL_INLINE vec at_most(vec x, int32_t limit)
{
    return vec_min_unsigned(x, vec_set(limit));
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
    vec symbols = at_most(quotients, escape);
    write_fields(raw, vec_low_bits(value, shift), shift, 2);
    if (RARELY(vec_any_above(symbols, escape - 1))) {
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
    if (!RARELY(vec_any_above(symbols, escape - 1))) {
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
KERNEL_INLINE vec rough_magnitudes(vec zeros, vec parameters)
{
    vec odd = vec_add(vec_add(zeros, zeros), vec_set(1));
    return at_most(vec_shl_each(odd, parameters), MAX_MAGNITUDE);
}

WIDEN(vec, rice_quotients, (const int32_t *row, vec parameters),
      part_shr_each(part_zigzag(part_at(row, 0, i)), parameters.p[i]))

WIDEN(vec, vec_zigzag, (vec x), part_zigzag(x.p[i]))
WIDEN(vec, vec_unzigzag, (vec x), part_unzigzag(x.p[i]))

KERNEL_INLINE void write_rice(stream_writer *streams, const int32_t *row, vec parameters,
                              vec quotients)
{
    vec zeros =
        write_raw(&streams->raw, vec_zigzag(vec_load(row)), parameters, quotients, RICE_ESCAPE);
    write_fields(&streams->symbols, vec_shl_each(vec_set(1), zeros), vec_add(zeros, vec_set(1)), 4);
}

KERNEL_INLINE vec next_quotients(unary_reader *unary)
{
    if (RARELY(unary->end - unary->next < LANES)) {
        rfa_unary_refill(unary);
    }
    unary->next += LANES;
    return vec_load_bytes(unary->quotients + unary->next - LANES);
}

KERNEL_INLINE void read_rice(bit_reader *raw, int32_t *row, vec parameters, vec zeros)
{
    vec low = read_fields(raw, parameters);
    vec quotients = read_escapes(raw, zeros, RICE_ESCAPE);
    vec_store(row, vec_unzigzag(vec_or(vec_shl_each(quotients, parameters), low)));
}

/* Added before the low bits come off, so that the symbols are centred on zero. */
KERNEL_INLINE vec half_step(vec shift)
{
    return vec_shr(vec_shl_each(vec_set(1), shift), 1);
}

KERNEL_APART void write_rans(stream_writer *streams, const rans_tables *tables, const int32_t *row,
                             const distribution *d)
{
    int32_t places[LANES];
    bit_writer raw = streams->raw;
    vec value = vec_add(vec_load(row), half_step(d->shift));
    vec symbols =
        write_raw(&raw, value, d->shift, vec_zigzag(vec_sar_each(value, d->shift)), RANS_ESCAPE);
    vec_store(places, vec_add(vec_shl(d->table, RANS_SYMBOL_BITS), symbols));
    int32_t *ranges = streams->ranges + streams->range_count;
    for (int lane = 0; lane < LANES; lane++) {
        ranges[lane] = tables->ranges[places[lane]];
    }
    streams->range_count += LANES;
    streams->raw = raw;
}

KERNEL_APART void read_rans(stream_reader *streams, const rans_tables *tables, int32_t *row,
                            const distribution *d)
{
    int32_t firsts[LANES];
    int32_t symbols[LANES];
    int32_t ranges[LANES];
    const int32_t slot_mask = (1 << RANS_SLOT_BITS) - 1;
    vec_store(firsts, vec_shl(d->table, RANS_SYMBOL_BITS));
    UNROLLED for (int lane = 0; lane < LANES; lane++)
    {
        symbols[lane] =
            vec_rank(tables->starts + firsts[lane], streams->states[lane] & slot_mask) - 1;
        ranges[lane] = tables->ranges[firsts[lane] + symbols[lane]];
    }
    vec low = read_fields(&streams->raw, d->shift);
    vec quotients = vec_unzigzag(read_escapes(&streams->raw, vec_load(symbols), RANS_ESCAPE));
    vec_store(row, vec_sub(vec_or(vec_shl_each(quotients, d->shift), low), half_step(d->shift)));
    vec state = vec_load(streams->states);
    vec range = vec_load(ranges);
    state = vec_add(vec_mul(vec_shr(range, 16), vec_shr(state, RANS_SLOT_BITS)),
                    vec_sub(vec_and(state, vec_set(slot_mask)), vec_and(range, vec_set(0xFFFF))));
    vec missing = vec_sub(vec_set(RANS_STATE_BITS), vec_shr(vec_log2(state), LOG_BITS));
    vec_store(streams->states,
              vec_or(vec_shl_each(state, missing), read_fields(&streams->symbols, missing)));
}

/* Undoes read_rans for part of a row, and leaves the bits that it would read, with their count
 * above them, in place of the ranges. The quotient has nine bits, so the division is done by
 * subtracting.
 */
KERNEL_INLINE part push_ranges(part state, int32_t *ranges)
{
    const int spare_bits = RANS_STATE_BITS - RANS_SLOT_BITS;
    part range = part_load(ranges);
    part frequency = part_shr(range, 16);
    part divisor = part_shl(frequency, spare_bits);
    part count = part_sub(part_set(RANS_SLOT_BITS), part_shr(part_log2(frequency), LOG_BITS));
    count = part_add(count, part_sar(part_sub(part_shr_each(state, count), divisor), 31));
    part_store(ranges, part_or(part_low_bits(state, count), part_shl(count, 16)));
    part rest = part_sub(part_shr_each(state, count), divisor);
    part quotient = part_set(1);
    UNROLLED for (int bit = 1; bit <= spare_bits; bit++)
    {
        part less = part_sub(rest, part_shr(divisor, bit));
        quotient =
            part_add(part_add(quotient, quotient), part_add(part_sar(less, 31), part_set(1)));
        rest = part_min_unsigned(rest, less);
    }
    return part_add(part_shl(quotient, RANS_SLOT_BITS),
                    part_add(rest, part_and(range, part_set(0xFFFF))));
}

KERNEL_APART void finish_rans(stream_writer *streams)
{
    bit_writer symbols = streams->symbols;
    vec lowest = vec_set(1 << RANS_STATE_BITS);
    vec state = lowest;
    for (size_t end = streams->range_count; end > 0; end -= LANES) {
        int32_t *ranges = streams->ranges + end - LANES;
        EACH_PART (i) {
            state.p[i] = push_ranges(state.p[i], ranges + i * PART_LANES);
        }
    }
    write_fields(&symbols, vec_sub(state, lowest), vec_set(RANS_STATE_BITS), 2);
    for (size_t at = 0; at < streams->range_count; at += LANES) {
        vec fields = vec_load(streams->ranges + at);
        write_fields(&symbols, vec_and(fields, vec_set(0xFFFF)), vec_shr(fields, 16), 2);
    }
    streams->symbols = symbols;
}

#endif
