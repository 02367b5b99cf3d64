/* Bit streams that fill each byte from its lowest bit, with fields stored lowest bit first. */
#ifndef RFA_BITS_H
#define RFA_BITS_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* The most bits that one call moves. */
#define BITS_MAX_FIELD 56

/* Readable bytes behind the pointer from bits_window. */
#define BITS_WINDOW 72

/* A writer's buffer has this many bytes beyond its capacity. */
#define BITS_SLACK 256

#define RARELY(condition) __builtin_expect((condition) != 0, 0)

/* The place of the highest set bit, counted from 1; 0 for 0. */
static inline int bit_length(uint64_t value)
{
    return value ? 64 - __builtin_clzll(value) : 0;
}

/* value > 0 */
static inline int trailing_zeros(uint64_t value)
{
    return __builtin_ctzll(value);
}

static inline uint64_t low_bits(uint64_t value, int count)
{
    return value & ~(UINT64_MAX << (count & 63));
}

static inline uint64_t load_le64(const uint8_t *p)
{
    return (uint64_t)p[0] | (uint64_t)p[1] << 8 | (uint64_t)p[2] << 16 | (uint64_t)p[3] << 24 |
           (uint64_t)p[4] << 32 | (uint64_t)p[5] << 40 | (uint64_t)p[6] << 48 |
           (uint64_t)p[7] << 56;
}

static inline void store_le64(uint8_t *p, uint64_t value)
{
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    memcpy(p, &value, sizeof value);
#else
    for (int i = 0; i < 8; i++) {
        p[i] = (uint8_t)(value >> 8 * i);
    }
#endif
}

/* 0, -1, 1, -2 ... become 0, 1, 2, 3 ... */
static inline uint32_t zigzag(int32_t value)
{
    return (uint32_t)value << 1 ^ (value < 0 ? UINT32_MAX : 0);
}

static inline int32_t unzigzag(uint32_t value)
{
    return (int32_t)(value >> 1 ^ (0 - (value & 1)));
}

/* Once it passes its capacity a writer stays full, and what it holds is of no use. */
typedef struct bit_writer {
    uint8_t *data;
    size_t capacity;
    size_t size;      /* whole bytes written */
    uint64_t pending; /* the bits of the byte in progress */
    int pending_count;
} bit_writer;

static inline bit_writer bits_writer(uint8_t *data, size_t capacity)
{
    return (bit_writer){.data = data, .capacity = capacity};
}

/* For hot loops, which call bits_bound before they have written BITS_SLACK - 16 bytes. */
static inline void bits_put_unbounded(bit_writer *writer, uint64_t value, int count)
{
    writer->pending |= value << writer->pending_count;
    writer->pending_count += count;
    store_le64(writer->data + writer->size, writer->pending);
    writer->size += (size_t)(writer->pending_count >> 3);
    writer->pending >>= writer->pending_count & 56;
    writer->pending_count &= 7;
}

static inline int bits_full(const bit_writer *writer)
{
    return writer->size > writer->capacity;
}

static inline void bits_bound(bit_writer *writer)
{
    if (bits_full(writer)) {
        writer->size = writer->capacity + 1;
    }
}

/* value < 2^count */
static inline void bits_put(bit_writer *writer, uint64_t value, int count)
{
    bits_put_unbounded(writer, value, count);
    bits_bound(writer);
}

/* Pads with zeros to a byte boundary, and returns the size. */
static inline size_t bits_align(bit_writer *writer)
{
    bits_put(writer, 0, -writer->pending_count & 7);
    return writer->size;
}

/* Past its end a reader gives zeros, and bits_overrun says so. */
typedef struct bit_reader {
    const uint8_t *data;
    size_t size;
    uint64_t position; /* in bits */
} bit_reader;

static inline bit_reader bits_reader(const uint8_t *data, size_t size)
{
    return (bit_reader){.data = data, .size = size};
}

static inline int bits_overrun(const bit_reader *reader)
{
    return reader->position > (uint64_t)reader->size * 8;
}

/* Makes the reader overrun for good, to report a bad field. */
static inline void bits_fail(bit_reader *reader)
{
    reader->position = (uint64_t)reader->size * 8 + 1;
}

/* Whether reading ended in the last byte. */
static inline int bits_finished(const bit_reader *reader)
{
    return (reader->position + 7) / 8 == reader->size;
}

void rfa_bits_copy_end(const uint8_t *data, size_t size, uint64_t from, uint8_t spare[BITS_WINDOW]);

/* The bytes from the current one on; near the end, a copy in spare that is padded with zeros. */
static inline const uint8_t *bits_window(const bit_reader *reader, uint8_t spare[BITS_WINDOW])
{
    if (!RARELY(reader->position / 8 + BITS_WINDOW > reader->size)) {
        return reader->data + reader->position / 8;
    }
    rfa_bits_copy_end(reader->data, reader->size, reader->position / 8, spare);
    return spare;
}

static inline uint64_t bits_get(bit_reader *reader, int count)
{
    uint8_t spare[BITS_WINDOW];
    uint64_t bits = load_le64(bits_window(reader, spare)) >> reader->position % 8;
    reader->position += (uint64_t)count;
    return low_bits(bits, count);
}

/* A two's complement field of 1 to 32 bits. */
static inline int32_t bits_get_signed(bit_reader *reader, int count)
{
    int64_t sign = (int64_t)1 << (count - 1);
    return (int32_t)(((int64_t)bits_get(reader, count) ^ sign) - sign);
}

/* Exp-Golomb: n zeros, a one, and the low n bits of value + 1, whose highest bit is bit n. */
void rfa_bits_put_number(bit_writer *writer, uint32_t value);
uint32_t rfa_bits_get_number(bit_reader *reader);

/* A string: its size as a number, zeros up to a byte boundary, and its bytes. Reading gives a
 * reader of those bytes, which is empty if they are not all there. */
void rfa_bits_put_string(bit_writer *writer, const uint8_t *data, size_t size);
bit_reader rfa_bits_get_string(bit_reader *reader);

#endif
