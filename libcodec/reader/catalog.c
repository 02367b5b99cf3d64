/* A reader's tags and pictures, loaded when they are asked for. */
#include "reader/reader.h"

#include "base/arguments.h"

/* ---- Tags ---- */

/* Appends a chunk's tags to the text. Salvage leaves out a damaged chunk. */
static rfa_status append_tags(rfa_reader *reader, const rfa_spot *spot, rfa_tally *loaded)
{
    uint8_t *body = reader->tag_text + loaded->tag_bytes;
    rfa_tally more = {.tag_bytes = spot->chunk.size};
    /* The source may have changed since the survey. */
    rfa_status status = more.tag_bytes <= reader->tally.tag_bytes - loaded->tag_bytes
                            ? rfa_file_body(&reader->file, spot, body)
                            : RFA_ERROR_DAMAGED;
    if (status == RFA_OK) {
        status = rfa_tags_count(body, more.tag_bytes, &more.tags);
    }
    if (status == RFA_OK) {
        status = rfa_tally_add(loaded, more);
    }
    rfa_reader_note(reader, status);
    return status == RFA_ERROR_DAMAGED && reader->options.salvage ? RFA_OK : status;
}

static rfa_status load_tags(rfa_reader *reader)
{
    rfa_status status =
        reader->metadata_is_broken && !reader->options.salvage ? RFA_ERROR_DAMAGED : RFA_OK;
    if (!reader->tag_text) {
        reader->tag_text = rfa_memory_take(&reader->memory, reader->tally.tag_bytes, &status);
    }
    rfa_tally loaded = {0};
    rfa_walk walk = rfa_reader_walk_start(reader);
    while (status == RFA_OK && loaded.tag_bytes < reader->tally.tag_bytes &&
           (status = rfa_reader_walk(reader, &walk)) == RFA_OK && !walk.done) {
        if (walk.spot.chunk.type == RFA_CHUNK_TAGS) {
            status = append_tags(reader, &walk.spot, &loaded);
        }
    }
    reader->tags = rfa_memory_take(&reader->memory, loaded.tags * sizeof(rfa_tag), &status);
    if (reader->tags) {
        rfa_tags_read(reader->tag_text, reader->tags, loaded.tags);
        reader->tag_count = loaded.tags;
    }
    return status;
}

rfa_status rfa_reader_tags(rfa_reader *reader, const rfa_tag **tags, size_t *count)
{
    if (!reader || !tags || !count) {
        return RFA_ERROR_ARGUMENT;
    }
    rfa_status status = reader->tags ? RFA_OK : load_tags(reader);
    *tags = reader->tags;
    *count = reader->tag_count;
    return status;
}

/* ---- Pictures ---- */

size_t rfa_reader_picture_count(const rfa_reader *reader)
{
    return reader ? reader->tally.pictures : 0;
}

/* The picture before stays until this one is loaded, unless the limit has room for only one. */
static uint8_t *take_picture_memory(rfa_reader *reader, size_t size, rfa_status *status)
{
    size_t room = rfa_memory_room(&reader->memory);
    if (*status == RFA_OK && size > room && size - room <= rfa_memory_size(reader->picture)) {
        rfa_memory_release(&reader->memory, reader->picture);
        reader->picture = NULL;
    }
    return rfa_memory_take(&reader->memory, size, status);
}

rfa_status rfa_reader_picture(rfa_reader *reader, size_t index, rfa_picture *picture)
{
    if (!reader || !rfa_struct_is_valid(picture)) {
        return RFA_ERROR_ARGUMENT;
    }
    if (index >= reader->tally.pictures) {
        return RFA_ERROR_RANGE;
    }
    rfa_spot spot;
    rfa_status status = rfa_file_header_at(&reader->file, reader->picture_offsets[index], &spot);
    if (status == RFA_OK && spot.chunk.type != RFA_CHUNK_PICTURE) {
        status = RFA_ERROR_DAMAGED;
    }
    uint8_t *body = take_picture_memory(reader, spot.chunk.size, &status);
    if (status == RFA_OK) {
        status = rfa_file_body(&reader->file, &spot, body);
    }
    rfa_picture loaded;
    if (status == RFA_OK) {
        status = rfa_picture_read(body, spot.chunk.size, &loaded);
    }
    rfa_memory_release(&reader->memory, status == RFA_OK ? reader->picture : body);
    if (status == RFA_OK) {
        reader->picture = body;
        rfa_struct_export(picture, &loaded, sizeof loaded);
    }
    return rfa_reader_note(reader, status);
}
