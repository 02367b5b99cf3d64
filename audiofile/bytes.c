#include "audiofile/bytes.h"

#include <stdlib.h>

bool parse_decimal(const uint8_t *digits, size_t size, uint64_t *value)
{
    uint64_t number = 0;
    for (size_t i = 0; i < size; i++) {
        unsigned digit = digits[i] - (unsigned)'0';
        if (digit > 9 || number > (UINT64_MAX - digit) / 10) {
            return false;
        }
        number = 10 * number + digit;
    }
    *value = size > 0 ? number : *value;
    return size > 0;
}

bool buffer_reserve(buffer *bytes, size_t room)
{
    if (bytes->failed || room > SIZE_MAX / 2 - bytes->size) {
        bytes->failed = true;
        return false;
    }
    if (bytes->data && room <= bytes->capacity - bytes->size) {
        return true;
    }
    size_t capacity = bytes->size + room + bytes->size / 4 + 64;
    uint8_t *data = realloc(bytes->data, capacity);
    if (!data) {
        bytes->failed = true;
        return false;
    }
    bytes->data = data;
    bytes->capacity = capacity;
    return true;
}

void buffer_append(buffer *bytes, const void *data, size_t size)
{
    if (size > 0 && buffer_reserve(bytes, size)) {
        memcpy(bytes->data + bytes->size, data, size);
        bytes->size += size;
    }
}

void buffer_append_text(buffer *bytes, const char *text)
{
    buffer_append(bytes, text, strlen(text));
}

void buffer_append_zeros(buffer *bytes, size_t count)
{
    if (buffer_reserve(bytes, count)) {
        memset(bytes->data + bytes->size, 0, count);
        bytes->size += count;
    }
}

void buffer_append_le(buffer *bytes, uint64_t value, size_t size)
{
    buffer_append_zeros(bytes, size);
    buffer_patch(bytes, bytes->size - size, value, size, false);
}

void buffer_append_be(buffer *bytes, uint64_t value, size_t size)
{
    buffer_append_zeros(bytes, size);
    buffer_patch(bytes, bytes->size - size, value, size, true);
}

void buffer_append_be_double(buffer *bytes, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    buffer_append_be(bytes, bits, sizeof bits);
}

void buffer_move(buffer *bytes, buffer *other)
{
    bytes->failed |= other->failed;
    buffer_append(bytes, other->data, other->size);
    buffer_free(other);
}

void buffer_patch(buffer *bytes, size_t offset, uint64_t value, size_t size, bool big_endian)
{
    if (!bytes->failed) {
        store_number(bytes->data + offset, value, size, big_endian);
    }
}

char *buffer_text(buffer *bytes)
{
    if (!buffer_reserve(bytes, 1)) {
        return NULL;
    }
    bytes->data[bytes->size] = 0;
    return (char *)bytes->data;
}

void buffer_free(buffer *bytes)
{
    free(bytes->data);
    *bytes = (buffer){0};
}
