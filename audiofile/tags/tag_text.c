#include "audiofile/tags/tag_text.h"

#include <stdio.h>

#define BLANKS " \t"

/* Takes text apart in place. where starts any message. */
static bool add_pair(metadata *meta, char *text, const char *where, report *log)
{
    char *equals = strchr(text, '=');
    char *key = text + strspn(text, BLANKS);
    if (!equals || equals == key) {
        return FAIL(log, OUTCOME_USAGE, "%s'%.60s' is not KEY=value", where, text);
    }
    char *value = equals + 1;
    char *end = equals;
    while (end[-1] == ' ' || end[-1] == '\t') {
        end--;
    }
    if (end < equals) {
        value += strspn(value, BLANKS); /* written as KEY = value */
    }
    *end = 0;
    for (char *c = key; *c; c++) {
        if ((uint8_t)*c < ' ' || (uint8_t)*c > '}') {
            return FAIL(log, OUTCOME_USAGE, "%sthe key '%.60s' is not plain ASCII", where, key);
        }
    }
    for (char *c = key; *c; c++) {
        *c = (char)(*c >= 'a' && *c <= 'z' ? *c - 'a' + 'A' : *c);
    }
    metadata_add_tag(meta, key, value);
    if (meta->over_limit) {
        return FAIL(log, OUTCOME_USAGE, "%sbeyond the limits (" METADATA_LIMITS ")", where);
    }
    return !meta->out_of_memory || FAIL_MEMORY(log);
}

static char *convert(buffer *text, const uint8_t *bytes, size_t size, charset set, report *log)
{
    if (set == CHARSET_BYTES && !utf8_is_valid(bytes, size)) {
        report_warning(log, "the text is not UTF-8, and is read as Latin-1 (Windows-1252)");
    }
    if (size > 0 && text_append(text, bytes, size, set) < size) {
        report_error(log, OUTCOME_USAGE, "not a text file: it holds a zero byte");
        return NULL;
    }
    if (!buffer_text(text)) {
        report_error(log, OUTCOME_IO, "out of memory");
    }
    return buffer_text(text);
}

bool tag_text_read_pair(metadata *meta, const char *pair, report *log)
{
    buffer copy = {0};
    char *text = convert(&copy, (const uint8_t *)pair, strlen(pair), CHARSET_BYTES, log);
    bool added = text && add_pair(meta, text, "", log);
    buffer_free(&copy);
    return added;
}

/* Without a mark, UTF-16 shows in the zero beside its first letter. */
static charset guess_charset(const uint8_t *bytes, size_t size)
{
    charset unmarked = size < 2 || (bytes[0] && bytes[1]) ? CHARSET_BYTES
                       : bytes[0]                         ? CHARSET_UTF16_LE
                                                          : CHARSET_UTF16_BE;
    return text_charset(bytes, size, unmarked);
}

static bool add_lines(metadata *meta, char *text, report *log)
{
    for (size_t number = 1; *text; number++) {
        char *line = text + strspn(text, BLANKS);
        char *end = line + strcspn(line, "\r\n");
        text = end + (end[0] == '\r' && end[1] == '\n' ? 2 : *end != 0);
        while (end > line && (end[-1] == ' ' || end[-1] == '\t')) {
            end--;
        }
        *end = 0;
        char where[32];
        snprintf(where, sizeof where, "line %zu: ", number);
        if (*line && *line != '#' && !add_pair(meta, line, where, log)) {
            return false;
        }
    }
    return true;
}

bool tag_text_read_lines(metadata *meta, const uint8_t *bytes, size_t size, report *log)
{
    buffer copy = {0};
    char *text = convert(&copy, bytes, size, guess_charset(bytes, size), log);
    size_t count = meta->tag_count;
    bool added = text && add_lines(meta, text, log);
    if (added && meta->tag_count == count) {
        report_warning(log, "it holds no tags");
    }
    buffer_free(&copy);
    return added;
}
