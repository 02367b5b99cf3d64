/* The system's character sets, by their usual names: CP1251, ISO-8859-2, KOI8-R, SHIFT_JIS. */
#ifndef SYSTEM_CHARSET_H
#define SYSTEM_CHARSET_H

#include <stddef.h>

/* Returns new memory with a zero after length bytes, or NULL. errno is then EINVAL for an unknown
 * name, and EILSEQ for bytes that mean nothing in that set. A size of 0 tests the name. */
char *charset_to_utf8(const char *name, const void *bytes, size_t size, size_t *length);

#endif
