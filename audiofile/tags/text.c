#include "audiofile/tags/text.h"

#define REPLACEMENT 0xFFFDU
#define BYTE_ORDER_MARK 0xFEFFU

static bool is_surrogate(uint32_t code)
{
    return code >= 0xD800 && code < 0xE000;
}

size_t utf8_decode(const uint8_t *bytes, size_t size, uint32_t *code)
{
    static const uint32_t lowest[] = {0, 0, 0x80, 0x800, 0x10000};
    *code = bytes[0];
    if (*code < 0x80) {
        return 1;
    }
    size_t length = *code >= 0xF0 ? 4 : *code >= 0xE0 ? 3 : 2;
    if (*code < 0xC0 || *code >= 0xF8 || length > size) {
        return 0;
    }
    *code &= 0x7FU >> length;
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return 0;
        }
        *code = *code << 6 | (bytes[i] & 0x3FU);
    }
    return *code >= lowest[length] && *code <= 0x10FFFF && !is_surrogate(*code) ? length : 0;
}

bool utf8_is_valid(const uint8_t *bytes, size_t size)
{
    uint32_t code;
    for (size_t i = 0, length; i < size; i += length) {
        length = utf8_decode(bytes + i, size - i, &code);
        if (length == 0) {
            return false;
        }
    }
    return true;
}

static void append_code(buffer *utf8, uint32_t code)
{
    static const uint8_t lead[] = {0, 0, 0xC0, 0xE0, 0xF0};
    size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    uint8_t bytes[4];
    for (size_t i = length - 1; i > 0; i--, code >>= 6) {
        bytes[i] = (uint8_t)(0x80 | (code & 0x3F));
    }
    bytes[0] = (uint8_t)(lead[length] | code);
    buffer_append(utf8, bytes, length);
}

static size_t append_bytes(buffer *utf8, const uint8_t *bytes, size_t size)
{
    /* Windows-1252 puts these where Latin-1 has control codes. */
    static const uint16_t windows[32] = {
        0x20AC, 0x81,   0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x8D,   0x017D, 0x8F,   0x90,   0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x9D,   0x017E, 0x0178};
    size_t length = strnlen((const char *)bytes, size);
    size_t start = starts_with(bytes, length, "\xEF\xBB\xBF") ? 3 : 0;
    if (utf8_is_valid(bytes, length)) {
        buffer_append(utf8, bytes + start, length - start);
    } else {
        for (size_t i = start; i < length; i++) {
            append_code(utf8, (bytes[i] & 0xE0) == 0x80 ? windows[bytes[i] - 0x80] : bytes[i]);
        }
    }
    return length < size ? length + 1 : size;
}

static size_t append_utf16(buffer *utf8, const uint8_t *bytes, size_t size, bool big_endian)
{
    for (size_t i = 0; i + 2 <= size; i += 2) {
        uint32_t code = (uint32_t)load_number(bytes + i, 2, big_endian);
        uint32_t next = i + 4 <= size ? (uint32_t)load_number(bytes + i + 2, 2, big_endian) : 0;
        if (code == 0) {
            return i + 2;
        }
        if ((code & 0xFC00) == 0xD800 && (next & 0xFC00) == 0xDC00) {
            code = 0x10000 + ((code & 0x3FF) << 10 | (next & 0x3FF));
            i += 2;
        }
        if (i > 0 || code != BYTE_ORDER_MARK) {
            append_code(utf8, is_surrogate(code) ? REPLACEMENT : code);
        }
    }
    return size;
}

charset text_charset(const uint8_t *bytes, size_t size, charset fallback)
{
    if (starts_with(bytes, size, "\xFF\xFE")) {
        return CHARSET_UTF16_LE;
    }
    return starts_with(bytes, size, "\xFE\xFF") ? CHARSET_UTF16_BE : fallback;
}

size_t text_append(buffer *utf8, const uint8_t *bytes, size_t size, charset set)
{
    set = text_charset(bytes, size, set);
    return set == CHARSET_BYTES ? append_bytes(utf8, bytes, size)
                                : append_utf16(utf8, bytes, size, set == CHARSET_UTF16_BE);
}
