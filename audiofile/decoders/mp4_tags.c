/* iTunes' list of tags. FFmpeg keeps one value of each, and drops the items that it does not know.
 */
#include "audiofile/decoders/mp4_boxes.h"
#include "audiofile/tags/picture.h"

#include <inttypes.h>
#include <stdio.h>

/* A value is a 'data' box: a type, a locale and the bytes. */
enum {
    VALUE_AT = 8,
    TYPE_IMPLICIT = 0,
    TYPE_UTF8 = 1,
    TYPE_UTF16 = 2,
    TYPE_SIGNED = 21,
    TYPE_UNSIGNED = 22
};

static void add_number(metadata *meta, const char *key, int64_t number)
{
    char text[24];
    snprintf(text, sizeof text, "%" PRId64, number);
    metadata_add_tag(meta, key, text);
}

/* Two unused bytes, a number and a total, either of which may be 0 for none. */
static bool add_pair(metadata *meta, const char *key, view value)
{
    for (size_t i = 0; i < 2 && value.size >= 4 + 2 * i; i++) {
        uint32_t number = load_be(value.data + 2 + 2 * i, 2);
        if (number > 0) {
            add_number(meta, i == 0 ? key : tag_total_key(key), number);
        }
    }
    return value.size >= 4;
}

static bool add_cover(metadata *meta, view value)
{
    rfa_picture picture = {
        .type = FRONT_COVER, .description = "", .data = value.data, .size = value.size};
    bool is_image = picture_describe(&picture);
    if (is_image) {
        metadata_add_picture(meta, &picture);
    }
    return is_image;
}

static bool add_value(metadata *meta, const char *item, const char *key, uint32_t type, view value)
{
    if (strcmp(item, "covr") == 0) {
        return add_cover(meta, value);
    }
    if (type == TYPE_UTF8 || type == TYPE_UTF16) {
        for (size_t at = 0; at < value.size;) {
            at += metadata_add_text(meta, key, value.data + at, value.size - at,
                                    type == TYPE_UTF8 ? CHARSET_BYTES : CHARSET_UTF16_BE);
        }
        return true;
    }
    if (strcmp(item, "trkn") == 0 || strcmp(item, "disk") == 0) {
        return add_pair(meta, item[0] == 't' ? "TRACKNUMBER" : "DISCNUMBER", value);
    }
    bool is_number = type == TYPE_SIGNED || type == TYPE_UNSIGNED ||
                     (type == TYPE_IMPLICIT && strcmp(item, "----") != 0);
    if (!is_number || value.size < 1 || value.size > 8) {
        return false;
    }
    uint64_t number = load_number(value.data, value.size, true);
    if (strcmp(item, "gnre") == 0) {
        const char *genre = tag_genre((unsigned long)number - 1);
        metadata_add_value(meta, "GENRE", genre ? genre : "");
        return genre != NULL;
    }
    add_number(meta, key, (int64_t)(number & INT64_MAX));
    return true;
}

/* QuickTime numbers its items from 1, and names them in a 'keys' box. Gives a view of each. */
static buffer list_names(view keys)
{
    buffer names = {0};
    mp4_box box;
    keys = mp4_skip(keys, 8);
    for (view name;
         names.size < METADATA_MAX_TAGS * sizeof name && mp4_next_box(&keys, &box, &name);) {
        buffer_append(&names, &name, sizeof name);
    }
    return names;
}

static view listed_name(const buffer *names, uint32_t number)
{
    bool is_listed = number > 0 && number <= names->size / sizeof(view);
    return is_listed ? ((const view *)(void *)names->data)[number - 1]
                     : (view){(const uint8_t *)"", 0};
}

