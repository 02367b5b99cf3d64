/* Text from the character sets that tags come in, as UTF-8. */
#ifndef AUDIOFILE_TEXT_H
#define AUDIOFILE_TEXT_H

#include "audiofile/bytes.h"

typedef enum charset {
    CHARSET_BYTES, /* UTF-8 if it is valid as such, else Latin-1 with the Windows additions */
    CHARSET_UTF16_LE,
    CHARSET_UTF16_BE
} charset;

/* The length of the valid UTF-8 sequence that the bytes start with, or 0. */
size_t utf8_decode(const uint8_t *bytes, size_t size, uint32_t *code);
bool utf8_is_valid(const uint8_t *bytes, size_t size);

/* What a byte-order mark says, or else the fallback. */
charset text_charset(const uint8_t *bytes, size_t size, charset fallback);

/* Appends one string, which ends at a NUL or with the bytes, without its byte-order mark.
 * Returns the bytes used, the NUL included. */
size_t text_append(buffer *utf8, const uint8_t *bytes, size_t size, charset set);

#endif
