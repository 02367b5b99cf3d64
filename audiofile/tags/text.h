/* Text from the character sets that tags come in, as UTF-8. */
#ifndef AUDIOFILE_TEXT_H
#define AUDIOFILE_TEXT_H

#include "audiofile/bytes.h"
#include "audiofile/report.h"

/* The number of a Windows code page, as a RIFF CSET chunk states it. */
typedef unsigned charset;

enum {
    CHARSET_BYTES = 0, /* unstated: UTF-8 if it is valid as such, else the assumed set */
    CHARSET_UTF16_LE = 1200,
    CHARSET_UTF16_BE = 1201,
    CHARSET_LATIN1 = 28591 /* as CHARSET_BYTES, since taggers put any code page under this label */
};

/* What a conversion was not sure of, as bits. */
enum {
    TEXT_GUESSED = 1, /* no set was stated or assumed, so it was read as Windows-1252 */
    TEXT_MISFIT = 2,  /* not valid in its set, so it was read as Windows-1252, byte for byte */
    TEXT_BROKEN = 4   /* half a UTF-16 character became U+FFFD */
};

/* Names the set of all text that states none and is not UTF-8. Like a locale it holds for the
 * process: call this before any thread starts. The name must stay valid. False if the system does
 * not know it. */
bool text_assume_charset(const char *name);

/* The length of the valid UTF-8 sequence that the bytes start with, or 0. */
size_t utf8_decode(const uint8_t *bytes, size_t size, uint32_t *code);
bool utf8_is_valid(const uint8_t *bytes, size_t size);
void utf8_append(buffer *utf8, uint32_t code);

/* What a byte-order mark says, or else the fallback. */
charset text_charset(const uint8_t *bytes, size_t size, charset fallback);

/* Appends one string, which ends at a NUL or with the bytes, without its byte-order mark, and adds
 * to the bits in doubts. Returns the bytes used, the NUL included. */
size_t text_convert(buffer *utf8, const uint8_t *bytes, size_t size, charset set, unsigned *doubts);

/* The same for text that is only shown, or whose bytes are kept beside it. */
size_t text_append(buffer *utf8, const uint8_t *bytes, size_t size, charset set);

/* Gives a note for each bit in doubts. */
void text_report(unsigned doubts, report *log);

/* A whole text file in any encoding, as a string in utf8. NULL after an error. */
char *text_read_file(buffer *utf8, const uint8_t *bytes, size_t size, report *log);

/* Where the line after this one starts. Lines end in LF, CR LF or CR. */
const char *text_next_line(const char *line);

#endif
