#include "audiofile/chunks/form.h"

/* What makes a W64 GUID of four letters. */
#define W64_ID_SUFFIX "\xF3\xAC\xD3\x11\x8C\xD1\x00\xC0\x4F\x8E\xDB\x8A"

const chunk_form riff_form = {.id_size = 4, .size_size = 4, .alignment = 2};
const chunk_form rifx_form = {.id_size = 4, .size_size = 4, .big_endian = true, .alignment = 2};
const chunk_form aiff_form = {.id_size = 4, .size_size = 4, .big_endian = true, .alignment = 2};
const chunk_form caf_form = {.id_size = 4, .size_size = 8, .big_endian = true, .alignment = 1};
const chunk_form w64_form = {
    .id_size = 16, .size_size = 8, .size_counts_header = true, .alignment = 8};

void append_chunk_id(buffer *out, const chunk_form *form, const char *id)
{
    buffer_append(out, id, 4);
    buffer_append(out, W64_ID_SUFFIX, form->id_size - 4);
}

size_t begin_chunk(buffer *out, const chunk_form *form, const char *id)
{
    append_chunk_id(out, form, id);
    buffer_append_zeros(out, form->size_size);
    return out->size;
}

void end_chunk(buffer *out, const chunk_form *form, size_t mark)
{
    size_t size = out->size - mark;
    size_t header_size = form->size_counts_header ? form->id_size + form->size_size : 0;
    buffer_patch(out, mark - form->size_size, size + header_size, form->size_size,
                 form->big_endian);
    buffer_append_zeros(out, chunk_padding(form, size));
}

void append_chunk(buffer *out, const chunk_form *form, const char *id, view body)
{
    size_t mark = begin_chunk(out, form, id);
    buffer_append(out, body.data, body.size);
    end_chunk(out, form, mark);
}

bool id_is_one_of(const char *id, const char *ids)
{
    while (*ids && memcmp(id, ids, 4) != 0) {
        ids += 5;
    }
    return *ids != 0;
}

view take_chunk(buffer *chunks, const char *id, const char *type, size_t least_size)
{
    held_chunk *held = ITEMS(chunks, held_chunk);
    size_t count = ITEM_COUNT(chunks, held_chunk);
    for (size_t i = 0; i < count; i++) {
        view body = held[i].body;
        if (strcmp(held[i].id, id) == 0 && body.size >= least_size &&
            starts_with(body.data, body.size, type)) {
            memmove(&held[i], &held[i + 1], (count - i - 1) * sizeof *held);
            chunks->size -= sizeof *held;
            return body;
        }
    }
    return (view){0};
}
