#include "audiofile/tags/text.h"

#include "system/charset.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#define REPLACEMENT 0xFFFDU
#define BYTE_ORDER_MARK 0xFEFFU
#define ESCAPE 0x1B

static const char *assumed_charset;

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

void utf8_append(buffer *utf8, uint32_t code)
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

static void append_windows_1252(buffer *utf8, const uint8_t *bytes, size_t size)
{
    /* These stand where Latin-1 has control codes. Each byte has a character of its own. */
    static const uint16_t windows[32] = {
        0x20AC, 0x81,   0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x8D,   0x017D, 0x8F,   0x90,   0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x9D,   0x017E, 0x0178};
    for (size_t i = 0; i < size; i++) {
        utf8_append(utf8, (bytes[i] & 0xE0) == 0x80 ? windows[bytes[i] - 0x80] : bytes[i]);
    }
}

/* Line by line, so that one stray byte does not garble all of a file in UTF-8. */
static void append_guessed(buffer *utf8, const uint8_t *bytes, size_t size)
{
    for (size_t length; size > 0; bytes += length, size -= length) {
        const uint8_t *end = memchr(bytes, '\n', size);
        length = end ? (size_t)(end + 1 - bytes) : size;
        if (utf8_is_valid(bytes, length)) {
            buffer_append(utf8, bytes, length);
        } else {
            append_windows_1252(utf8, bytes, length);
        }
    }
}

/* Appends all of the text or nothing. */
static bool append_converted(buffer *utf8, const uint8_t *bytes, size_t size, const char *name)
{
    size_t length;
    char *text = charset_to_utf8(name, bytes, size, &length);
    utf8->failed |= !text && errno == ENOMEM;
    bool is_whole = text && strlen(text) == length && utf8_is_valid((uint8_t *)text, length);
    if (is_whole) {
        buffer_append(utf8, text, length);
    }
    free(text);
    return is_whole;
}

bool text_assume_charset(const char *name)
{
    buffer nothing = {0};
    if (!append_converted(&nothing, (const uint8_t *)"", 0, name)) {
        return false;
    }
    assumed_charset = name;
    return true;
}

static bool append_code_page(buffer *utf8, const uint8_t *bytes, size_t size, charset page)
{
    static const struct {
        charset page;
        const char *name;
    } others[] = {{1004, "CP1252"},  {10000, "MACINTOSH"},   {20127, "ASCII"},  {20866, "KOI8-R"},
                  {20932, "EUC-JP"}, {21866, "KOI8-U"},      {51932, "EUC-JP"}, {51949, "EUC-KR"},
                  {65001, "UTF-8"},  {50220, "ISO-2022-JP"}, {54936, "GB18030"}};
    for (size_t i = 0; i < LENGTH(others); i++) {
        if (others[i].page == page) {
            return append_converted(utf8, bytes, size, others[i].name);
        }
    }
    char name[24];
    bool is_iso = page > 28590 && page <= 28606;
    snprintf(name, sizeof name, "%s%u", is_iso ? "ISO-8859-" : "CP", is_iso ? page - 28590 : page);
    return append_converted(utf8, bytes, size, name);
}

/* Western text has accents among plain letters. Other scripts make runs of high bytes, or use
 * those that Latin-1 leaves to control codes. */
static bool looks_like_latin1(const uint8_t *bytes, size_t size)
{
    for (size_t i = 0, run = 0; i < size; i++) {
        run = bytes[i] >= 0x80 ? run + 1 : 0;
        if (run == 3 || (bytes[i] & 0xE0) == 0x80) {
            return false;
        }
    }
    return true;
}

