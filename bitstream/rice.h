/* Rice codewords in two streams: the unary quotients in one and the low bits in the other. The
 * quotients can then be read in bulk before their parameters are known.
 *
 * A quotient q is q zeros and a one. From RICE_ESCAPE on it is written as RICE_ESCAPE, and the
 * rest goes among the low bits as a number. */
#ifndef RFA_RICE_H
#define RFA_RICE_H

#include "bitstream/bits.h"

#define RICE_ESCAPE 13
#define RICE_MAX_PARAMETER 26

/* Values are coded in rows of this many. */
#define CODE_ROW 16

#define UNARY_BATCH 2048

/* For each byte: the runs of zeros that its ones end, a byte each; how many; the zeros left over.
 */
typedef struct unary_table {
    uint64_t runs[256];
    uint8_t ones[256];
    uint8_t left_over[256];
} unary_table;

typedef struct unary_reader {
    const unary_table *table;
    bit_reader bytes;
    uint32_t zeros; /* since the last one */
    size_t next, end;
    uint8_t quotients[UNARY_BATCH + 8];
} unary_reader;

void rfa_unary_table_init(unary_table *table);
void rfa_unary_start(unary_reader *reader, const unary_table *table, bit_reader bytes);

/* Moves the quotients from `next` on to the front and adds more, for at least a row. Those that the
 * stream lacks, and those that are too long, come out above RICE_ESCAPE. */
void rfa_unary_refill(unary_reader *reader);

/* Whether every quotient was used, and the last lay in the last byte. */
int rfa_unary_finished(const unary_reader *reader);

/* Writes a row of fields, `together` at a time; those hold at most BITS_MAX_FIELD bits. */
static inline void put_fields(bit_writer *writer, const int32_t values[CODE_ROW],
                              const int32_t widths[CODE_ROW], int together)
{
#pragma GCC unroll 8
    for (int i = 0; i < CODE_ROW; i += together) {
        uint64_t joined = (uint32_t)values[i];
        int width = widths[i];
#pragma GCC unroll 4
        for (int j = 1; j < together; j++) {
            joined |= (uint64_t)(uint32_t)values[i + j] << width;
            width += widths[i + j];
        }
        bits_put_unbounded(writer, joined, width);
    }
    bits_bound(writer);
}

/* Replaces a row of widths, of up to 28 bits, with the fields that follow bit `offset` (0 to 7) of
 * a bit window. Returns the sum of the widths. */
static inline uint32_t get_fields(const uint8_t *window, uint32_t offset, int32_t row[CODE_ROW])
{
    uint32_t position = offset;
    for (int i = 0; i < CODE_ROW; i += 2) {
        uint64_t bits = load_le64(window + position / 8) >> position % 8;
        int first = row[i];
        int second = row[i + 1];
        row[i] = (int32_t)low_bits(bits, first);
        row[i + 1] = (int32_t)low_bits(bits >> first, second);
        position += (uint32_t)(first + second);
    }
    return position - offset;
}

/* For each of a row's quotients at or above `escape`, the excess. Reading adds it to those that
 * equal `escape`, and fails the reader at any above. */
void rfa_put_escapes(bit_writer *writer, const int32_t quotients[CODE_ROW], uint32_t escape);
void rfa_get_escapes(bit_reader *reader, int32_t quotients[CODE_ROW], uint32_t escape);

#endif