/* Fills name, and returns the key, or NULL without memory. */
static const char *item_key(buffer *name, const mp4_box *item, view body, const buffer *names)
{
    const char *known = tag_translate(item->type, SCHEME_MP4, SCHEME_VORBIS);
    view bytes = {(const uint8_t *)item->type, 4};
    if (strcmp(item->type, "----") == 0) {
        bytes = mp4_skip(mp4_find(body, "name"), 4);
    } else if (item->type[0] == 0) {
        bytes = listed_name(names, load_be(bytes.data, 4));
    } else if (item->type[0] == '\251') {
        bytes = mp4_skip(bytes, 1);
    }
    name->size = 0;
    text_append(name, bytes.data, bytes.size, CHARSET_BYTES);
    char *text = buffer_text(name);
    if (!known && text) {
        known = tag_translate(text, SCHEME_FREE_TEXT, SCHEME_VORBIS);
        tag_make_key(text);
    }
    return known ? known : text;
}

void mp4_leave_out(metadata *meta, const mp4_box *box, const char *read_types)
{
    bool is_padding = box->size == box->header_size || strstr("free skip wide", box->type);
    if (!is_padding && !strstr(read_types, box->type)) {
        metadata_leave_out(meta, "the MP4 box '%s'", box->type);
    }
}

/* Those whose names start with a copyright sign are text, which read_user_text takes. */
static void leave_out_others(metadata *meta, view boxes, const char *read_types)
{
    mp4_box box;
    for (view body; mp4_next_box(&boxes, &box, &body);) {
        if (box.type[0] != '\251') {
            mp4_leave_out(meta, &box, read_types);
        }
    }
}

static void read_list(metadata *meta, view holder)
{
    /* QuickTime's 'meta' lacks the version that MP4's starts with. */
    view boxes = holder.size >= 4 && load_be(holder.data, 4) == 0 ? mp4_skip(holder, 4) : holder;
    view items = mp4_find(boxes, "ilst");
    buffer names = list_names(mp4_find(boxes, "keys"));
    buffer name = {0};
    mp4_box item;
    mp4_box part;
    for (view parts; mp4_next_box(&items, &item, &parts);) {
        const char *key = item_key(&name, &item, parts, &names);
        for (view data; key && mp4_next_box(&parts, &part, &data);) {
            if (strcmp(part.type, "data") == 0 && data.size > VALUE_AT &&
                !(*key && add_value(meta, item.type, key, load_be(data.data, 4),
                                    mp4_skip(data, VALUE_AT)))) {
                metadata_leave_out(meta, "MP4 item %s", key);
            }
        }
    }
    if (items.size >= MP4_MAX_HEADER_SIZE) {
        metadata_leave_out(meta, "a broken MP4 item");
    }
    meta->out_of_memory |= name.failed || names.failed;
    buffer_free(&name);
    buffer_free(&names);
    leave_out_others(meta, boxes, "hdlr keys ilst");
}

/* QuickTime's own tags stand beside the list: a length, a language and the text. */
static void read_user_text(metadata *meta, view boxes)
{
    metadata found = {0};
    buffer name = {0};
    mp4_box box;
    for (view body; mp4_next_box(&boxes, &box, &body);) {
        const char *key = box.type[0] == '\251' && body.size > 4
                              ? item_key(&name, &box, body, &(buffer){0})
                              : NULL;
        if (key && *key) {
            metadata_add_text(&found, key, body.data + 4,
                              (size_t)smaller(load_be(body.data, 2), body.size - 4), CHARSET_BYTES);
        }
    }
    meta->out_of_memory |= name.failed;
    buffer_free(&name);
    metadata_fill(meta, &found, "second");
}

void mp4_read_tags(metadata *meta, view movie)
{
    read_list(meta, mp4_find(movie, "udta/meta"));
    read_list(meta, mp4_find(movie, "meta"));
    read_user_text(meta, mp4_find(movie, "udta"));
    leave_out_others(meta, movie, "mvhd iods trak mvex udta meta");
    leave_out_others(meta, mp4_find(movie, "udta"), "meta chpl");
}