/* Returns the doubts. */
static unsigned append_bytes(buffer *utf8, const uint8_t *bytes, size_t size, charset set)
{
    if (starts_with(bytes, size, "\xEF\xBB\xBF")) {
        bytes += 3;
        size -= 3;
        set = CHARSET_BYTES;
    }
    bool is_stated = set != CHARSET_BYTES && set != CHARSET_LATIN1;
    if (is_stated && append_code_page(utf8, bytes, size, set)) {
        return 0;
    }
    bool is_utf8 = utf8_is_valid(bytes, size);
    /* ISO 2022 is seven bits with escapes, and so passes for UTF-8. */
    if (assumed_charset && (!is_utf8 || memchr(bytes, ESCAPE, size)) &&
        append_converted(utf8, bytes, size, assumed_charset)) {
        return 0;
    }
    if (is_utf8) {
        buffer_append(utf8, bytes, size);
        return 0;
    }
    append_guessed(utf8, bytes, size);
    if (is_stated || assumed_charset) {
        return TEXT_MISFIT;
    }
    return set == CHARSET_LATIN1 && looks_like_latin1(bytes, size) ? 0 : TEXT_GUESSED;
}

static size_t append_utf16(buffer *utf8, const uint8_t *bytes, size_t size, bool big_endian,
                           unsigned *doubts)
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
            *doubts |= is_surrogate(code) ? TEXT_BROKEN : 0;
            utf8_append(utf8, is_surrogate(code) ? REPLACEMENT : code);
        }
    }
    if (size % 2 == 1 && bytes[size - 1] != 0) {
        *doubts |= TEXT_BROKEN;
        utf8_append(utf8, REPLACEMENT);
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

size_t text_convert(buffer *utf8, const uint8_t *bytes, size_t size, charset set, unsigned *doubts)
{
    if (size == 0) {
        return 0;
    }
    set = text_charset(bytes, size, set);
    if (set == CHARSET_UTF16_LE || set == CHARSET_UTF16_BE) {
        return append_utf16(utf8, bytes, size, set == CHARSET_UTF16_BE, doubts);
    }
    size_t length = strnlen((const char *)bytes, size);
    *doubts |= append_bytes(utf8, bytes, length, set);
    return length < size ? length + 1 : size;
}

size_t text_append(buffer *utf8, const uint8_t *bytes, size_t size, charset set)
{
    unsigned doubts = 0;
    return text_convert(utf8, bytes, size, set, &doubts);
}

void text_report(unsigned doubts, report *log)
{
    if (doubts & TEXT_GUESSED) {
        report_warning(log, "text that is not UTF-8 is read as Latin-1 (Windows-1252); "
                            "--tag-charset NAME names another character set");
    }
    if (doubts & TEXT_MISFIT) {
        report_warning(log, "text that is not valid in the character set that the file or "
                            "--tag-charset names is read as Latin-1 (Windows-1252)");
    }
    if (doubts & TEXT_BROKEN) {
        report_loss(log, "half a UTF-16 character is replaced by U+FFFD");
    }
}

/* Without a mark, UTF-16 shows in the zero beside its first letter. */
static charset guess_charset(const uint8_t *bytes, size_t size)
{
    const uint8_t *zero = size % 2 == 0 && size > 0 ? memchr(bytes, 0, smaller(size, 2)) : NULL;
    charset unmarked = !zero ? CHARSET_BYTES : zero == bytes ? CHARSET_UTF16_BE : CHARSET_UTF16_LE;
    return text_charset(bytes, size, unmarked);
}

char *text_read_file(buffer *utf8, const uint8_t *bytes, size_t size, report *log)
{
    unsigned doubts = 0;
    for (size_t i = text_convert(utf8, bytes, size, guess_charset(bytes, size), &doubts); i < size;
         i++) {
        if (bytes[i] != 0) {
            report_error(log, OUTCOME_USAGE, "not a text file: it holds a zero byte");
            return NULL;
        }
    }
    text_report(doubts, log);
    if (!buffer_text(utf8)) {
        report_error(log, OUTCOME_IO, "out of memory");
    }
    return buffer_text(utf8);
}

const char *text_next_line(const char *line)
{
    const char *end = line + strcspn(line, "\r\n");
    return end + (end[0] == '\r' && end[1] == '\n' ? 2 : *end != 0);
}
