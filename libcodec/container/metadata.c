#include "container/metadata.h"

#include "base/arguments.h"
#include "base/bytes.h"
#include "base/text.h"
#include "container/chunk.h"

#include <string.h>

enum {
    PICTURE_PREFIX = 20,
    DEFLATE_LEVEL = 6
};

rfa_status rfa_tally_add(rfa_tally *tally, rfa_tally more)
{
    if (more.tag_bytes > RFA_MAX_TAG_BYTES - tally->tag_bytes ||
        more.tags > RFA_MAX_TAGS - tally->tags ||
        more.pictures > RFA_MAX_PICTURES - tally->pictures) {
        return RFA_ERROR_LIMIT;
    }
    tally->tag_bytes += more.tag_bytes;
    tally->tags += more.tags;
    tally->pictures += more.pictures;
    return RFA_OK;
}

/* ---- Strings ---- */

static int is_tag(const char *key, const char *value)
{
    return key && value && *key && !strchr(key, '=') && rfa_is_utf8(key) && rfa_is_utf8(value);
}

static uint8_t *put_string(uint8_t *at, const char *text)
{
    size_t size = strlen(text) + 1;
    memcpy(at, text, size);
    return at + size;
}

/* The string at *at, or NULL if it has no end. */
static const char *take_string(const uint8_t **at, const uint8_t *end)
{
    const uint8_t *start = *at;
    const uint8_t *terminator = memchr(start, 0, (size_t)(end - start));
    if (!terminator) {
        return NULL;
    }
    *at = terminator + 1;
    return (const char *)start;
}

/* ---- Tags ---- */

rfa_status rfa_tags_measure(const rfa_tag *tags, size_t count, size_t *size)
{
    if (!tags && count > 0) {
        return RFA_ERROR_ARGUMENT;
    }
    uint64_t total = 0;
    for (size_t i = 0; i < count; i++) {
        if (!is_tag(tags[i].key, tags[i].value)) {
            return RFA_ERROR_ARGUMENT;
        }
        total += (uint64_t)strlen(tags[i].key) + strlen(tags[i].value) + 2;
        if (total > RFA_MAX_TAG_BYTES) {
            return RFA_ERROR_LIMIT;
        }
    }
    *size = (size_t)total;
    return RFA_OK;
}

void rfa_tags_write(uint8_t *body, const rfa_tag *tags, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        body = put_string(put_string(body, tags[i].key), tags[i].value);
    }
}

rfa_status rfa_tags_count(const uint8_t *body, size_t size, size_t *count)
{
    const uint8_t *end = body + size;
    for (*count = 0; body < end; ++*count) {
        const char *key = take_string(&body, end);
        const char *value = take_string(&body, end);
        if (!is_tag(key, value)) {
            return RFA_ERROR_DAMAGED;
        }
    }
    return RFA_OK;
}

void rfa_tags_read(const uint8_t *body, rfa_tag *tags, size_t count)
{
    const char *text = (const char *)body;
    for (size_t i = 0; i < count; i++) {
        tags[i].key = text;
        tags[i].value = text + strlen(text) + 1;
        text = tags[i].value + strlen(tags[i].value) + 1;
    }
}

/* ---- Pictures ---- */

rfa_status rfa_picture_import(rfa_picture *picture, const rfa_picture *theirs, size_t *size)
{
    rfa_status status = rfa_struct_import(picture, sizeof *picture, theirs);
    if (status != RFA_OK) {
        return status;
    }
    picture->mime_type = picture->mime_type ? picture->mime_type : "";
    picture->description = picture->description ? picture->description : "";
    if ((!picture->data && picture->size > 0) || !rfa_is_utf8(picture->mime_type) ||
        !rfa_is_utf8(picture->description)) {
        return RFA_ERROR_ARGUMENT;
    }
    uint64_t text = (uint64_t)strlen(picture->mime_type) + strlen(picture->description) + 2;
    if (picture->size > RFA_CHUNK_MAX_BODY ||
        PICTURE_PREFIX + text + picture->size > RFA_CHUNK_MAX_BODY) {
        return RFA_ERROR_LIMIT;
    }
    *size = PICTURE_PREFIX + (size_t)text + picture->size;
    return RFA_OK;
}

void rfa_picture_write(uint8_t *body, const rfa_picture *picture)
{
    const uint32_t fields[] = {picture->type, picture->width, picture->height, picture->depth,
                               picture->colors};
    for (size_t i = 0; i < PICTURE_PREFIX / 4; i++) {
        rfa_put_field(body + 4 * i, 4, fields[i]);
    }
    body = put_string(put_string(body + PICTURE_PREFIX, picture->mime_type), picture->description);
    if (picture->size > 0) {
        memcpy(body, picture->data, picture->size);
    }
}

rfa_status rfa_picture_read(const uint8_t *body, size_t size, rfa_picture *picture)
{
    if (size < PICTURE_PREFIX) {
        return RFA_ERROR_DAMAGED;
    }
    const uint8_t *at = body + PICTURE_PREFIX;
    const char *mime_type = take_string(&at, body + size);
    const char *description = take_string(&at, body + size);
    if (!mime_type || !description || !rfa_is_utf8(mime_type) || !rfa_is_utf8(description)) {
        return RFA_ERROR_DAMAGED;
    }
    *picture = (rfa_picture){.struct_size = sizeof *picture,
                             .type = rfa_get_field32(body),
                             .width = rfa_get_field32(body + 4),
                             .height = rfa_get_field32(body + 8),
                             .depth = rfa_get_field32(body + 12),
                             .colors = rfa_get_field32(body + 16),
                             .mime_type = mime_type,
                             .description = description,
                             .data = at,
                             .size = (size_t)(body + size - at)};
    return RFA_OK;
}

/* ---- Extras: deflated if that is shorter, which the body's size then shows ---- */

size_t rfa_piece_write(uint8_t *body, const rfa_piece *piece, void *deflate_scratch)
{
    uint8_t *data = body + RFA_EXTRA_PREFIX;
    body[0] = (uint8_t)piece->kind;
    rfa_put_field(body + 1, 2, piece->size - 1);
    size_t size = rfa_deflate(deflate_scratch, DEFLATE_LEVEL, piece->data, piece->size, data,
                              piece->size - 1);
    if (size == 0) {
        size = piece->size;
        memcpy(data, piece->data, size);
    }
    return RFA_EXTRA_PREFIX + size;
}

rfa_status rfa_piece_read(const uint8_t *body, size_t size, rfa_inflater *inflater,
                          rfa_piece *piece)
{
    if (size < RFA_EXTRA_PREFIX) {
        return RFA_ERROR_DAMAGED;
    }
    const uint8_t *data = body + RFA_EXTRA_PREFIX;
    size_t stored = size - RFA_EXTRA_PREFIX;
    size_t plain = (size_t)rfa_get_field(body + 1, 2) + 1;
    if (stored > plain ||
        (stored < plain && !rfa_inflate(inflater->scratch, data, stored, inflater->plain, plain))) {
        return RFA_ERROR_DAMAGED;
    }
    *piece = (rfa_piece){body[0], stored < plain ? inflater->plain : data, plain};
    return RFA_OK;
}
