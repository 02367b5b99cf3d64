#include "bitstream/bits.h"

void rfa_bits_copy_end(const uint8_t *data, size_t size, uint64_t from, uint8_t spare[BITS_WINDOW])
{
    memset(spare, 0, BITS_WINDOW);
    if (from < size) {
        memcpy(spare, data + from, size - (size_t)from);
    }
}

void rfa_bits_put_number(bit_writer *writer, uint32_t value)
{
    uint64_t code = (uint64_t)value + 1;
    int zeros = bit_length(code >> 1);
    bits_put(writer, (uint64_t)1 << zeros, zeros + 1);
    bits_put(writer, low_bits(code, zeros), zeros);
}

uint32_t rfa_bits_get_number(bit_reader *reader)
{
    bit_reader ahead = *reader;
    const uint64_t bits = bits_get(&ahead, BITS_MAX_FIELD);
    const int zeros = trailing_zeros(bits | (uint64_t)1 << 33);
    if (2 * zeros < BITS_MAX_FIELD) {
        reader->position += 2 * (uint64_t)zeros + 1;
        return (uint32_t)(((uint64_t)1 << zeros) + low_bits(bits >> (zeros + 1), zeros) - 1);
    }
    reader->position += (uint64_t)zeros + 1;
    uint64_t value = ((uint64_t)1 << zeros) + bits_get(reader, zeros) - 1;
    if (value > UINT32_MAX) {
        bits_fail(reader);
        return 0;
    }
    return (uint32_t)value;
}

void rfa_bits_put_string(bit_writer *writer, const uint8_t *data, size_t size)
{
    rfa_bits_put_number(writer, (uint32_t)size);
    if (bits_align(writer) + size <= writer->capacity) {
        memcpy(writer->data + writer->size, data, size);
    }
    writer->size += size;
    bits_bound(writer);
}

bit_reader rfa_bits_get_string(bit_reader *reader)
{
    uint32_t size = rfa_bits_get_number(reader);
    uint64_t start = (reader->position + 7) / 8;
    reader->position = (start + size) * 8;
    if (bits_overrun(reader)) {
        bits_fail(reader);
        return bits_reader(reader->data, 0);
    }
    return bits_reader(reader->data + start, size);
}
