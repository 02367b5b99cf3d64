#include "audiofile/tags/metadata.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

/* A tag is one allocation that starts at its key, and a picture one that starts at its data. */

void metadata_free(metadata *meta)
{
    for (size_t i = 0; i < meta->tag_count; i++) {
        free((void *)meta->tags[i].key);
    }
    for (size_t i = 0; i < meta->picture_count; i++) {
        free((void *)meta->pictures[i].data);
    }
    free(meta->tags);
    free(meta->pictures);
    buffer_free(&meta->flac_blocks);
    *meta = (metadata){0};
}

/* Room for one more item. An array is full at most when its count is a power of two. */
static void *grow(void *array, size_t count, size_t item_size)
{
    return count & (count - 1) ? array : realloc(array, (count ? 2 * count : 1) * item_size);
}

static size_t tag_size(const rfa_tag *tag)
{
    return strlen(tag->key) + strlen(tag->value) + 2;
}

static size_t picture_size(const rfa_picture *picture)
{
    return picture->size + strlen(picture->mime_type) + strlen(picture->description) + 2;
}

static bool make_room_for_tag(metadata *meta, size_t size)
{
    if (meta->tag_count == METADATA_MAX_TAGS || size > METADATA_MAX_TEXT - meta->text_bytes) {
        meta->over_limit = true;
        return false;
    }
    rfa_tag *tags = grow(meta->tags, meta->tag_count, sizeof *tags);
    meta->tags = tags ? tags : meta->tags;
    meta->out_of_memory |= !tags;
    return tags != NULL;
}

static bool make_room_for_picture(metadata *meta, size_t size)
{
    if (meta->picture_count == METADATA_MAX_PICTURES ||
        size > METADATA_MAX_PICTURE_BYTES - meta->picture_bytes) {
        meta->over_limit = true;
        return false;
    }
    rfa_picture *pictures = grow(meta->pictures, meta->picture_count, sizeof *pictures);
    meta->pictures = pictures ? pictures : meta->pictures;
    meta->out_of_memory |= !pictures;
    return pictures != NULL;
}

static char *allocate(metadata *meta, size_t size)
{
    char *memory = malloc(size);
    meta->out_of_memory |= !memory;
    return memory;
}

/* Returns the place after the NUL. */
static char *put_string(char *to, const char *text)
{
    size_t size = strlen(text) + 1;
    memcpy(to, text, size);
    return to + size;
}

void metadata_add_tag(metadata *meta, const char *key, const char *value)
{
    size_t size = tag_size(&(rfa_tag){key, value});
    char *copy = make_room_for_tag(meta, size) ? allocate(meta, size) : NULL;
    if (copy) {
        char *value_copy = put_string(copy, key);
        put_string(value_copy, value);
        meta->tags[meta->tag_count++] = (rfa_tag){copy, value_copy};
        meta->text_bytes += size;
    }
}

void metadata_add_picture(metadata *meta, const rfa_picture *picture)
{
    size_t size = picture_size(picture);
    char *memory = make_room_for_picture(meta, size) ? allocate(meta, size) : NULL;
    if (!memory) {
        return;
    }
    char *description = put_string(memory + picture->size, picture->mime_type);
    put_string(description, picture->description);
    if (picture->size > 0) {
        memcpy(memory, picture->data, picture->size);
    }
    rfa_picture *copy = &meta->pictures[meta->picture_count++];
    *copy = *picture;
    copy->struct_size = sizeof *copy;
    copy->data = memory;
    copy->mime_type = memory + picture->size;
    copy->description = description;
    meta->picture_bytes += size;
}

static bool has_key(const rfa_tag *tag, const void *key)
{
    return strcasecmp(tag->key, key) == 0;
}

void metadata_set(metadata *meta, const char *key, const char *value)
{
    metadata_remove_if(meta, has_key, key);
    if (value) {
        metadata_add_tag(meta, key, value);
    }
}

void metadata_add_value(metadata *meta, const char *key, const char *value)
{
    char number[10];
    char total[10];
    int length = 0;
    const char *total_key = tag_total_key(key);
    if (total_key && sscanf(value, "%9[0-9] / %9[0-9]%n", number, total, &length) == 2 &&
        !value[length]) {
        metadata_add_tag(meta, key, number);
        metadata_add_tag(meta, total_key, total);
    } else if (*value) {
        metadata_add_tag(meta, key, value);
    }
}

