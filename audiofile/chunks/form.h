/* How each family of files frames a chunk, and chunks that are in memory. */
#ifndef AUDIOFILE_FORM_H
#define AUDIOFILE_FORM_H

#include "audiofile/input.h"

static inline view view_of(const buffer *bytes)
{
    return (view){bytes->data, bytes->size};
}

/* What follows an offset, which may be nothing. */
static inline view view_from(view bytes, size_t offset)
{
    return offset < bytes.size ? (view){bytes.data + offset, bytes.size - offset} : (view){0};
}

typedef struct chunk_form {
    size_t id_size, size_size;
    bool big_endian;
    bool size_counts_header;
    size_t alignment;
} chunk_form;

extern const chunk_form riff_form, rifx_form, w64_form, aiff_form, caf_form;

static inline size_t chunk_padding(const chunk_form *form, uint64_t body_size)
{
    return (form->alignment - (size_t)(body_size % form->alignment)) % form->alignment;
}

void append_chunk_id(buffer *out, const chunk_form *form, const char *id);

/* Begin returns the mark that end takes. */
size_t begin_chunk(buffer *out, const chunk_form *form, const char *id);
void end_chunk(buffer *out, const chunk_form *form, size_t mark);
void append_chunk(buffer *out, const chunk_form *form, const char *id, view body);

/* Each of the ids is followed by a bar. */
bool id_is_one_of(const char *id, const char *ids);

typedef struct held_chunk {
    char id[5];
    view body;
} held_chunk;

/* Finds the first chunk of this id whose body starts with type and is not too short, and takes
 * it out of a buffer of held_chunk. The view is empty if there is none. */
view take_chunk(buffer *chunks, const char *id, const char *type, size_t least_size);

#endif
