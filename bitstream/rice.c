#include "bitstream/rice.h"

/* Longer runs are all invalid, and counting stops here so that they fit a byte. */
#define LONG_RUN 128

#define EACH_BYTE UINT64_C(0x0101010101010101)

/* The most that a word of the stream can hold. */
#define WORD_QUOTIENTS 64

void rfa_unary_table_init(unary_table *table)
{
    for (int byte = 0; byte < 256; byte++) {
        uint64_t runs = 0;
        int ones = 0;
        int zeros = 0;
        for (int bit = 0; bit < 8; bit++) {
            if (byte >> bit & 1) {
                runs |= (uint64_t)zeros << 8 * ones++;
                zeros = 0;
            } else {
                zeros++;
            }
        }
        table->runs[byte] = runs;
        table->ones[byte] = (uint8_t)ones;
        table->left_over[byte] = (uint8_t)zeros;
    }
}

void rfa_unary_start(unary_reader *reader, const unary_table *table, bit_reader bytes)
{
    reader->table = table;
    reader->bytes = bytes;
    reader->zeros = 0;
    reader->next = reader->end = 0;
}

/* Byte i of the result counts the ones in bytes 0 to i. */
static uint64_t running_ones(uint64_t word)
{
    word -= word >> 1 & 0x55 * EACH_BYTE;
    word = (word & 0x33 * EACH_BYTE) + (word >> 2 & 0x33 * EACH_BYTE);
    return ((word + (word >> 4)) & 0x0F * EACH_BYTE) * EACH_BYTE;
}

static int has_zero_byte(uint64_t word)
{
    return ((word - EACH_BYTE) & ~word & 0x80 * EACH_BYTE) != 0;
}

/* Eight bytes at a time, while there is room and each has a one. The places to store at come from
 * arithmetic on a word loaded early: a CPU that may not pass a load over a store of unknown
 * address, as in many virtual machines, would otherwise wait at every byte. */
static const uint8_t *unpack_words(const unary_table *table, const uint8_t *from,
                                   const uint8_t *end, uint8_t *quotients, size_t *count,
                                   uint32_t *zeros)
{
    uint8_t *to = quotients + *count;
    uint64_t carried = *zeros;
    uint64_t next = end - from >= 16 ? load_le64(from) : 0;
    for (;
         end - from >= 16 && to < quotients + UNARY_BATCH - WORD_QUOTIENTS && !has_zero_byte(next);
         from += 8) {
        const uint64_t places = running_ones(next);
        next = load_le64(from + 8);
#pragma GCC unroll 8
        for (int i = 0; i < 8; i++) {
            const uint8_t byte = from[i];
            store_le64(to + (uint8_t)(places << 8 >> 8 * i), table->runs[byte] + carried);
            carried = table->left_over[byte];
        }
        to += places >> 56;
    }
    *count = (size_t)(to - quotients);
    *zeros = (uint32_t)carried;
    return from;
}

void rfa_unary_refill(unary_reader *reader)
{
    const unary_table *table = reader->table;
    const uint8_t *from = reader->bytes.data + reader->bytes.position / 8;
    const uint8_t *end = reader->bytes.data + reader->bytes.size;
    size_t count = reader->end - reader->next;
    uint32_t zeros = reader->zeros;
    memmove(reader->quotients, reader->quotients + reader->next, count);
    while (from < end && count < UNARY_BATCH - WORD_QUOTIENTS) {
        from = unpack_words(table, from, end, reader->quotients, &count, &zeros);
        /* A byte of zeros is ahead, or the end of the stream or of the room. */
        if (from < end) {
            uint8_t byte = *from++;
            store_le64(reader->quotients + count, table->runs[byte] + zeros);
            count += table->ones[byte];
            zeros = byte ? table->left_over[byte] : (zeros & LONG_RUN ? zeros : zeros + 8);
        }
    }
    for (; count < CODE_ROW; count++) {
        reader->quotients[count] = LONG_RUN;
    }
    reader->bytes.position = (uint64_t)(from - reader->bytes.data) * 8;
    reader->zeros = zeros;
    reader->next = 0;
    reader->end = count;
}

int rfa_unary_finished(const unary_reader *reader)
{
    return reader->next == reader->end && reader->zeros < 8 && bits_finished(&reader->bytes);
}

void rfa_put_escapes(bit_writer *writer, const int32_t quotients[CODE_ROW], uint32_t escape)
{
    for (int i = 0; i < CODE_ROW; i++) {
        if ((uint32_t)quotients[i] >= escape) {
            rfa_bits_put_number(writer, (uint32_t)quotients[i] - escape);
        }
    }
}

void rfa_get_escapes(bit_reader *reader, int32_t quotients[CODE_ROW], uint32_t escape)
{
    for (int i = 0; i < CODE_ROW; i++) {
        if ((uint32_t)quotients[i] == escape) {
            quotients[i] = (int32_t)(escape + rfa_bits_get_number(reader));
        } else if ((uint32_t)quotients[i] > escape) {
            bits_fail(reader);
        }
    }
}
