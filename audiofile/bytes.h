/* Numbers in either byte order, and a buffer that grows. */
#ifndef AUDIOFILE_BYTES_H
#define AUDIOFILE_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define LENGTH(array) (sizeof(array) / sizeof *(array))
#define KIB ((size_t)1 << 10)
#define MIB ((size_t)1 << 20)

static inline uint64_t smaller(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static inline uint64_t load_number(const uint8_t *bytes, size_t size, bool big_endian)
{
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++) {
        value = value << 8 | bytes[big_endian ? i : size - 1 - i];
    }
    return value;
}

static inline void store_number(uint8_t *bytes, uint64_t value, size_t size, bool big_endian)
{
    for (size_t i = 0; i < size; i++, value >>= 8) {
        bytes[big_endian ? size - 1 - i : i] = (uint8_t)value;
    }
}

/* Up to four bytes. */
static inline uint32_t load_be(const uint8_t *bytes, size_t size)
{
    return (uint32_t)load_number(bytes, size, true);
}

static inline float load_float(const uint8_t *bytes, bool big_endian)
{
    uint32_t bits = (uint32_t)load_number(bytes, 4, big_endian);
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static inline uint32_t float_bits(float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline double load_be_double(const uint8_t *bytes)
{
    uint64_t bits = load_number(bytes, 8, true);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* False, and value is left alone, unless the bytes are digits whose number fits. */
bool parse_decimal(const uint8_t *digits, size_t size, uint64_t *value);

static inline bool is_all_zeros(const uint8_t *bytes, size_t size)
{
    return size == 0 || (bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0);
}

static inline bool starts_with(const uint8_t *bytes, size_t size, const char *text)
{
    return size >= strlen(text) && (!*text || memcmp(bytes, text, strlen(text)) == 0);
}

/* Starts as all zeros. Once memory runs out, failed stays set and nothing more is added, so
 * that a run of appends needs one check. */
typedef struct buffer {
    uint8_t *data;
    size_t size, capacity;
    bool failed;
} buffer;

/* A buffer as an array. */
#define ITEMS(bytes, type) ((type *)(void *)(bytes)->data)
#define ITEM_COUNT(bytes, type) ((bytes)->size / sizeof(type))

/* Makes room for this many bytes after size. */
bool buffer_reserve(buffer *bytes, size_t room);
void buffer_append(buffer *bytes, const void *data, size_t size);
void buffer_append_text(buffer *bytes, const char *text);
void buffer_append_zeros(buffer *bytes, size_t count);
void buffer_append_le(buffer *bytes, uint64_t value, size_t size);
void buffer_append_be(buffer *bytes, uint64_t value, size_t size);
void buffer_append_be_double(buffer *bytes, double value);

/* Appends another buffer, or takes over its failure, and frees it. */
void buffer_move(buffer *bytes, buffer *other);

/* Overwrites a number that was appended earlier. */
void buffer_patch(buffer *bytes, size_t offset, uint64_t value, size_t size, bool big_endian);

/* The contents as a C string, or NULL if memory ran out. */
char *buffer_text(buffer *bytes);
void buffer_free(buffer *bytes);

#endif
