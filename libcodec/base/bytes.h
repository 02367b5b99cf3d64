/* Little-endian fields at any alignment. */
#ifndef RFA_BYTES_H
#define RFA_BYTES_H

#include <stddef.h>
#include <stdint.h>

static inline uint64_t rfa_get_field(const uint8_t *bytes, size_t size)
{
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++) {
        value |= (uint64_t)bytes[i] << 8 * i;
    }
    return value;
}

static inline uint32_t rfa_get_field32(const uint8_t *bytes)
{
    return (uint32_t)rfa_get_field(bytes, 4);
}

static inline void rfa_put_field(uint8_t *bytes, size_t size, uint64_t value)
{
    for (size_t i = 0; i < size; i++) {
        bytes[i] = (uint8_t)(value >> 8 * i);
    }
}

/* The smaller of a size in memory and a length in a stream. */
static inline size_t rfa_at_most(size_t size, uint64_t length)
{
    return length < size ? (size_t)length : size;
}

#endif
