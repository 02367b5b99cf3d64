#include "audiofile/tags/vorbis.h"

#include <strings.h>

/* A length and that many bytes, which *at is moved past. */
static const char *take_text(metadata *meta, buffer *text, const uint8_t *body, size_t size,
                             size_t *at)
{
    if (*at + 4 > size || load_be(body + *at, 4) > size - *at - 4) {
        return NULL;
    }
    size_t length = load_be(body + *at, 4);
    text_convert(text, body + *at + 4, length, CHARSET_BYTES, &meta->doubts);
    *at += 4 + length;
    meta->out_of_memory |= !buffer_text(text);
    return buffer_text(text);
}

bool vorbis_add_picture(metadata *meta, const uint8_t *body, size_t size)
{
    buffer mime = {0};
    buffer description = {0};
    size_t at = 4;
    rfa_picture picture = {.mime_type = take_text(meta, &mime, body, size, &at)};
    picture.description = take_text(meta, &description, body, size, &at);
    bool is_whole = picture.mime_type && picture.description && at + 20 <= size &&
                    load_be(body + at + 16, 4) <= size - at - 20;
    if (is_whole) {
        picture.type = load_be(body, 4);
        picture.width = load_be(body + at, 4);
        picture.height = load_be(body + at + 4, 4);
        picture.depth = load_be(body + at + 8, 4);
        picture.colors = load_be(body + at + 12, 4);
        picture.size = load_be(body + at + 16, 4);
        picture.data = body + at + 20;
        metadata_add_picture(meta, &picture);
    }
    buffer_free(&mime);
    buffer_free(&description);
    return is_whole;
}

static bool add_base64_picture(metadata *meta, const char *text)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    size_t length = strspn(text, digits);
    buffer body = {0};
    if (!buffer_reserve(&body, length)) {
        meta->out_of_memory = true;
        return false;
    }
    uint32_t bits = 0;
    for (size_t i = 0; i < length; i++) {
        bits = bits << 6 | (uint32_t)(strchr(digits, text[i]) - digits);
        if (i % 4 > 0) {
            body.data[body.size++] = (uint8_t)(bits >> (6 - 2 * (i % 4)));
        }
    }
    bool added = vorbis_add_picture(meta, body.data, body.size);
    buffer_free(&body);
    return added;
}

void vorbis_add_comment(metadata *meta, const uint8_t *entry, size_t size)
{
    buffer text = {0};
    size_t used = text_convert(&text, entry, size, CHARSET_BYTES, &meta->doubts);
    char *key = buffer_text(&text);
    char *equals = key ? strchr(key, '=') : NULL;
    if (equals && equals != key) {
        *equals = 0;
        if (strcasecmp(key, "METADATA_BLOCK_PICTURE") != 0 ||
            !add_base64_picture(meta, equals + 1)) {
            metadata_add_tag(meta, key, equals + 1);
        }
    } else if (key) {
        metadata_add_value(meta, "COMMENT", key);
        key = "COMMENT";
    }
    /* A tag cannot hold a NUL, so what follows one is a further value. */
    while (key && used < size && !meta->over_limit) {
        used += entry[used] ? metadata_add_text(meta, key, entry + used, size - used, CHARSET_BYTES)
                            : 1;
    }
    meta->out_of_memory |= text.failed;
    buffer_free(&text);
}
