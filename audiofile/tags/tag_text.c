#include "audiofile/tags/tag_text.h"

#include <stdio.h>
#include <strings.h>

#define BLANKS " \t"
#define LINE_ENDS "\r\n"
#define CAPITALS "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-:.@"

static size_t trim(const char *text, size_t length)
{
    while (length > 0 && strchr(BLANKS, text[length - 1])) {
        length--;
    }
    return length;
}

/* where starts any message. */
static bool add_tag(metadata *meta, const char *name, size_t length, const char *value,
                    const char *where, report *log)
{
    for (size_t i = 0; i < length; i++) {
        if ((uint8_t)name[i] < ' ' || (uint8_t)name[i] > '}') {
            return FAIL(log, OUTCOME_USAGE, "%sthe key '%.*s' is not plain ASCII", where,
                        (int)smaller(length, 60), name);
        }
    }
    buffer key = {0};
    metadata_read_key(&key, (const uint8_t *)name, length, CHARSET_BYTES);
    if (buffer_text(&key)) {
        metadata_add_tag(meta, buffer_text(&key), value);
    }
    meta->out_of_memory |= key.failed;
    buffer_free(&key);
    if (meta->over_limit) {
        return FAIL(log, OUTCOME_USAGE, "%sbeyond the limits (" METADATA_LIMITS ")", where);
    }
    return !meta->out_of_memory || FAIL_MEMORY(log);
}

static bool add_pair(metadata *meta, const char *text, const char *where, report *log)
{
    const char *equals = strchr(text, '=');
    const char *key = text + strspn(text, BLANKS);
    if (!equals || equals == key) {
        return FAIL(log, OUTCOME_USAGE, "%s'%.60s' is not KEY=value", where, text);
    }
    size_t length = trim(key, (size_t)(equals - key));
    const char *value = equals + 1;
    if (key + length < equals) {
        value += strspn(value, BLANKS); /* written as KEY = value */
    }
    return add_tag(meta, key, length, value, where, log);
}

bool tag_text_read_pair(metadata *meta, const char *pair, report *log)
{
    buffer copy = {0};
    const char *text = text_read_file(&copy, (const uint8_t *)pair, strlen(pair), log);
    bool added = text && add_pair(meta, text, "", log);
    buffer_free(&copy);
    return added;
}

bool tag_text_read_value(metadata *meta, const char *key, const uint8_t *bytes, size_t size,
                         report *log)
{
    key += strspn(key, BLANKS);
    size_t length = trim(key, strcspn(key, "="));
    if (length == 0) {
        return FAIL(log, OUTCOME_USAGE, "the key is empty");
    }
    buffer copy = {0};
    const char *value = text_read_file(&copy, bytes, size, log);
    bool added = value && add_tag(meta, key, length, value, "", log);
    buffer_free(&copy);
    return added;
}

/* ---- Files. metaflac does not mark the further lines of a value, while people put remarks and
 * blanks between their tags, so some lines are judged by those around them. ---- */

typedef enum line_kind {
    LINE_EMPTY,
    LINE_REMARK,   /* "# text" or "#KEY=value" */
    LINE_HASH,     /* any other line that starts with '#' */
    LINE_EXPORTED, /* KEY=value as a program writes it */
    LINE_TYPED,    /* a well-known key, with blanks around it */
    LINE_EQUATION, /* any other line with a '=' */
    LINE_PROSE
} line_kind;

static bool is_known_key(const char *text, size_t length)
{
    char key[40];
    snprintf(key, sizeof key, "%.*s", (int)smaller(length, sizeof key), text);
    return tag_translate(key, SCHEME_VORBIS, SCHEME_VORBIS) ||
           tag_translate(key, SCHEME_APE, SCHEME_VORBIS);
}

/* Whether the key that a line starts with is one whose values often have several lines. */
static bool holds_prose(const char *line)
{
    static const char *const words[] = {"COMMENT",  "LYRICS", "DESCRIPTION",
                                        "CUESHEET", "LOG",    "NOTE"};
    char key[40];
    snprintf(key, sizeof key, "%.*s", (int)smaller(strcspn(line, "="), sizeof key), line);
    tag_make_key(key);
    for (size_t i = 0; i < LENGTH(words); i++) {
        if (strstr(key, words[i]) && !strstr(key, "CATALOG")) {
            return true;
        }
    }
    return false;
}

static line_kind classify(const char *line)
{
    const char *text = line + strspn(line, BLANKS);
    size_t length = strcspn(text, "=" LINE_ENDS);
    bool has_key = length > 0 && text[length] == '=';
    if (*text == '#') {
        return has_key || strchr(BLANKS LINE_ENDS "#", text[1]) ? LINE_REMARK : LINE_HASH;
    }
    if (!has_key) {
        return strchr(LINE_ENDS, *text) ? LINE_EMPTY : LINE_PROSE;
    }
    bool is_tight = text == line && trim(text, length) == length;
    if (is_known_key(text, trim(text, length))) {
        return is_tight ? LINE_EXPORTED : LINE_TYPED;
    }
    bool is_name = strspn(text, CAPITALS " ") == length ||
                   strspn(text, CAPITALS "abcdefghijklmnopqrstuvwxyz") == length ||
                   strncasecmp(text, "MusicBrainz ", 12) == 0 || strncmp(text, "RATING:", 7) == 0;
    return is_tight && is_name ? LINE_EXPORTED : LINE_EQUATION;
}

