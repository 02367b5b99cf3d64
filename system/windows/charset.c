#include "system/charset.h"

#include "system/windows/native.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* A name that ends in # is followed by a number, which is added to the page. */
static const struct {
    const char *name;
    UINT page;
} pages[] = {{"CP#", 0},        {"WINDOWS#", 0},        {"IBM#", 0},        {"ISO8859#", 28590},
             {"LATIN1", 28591}, {"LATIN2", 28592},      {"LATIN9", 28605},  {"KOI8R", 20866},
             {"KOI8U", 21866},  {"SHIFTJIS", 932},      {"SJIS", 932},      {"EUCJP", 20932},
             {"GBK", 936},      {"GB2312", 936},        {"GB18030", 54936}, {"BIG5", 950},
             {"EUCKR", 949},    {"UHC", 949},           {"TIS620", 874},    {"MACINTOSH", 10000},
             {"MAC", 10000},    {"MACCYRILLIC", 10007}, {"ASCII", 20127},   {"UTF8", CP_UTF8}};

/* Returns 0 for an unknown name. */
static UINT find_page(const char *name)
{
    char plain[24] = {0};
    for (size_t length = 0; *name && length + 1 < sizeof plain; name++) {
        if (*name != '-' && *name != '_') {
            plain[length++] = (char)toupper((unsigned char)*name);
        }
    }
    for (size_t i = 0; i < sizeof pages / sizeof *pages; i++) {
        size_t stem = strcspn(pages[i].name, "#");
        size_t digits = strspn(plain + stem, "0123456789");
        if (strncmp(plain, pages[i].name, stem) == 0 && plain[stem + digits] == 0 &&
            (pages[i].name[stem] ? digits > 0 && digits <= 5 : digits == 0)) {
            return pages[i].page + strtoul(plain + stem, NULL, 10);
        }
    }
    return 0;
}

char *charset_to_utf8(const char *name, const void *bytes, size_t size, size_t *length)
{
    UINT page = find_page(name);
    if (page <= CP_THREAD_ACP || !IsValidCodePage(page)) { /* the first few mean "the user's" */
        errno = EINVAL;
        return NULL;
    }
    /* No byte gives more than one unit of UTF-16, nor that more than three bytes. */
    wchar_t *wide = size < INT_MAX / 3 ? calloc(size + 1, sizeof *wide) : NULL;
    if (!wide) {
        errno = ENOMEM;
        return NULL;
    }
    int count = MultiByteToWideChar(page, MB_ERR_INVALID_CHARS, bytes, (int)size, wide, (int)size);
    errno = EILSEQ;
    char *text = count > 0 || size == 0 ? to_utf8(wide, count, length) : NULL;
    free(wide);
    return text;
}
