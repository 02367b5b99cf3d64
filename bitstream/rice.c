#include "bitstream/rice.h"

/* Longer runs are all invalid, and counting stops here so that they fit a byte. */
#define LONG_RUN 128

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

void rfa_unary_refill(unary_reader *reader)
{
    const unary_table *table = reader->table;
    const uint8_t *from = reader->bytes.data + reader->bytes.position / 8;
    const uint8_t *end = reader->bytes.data + reader->bytes.size;
    size_t count = reader->end - reader->next;
    uint32_t zeros = reader->zeros;
    memmove(reader->quotients, reader->quotients + reader->next, count);
    /* A byte holds at most eight quotients, so a stretch needs no check of the room left. */
    for (size_t stretch; (stretch = (UNARY_BATCH - count) / 8) >= CODE_ROW && from < end;) {
        const uint8_t *stop = (size_t)(end - from) < stretch ? end : from + stretch;
#pragma GCC unroll 4
        for (; from < stop; from++) {
            const uint8_t byte = *from;
            store_le64(reader->quotients + count, table->runs[byte] + zeros);
            count += table->ones[byte];
            zeros = RARELY(!byte) ? (zeros & LONG_RUN ? zeros : zeros + 8) : table->left_over[byte];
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
