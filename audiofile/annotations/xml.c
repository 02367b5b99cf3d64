#include "audiofile/annotations/xml.h"

#include "audiofile/tags/text.h"

#include <inttypes.h>
#include <stdlib.h>

#define CDATA_START "<![CDATA["

static bool has_at(view text, size_t at, const char *word)
{
    return at <= text.size && starts_with(text.data + at, text.size - at, word);
}

/* Where a word next starts, or the text's size. */
static size_t find_word(view text, size_t at, const char *word)
{
    while (at < text.size && !has_at(text, at, word)) {
        at++;
    }
    return (size_t)smaller(at, text.size);
}

static bool is_space(uint8_t c)
{
    return c == ' ' || c == '\t' || c == '\r' || c == '\n';
}

/* Where the next tag with this opening and name starts, outside comments and CDATA. */
static size_t find_tag(view text, size_t at, const char *opening, const char *name)
{
    for (; (at = find_word(text, at, "<")) < text.size; at++) {
        size_t after = at + strlen(opening) + strlen(name);
        if (has_at(text, at, "<!--")) {
            at = find_word(text, at, "-->");
        } else if (has_at(text, at, CDATA_START)) {
            at = find_word(text, at, "]]>");
        } else if (after < text.size && has_at(text, at, opening) &&
                   has_at(text, at + strlen(opening), name) &&
                   (text.data[after] == '>' || is_space(text.data[after]))) {
            return at;
        }
    }
    return text.size;
}

bool xml_find(view text, size_t from, const char *name, xml_element *found)
{
    found->start = find_tag(text, from, "<", name);
    found->content = find_word(text, found->start, ">") + 1;
    if (found->content <= text.size && text.data[found->content - 2] == '/') {
        found->content_end = found->end = found->content;
        return true;
    }
    found->content_end = find_tag(text, found->content, "</", name);
    found->end = find_word(text, found->content_end, ">") + 1;
    return found->end <= text.size;
}

static view trimmed_content(view text, const char *name)
{
    xml_element element;
    view content = xml_find(text, 0, name, &element) ? xml_content(text, &element) : (view){0};
    while (content.size > 0 && is_space(content.data[0])) {
        content = view_from(content, 1);
    }
    while (content.size > 0 && is_space(content.data[content.size - 1])) {
        content.size--;
    }
    return content;
}

bool xml_number(view text, const char *name, uint64_t *value)
{
    view digits = trimmed_content(text, name);
    return parse_decimal(digits.data, digits.size, value);
}

/* Appends what the escape that text starts with stands for. Returns its length, or 0. */
static size_t append_escape(buffer *out, view text)
{
    static const char *const escapes[][2] = {
        {"&amp;", "&"}, {"&lt;", "<"}, {"&gt;", ">"}, {"&quot;", "\""}, {"&apos;", "'"}};
    for (size_t i = 0; i < LENGTH(escapes); i++) {
        if (has_at(text, 0, escapes[i][0])) {
            buffer_append_text(out, escapes[i][1]);
            return strlen(escapes[i][0]);
        }
    }
    if (has_at(text, 0, CDATA_START)) {
        size_t end = find_word(text, 0, "]]>");
        buffer_append(out, text.data + strlen(CDATA_START), end - strlen(CDATA_START));
        return end + 3;
    }
    char number[16] = "";
    char *end;
    memcpy(number, text.data, (size_t)smaller(text.size, sizeof number - 1));
    bool is_hex = number[2] == 'x';
    unsigned long code = strtoul(number + 2 + is_hex, &end, is_hex ? 16 : 10);
    if (!has_at(text, 0, "&#") || *end != ';' || code == 0 || code > 0x10FFFF) {
        return 0;
    }
    utf8_append(out, (uint32_t)code);
    return (size_t)(end - number) + 1;
}

void xml_append_text(buffer *out, view text, const char *name)
{
    for (view rest = trimmed_content(text, name); rest.size > 0;) {
        size_t used = rest.data[0] == '&' || rest.data[0] == '<' ? append_escape(out, rest) : 0;
        buffer_append(out, rest.data, used == 0);
        rest = view_from(rest, used ? used : 1);
    }
}

/* old is a part of text. */
static void replace(buffer *text, view old, view new_text)
{
    size_t start = (size_t)(old.data - text->data);
    buffer changed = {.failed = text->failed};
    buffer_append(&changed, text->data, start);
    buffer_append(&changed, new_text.data, new_text.size);
    buffer_append(&changed, old.data + old.size, text->size - start - old.size);
    buffer_free(text);
    *text = changed;
}

bool xml_set(buffer *text, const char *name, view content)
{
    xml_element element;
    if (!xml_find(view_of(text), 0, name, &element) || element.content == element.end) {
        return false;
    }
    replace(text, xml_content(view_of(text), &element), content);
    return true;
}

bool xml_set_number(buffer *text, const char *name, uint64_t value)
{
    char digits[24];
    int length = snprintf(digits, sizeof digits, "%" PRIu64, value);
    return xml_set(text, name, (view){(const uint8_t *)digits, (size_t)length});
}

view xml_attribute(view tag, const char *name)
{
    for (size_t at = 0; (at = find_word(tag, at, "=")) < tag.size;) {
        size_t name_end = at++;
        while (name_end > 0 && is_space(tag.data[name_end - 1])) {
            name_end--;
        }
        while (at < tag.size && is_space(tag.data[at])) {
            at++;
        }
        size_t value = (size_t)smaller(at + 1, tag.size);
        at = find_word(tag, value, has_at(tag, at, "'") ? "'" : "\"");
        size_t length = strlen(name);
        if (name_end > length && is_space(tag.data[name_end - length - 1]) &&
            has_at(tag, name_end - length, name)) {
            return (view){tag.data + value, at - value};
        }
    }
    return (view){0};
}

void xml_set_attribute(buffer *tag, const char *name, view value)
{
    view old = xml_attribute(view_of(tag), name);
    if (old.size > 0) {
        replace(tag, old, value);
    }
}