/* "ARTIST: Name" or a lone word is more likely a slip than the rest of a title. */
static bool is_slip(const char *line)
{
    line += strspn(line, BLANKS);
    return is_known_key(line, strcspn(line, ":" BLANKS LINE_ENDS)) ||
           trim(line, strcspn(line, LINE_ENDS)) == strcspn(line, BLANKS LINE_ENDS);
}

typedef struct tag_file {
    metadata *meta;
    report *log;
    bool is_typed;    /* it has shown remarks or blanks that no program writes */
    bool keeps_ends;  /* it has LF line ends, so any CR is part of a value */
    size_t line;      /* the number of the next line */
    size_t skip_line; /* the first line that may be a remark or part of a value, or 0 */
} tag_file;

/* The last line of the value that starts on an exported line. */
static const char *find_last_line(tag_file *file, const char *first)
{
    bool is_prose = holds_prose(first);
    bool continues = false;
    const char *last = first;
    size_t number = file->line + 1;
    size_t remark = 0;
    for (const char *line = text_next_line(first); *line; line = text_next_line(line), number++) {
        line_kind kind = classify(line);
        if (kind == LINE_EXPORTED || (kind == LINE_TYPED && !continues)) {
            break;
        }
        bool may_be_prose = is_prose && !file->is_typed;
        continues |= kind == LINE_PROSE
                         ? is_prose || !(file->is_typed || is_slip(line))
                         : may_be_prose && (kind == LINE_HASH || kind == LINE_EQUATION);
        remark = !remark && may_be_prose && kind == LINE_REMARK ? number : remark;
        last = kind == LINE_EMPTY ? last : line;
    }
    if (!continues && !file->skip_line) {
        file->skip_line = remark;
    }
    return continues ? last : first;
}

/* Adds the tag on the lines from first to last. */
static bool add_lines(tag_file *file, const char *first, const char *last)
{
    char where[32];
    size_t first_number = file->line;
    snprintf(where, sizeof where, "line %zu: ", first_number);
    buffer pair = {0};
    for (const char *line = first; line < last; line = text_next_line(line), file->line++) {
        size_t length = strcspn(line, LINE_ENDS);
        buffer_append(&pair, line,
                      file->keeps_ends ? (size_t)(text_next_line(line) - line) : length);
        buffer_append_text(&pair, file->keeps_ends ? "" : "\n");
    }
    buffer_append(&pair, last, trim(last, strcspn(last, LINE_ENDS)));
    const char *text = buffer_text(&pair);
    bool added = text ? add_pair(file->meta, text + strspn(text, BLANKS), where, file->log)
                      : FAIL_MEMORY(file->log);
    buffer_free(&pair);
    if (added && last > first) {
        report_warning(file->log, "lines %zu to %zu are read as one value of %.60s", first_number,
                       file->line, file->meta->tags[file->meta->tag_count - 1].key);
    }
    return added;
}

static bool has_bare_line_feed(const char *text)
{
    const char *feed = strchr(text, '\n');
    while (feed && feed > text && feed[-1] == '\r') {
        feed = strchr(feed + 1, '\n');
    }
    return feed != NULL;
}

static bool read_file(metadata *meta, const char *text, report *log)
{
    tag_file file = {.meta = meta, .log = log, .keeps_ends = has_bare_line_feed(text), .line = 1};
    for (const char *line = text; *line; line = text_next_line(line), file.line++) {
        line_kind kind = classify(line);
        file.is_typed |= kind == LINE_REMARK || kind == LINE_HASH || kind == LINE_TYPED;
        if (kind >= LINE_EXPORTED) {
            const char *last = kind == LINE_EXPORTED ? find_last_line(&file, line) : line;
            if (!add_lines(&file, line, last)) {
                return false;
            }
            line = last;
        }
    }
    if (file.skip_line) {
        report_warning(log,
                       "line %zu is skipped as a remark; if it is part of the value above "
                       "it, use --tag-from-file",
                       file.skip_line);
    }
    return true;
}

bool tag_text_read_lines(metadata *meta, const uint8_t *bytes, size_t size, report *log)
{
    buffer copy = {0};
    const char *text = text_read_file(&copy, bytes, size, log);
    size_t count = meta->tag_count;
    bool added = text && read_file(meta, text, log);
    if (added && meta->tag_count == count) {
        report_warning(log, "it holds no tags");
    }
    buffer_free(&copy);
    return added;
}