size_t metadata_add_text(metadata *meta, const char *key, const uint8_t *bytes, size_t size,
                         charset set)
{
    if (size > METADATA_MAX_TEXT) {
        meta->over_limit = true;
        return size;
    }
    buffer value = {0};
    size_t used = text_convert(&value, bytes, size, set, &meta->doubts);
    if (!buffer_text(&value) || !key) {
        meta->out_of_memory = true;
    } else if (*key) {
        metadata_add_value(meta, key, buffer_text(&value));
    }
    buffer_free(&value);
    return used;
}

void metadata_add_field(metadata *meta, const char *key, const uint8_t *bytes, size_t size,
                        charset set)
{
    size_t used = metadata_add_text(meta, key, bytes, size, set);
    if (!is_all_zeros(bytes + used, size - used)) {
        metadata_leave_out(meta, "bytes after the text of %s", key);
    }
}

size_t metadata_read_key(buffer *key, const uint8_t *bytes, size_t size, charset set)
{
    key->size = 0;
    size_t used = text_append(key, bytes, (size_t)smaller(size, 64 * KIB), set);
    if (buffer_text(key)) {
        tag_make_key(buffer_text(key));
    }
    return used;
}

const char *metadata_find(const metadata *meta, const char *key)
{
    for (size_t i = 0; i < meta->tag_count; i++) {
        if (has_key(&meta->tags[i], key)) {
            return meta->tags[i].value;
        }
    }
    return NULL;
}

void metadata_remove_if(metadata *meta, bool (*unwanted)(const rfa_tag *tag, const void *user),
                        const void *user)
{
    size_t kept = 0;
    for (size_t i = 0; i < meta->tag_count; i++) {
        const rfa_tag *tag = &meta->tags[i];
        if (unwanted(tag, user)) {
            meta->text_bytes -= tag_size(tag);
            free((void *)tag->key);
        } else {
            meta->tags[kept++] = *tag;
        }
    }
    meta->tag_count = kept;
}

typedef struct sorted_tags {
    const rfa_tag **tags;
    size_t count;
} sorted_tags;

static bool has_key_among(const rfa_tag *tag, const void *user)
{
    const sorted_tags *sorted = user;
    return tags_find(sorted->tags, sorted->count, tag->key) != NULL;
}

static void subtract_tags(metadata *meta, const metadata *other)
{
    sorted_tags sorted = {tags_by_key(other->tags, other->tag_count), other->tag_count};
    if (sorted.tags) {
        metadata_remove_if(meta, has_key_among, &sorted);
    }
    meta->out_of_memory |= !sorted.tags;
    free(sorted.tags);
}

static bool has_picture_type(const metadata *meta, uint32_t type)
{
    for (size_t i = 0; i < meta->picture_count; i++) {
        if (meta->pictures[i].type == type) {
            return true;
        }
    }
    return false;
}

void metadata_subtract(metadata *meta, const metadata *other)
{
    if (meta->tag_count > 0 && other->tag_count > 0) {
        subtract_tags(meta, other);
    }
    size_t kept = 0;
    for (size_t i = 0; i < meta->picture_count; i++) {
        rfa_picture picture = meta->pictures[i];
        if (has_picture_type(other, picture.type)) {
            meta->picture_bytes -= picture_size(&picture);
            free((void *)picture.data);
        } else {
            meta->pictures[kept++] = picture;
        }
    }
    meta->picture_count = kept;
}

static void copy_all_but_pictures(metadata *meta, const metadata *other)
{
    for (size_t i = 0; i < other->tag_count; i++) {
        metadata_add_tag(meta, other->tags[i].key, other->tags[i].value);
    }
    buffer_append(&meta->flac_blocks, other->flac_blocks.data, other->flac_blocks.size);
    meta->out_of_memory |=
        other->out_of_memory || other->flac_blocks.failed || meta->flac_blocks.failed;
    meta->over_limit |= other->over_limit;
    meta->doubts |= other->doubts;
    if (other->left_out[0]) {
        metadata_leave_out(meta, "%s", other->left_out);
    }
}

void metadata_copy(metadata *meta, const metadata *other)
{
    copy_all_but_pictures(meta, other);
    for (size_t i = 0; i < other->picture_count; i++) {
        metadata_add_picture(meta, &other->pictures[i]);
    }
}

void metadata_take(metadata *meta, metadata *other)
{
    copy_all_but_pictures(meta, other);
    for (size_t i = 0; i < other->picture_count; i++) {
        size_t size = picture_size(&other->pictures[i]);
        if (make_room_for_picture(meta, size)) {
            meta->pictures[meta->picture_count++] = other->pictures[i];
            meta->picture_bytes += size;
            other->pictures[i].data = NULL;
        }
    }
    metadata_free(other);
}
