/* RIFF INFO in and out. */
#include "audiofile/chunks/chunks.h"
#include "audiofile/chunks/headers.h"
#include "audiofile/tags/id3.h"

#define MAX_WAITING (2 * METADATA_MAX_TEXT + MIB)

/* Some writers put a known name, such as 'itrk', in lower case. */
static bool is_entry_name(const char *id)
{
    return strspn(id, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789") == 4 ||
           tag_translate(id, SCHEME_INFO, SCHEME_VORBIS);
}

void wave_read_info(chunked_file *file, view list)
{
    size_t at = 4;
    while (at + 8 <= list.size && is_chunk_id(list.data + at)) {
        char id[5] = {0};
        memcpy(id, list.data + at, 4);
        if (id_is_one_of(id, "fmt |data|")) {
            return; /* the list's size is false */
        }
        size_t size = (size_t)load_number(list.data + at + 4, 4, file->style.form->big_endian);
        at += 8;
        if (size > list.size - at) {
            metadata_leave_out(&file->own_tags, "INFO entry %s", id);
            return;
        }
        if (!is_entry_name(id)) {
            metadata_leave_out(&file->own_tags, "INFO entry %s", id);
        } else if (file->info_entries.size + size > MAX_WAITING) {
            file->own_tags.over_limit = true;
        } else {
            append_chunk(&file->info_entries, &caf_form, id, (view){list.data + at, size});
        }
        at += size;
        at += size % 2 == 1 && at < list.size && list.data[at] != 'I';
    }
    view rest = view_from(list, at);
    if (!is_all_zeros(rest.data, rest.size)) {
        metadata_leave_out(&file->own_tags, "a damaged part of the INFO list");
    }
}

/* The entries wait in the form of CAF chunks, which have no padding. */
void wave_convert_info(chunked_file *file)
{
    file->own_tags.out_of_memory |= file->info_entries.failed;
    for (view rest = view_of(&file->info_entries); rest.size > 0 && !file->info_entries.failed;) {
        char id[5] = {0};
        memcpy(id, rest.data, 4);
        size_t size = (size_t)load_number(rest.data + 4, 8, true);
        const char *key = tag_translate(id, SCHEME_INFO, SCHEME_VORBIS);
        metadata_add_field(&file->own_tags, key ? key : id, rest.data + 12, size, file->code_page);
        rest = view_from(rest, 12 + size);
    }
    buffer_free(&file->info_entries);
}

static bool is_ascii(const char *text)
{
    while (*text && (uint8_t)*text < 0x80) {
        text++;
    }
    return !*text;
}

/* INFO states no character set, and its readers keep one value of a name. */
static bool info_says_it_all(const metadata *meta)
{
    for (size_t i = 0; i < meta->tag_count; i++) {
        const rfa_tag *tag = &meta->tags[i];
        if (!tag_translate(tag->key, SCHEME_VORBIS, SCHEME_INFO) || !is_ascii(tag->value) ||
            metadata_find(meta, tag->key) != tag->value) {
            return false;
        }
    }
    return meta->picture_count == 0;
}

void wave_write_tags(buffer *out, const metadata *meta)
{
    size_t list = 0;
    for (size_t i = 0; i < meta->tag_count; i++) {
        const char *id = tag_translate(meta->tags[i].key, SCHEME_VORBIS, SCHEME_INFO);
        const char *value = meta->tags[i].value;
        if (id && list == 0) {
            list = begin_chunk(out, &riff_form, "LIST");
            buffer_append_text(out, "INFO");
        }
        if (id) {
            append_chunk(out, &riff_form, id, (view){(const uint8_t *)value, strlen(value) + 1});
        }
    }
    if (list > 0) {
        end_chunk(out, &riff_form, list);
    }
    if (!info_says_it_all(meta)) {
        size_t mark = begin_chunk(out, &riff_form, "id3 ");
        id3_write(out, meta);
        end_chunk(out, &riff_form, mark);
    }
}
