#include "system/charset.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* The most UTF-8 that one byte stands for: four characters of three bytes, in TSCII. */
#define MAX_GROWTH 12

static char *convert(iconv_t converter, const void *bytes, size_t size, size_t *length)
{
    char *text = size < SIZE_MAX / MAX_GROWTH ? malloc(size * MAX_GROWTH + 1) : NULL;
    if (!text) {
        errno = ENOMEM;
        return NULL;
    }
    char *from = (char *)bytes;
    char *to = text;
    size_t room = size * MAX_GROWTH;
    /* The second call gives up a letter that was held back for an accent. */
    if ((size > 0 && iconv(converter, &from, &size, &to, &room) != 0) ||
        iconv(converter, NULL, NULL, &to, &room) != 0) {
        free(text);
        errno = EILSEQ;
        return NULL;
    }
    *to = 0;
    *length = (size_t)(to - text);
    return text;
}

char *charset_to_utf8(const char *name, const void *bytes, size_t size, size_t *length)
{
    /* To iconv, no name means the locale's set, and a slash starts options that drop bytes. */
    if (!*name || strchr(name, '/')) {
        errno = EINVAL;
        return NULL;
    }
    iconv_t converter = iconv_open("UTF-8", name);
    if ((intptr_t)converter == -1) {
        return NULL;
    }
    char *text = convert(converter, bytes, size, length);
    int error = errno;
    iconv_close(converter);
    errno = error;
    return text;
}
