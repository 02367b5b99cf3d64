/* A reader's tags, pictures and extras, loaded when they are asked for. */
#include "reader/reader.h"

#include "base/arguments.h"
#include "base/bytes.h"

#include <string.h>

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
    rfa_walk walk = RFA_WALK_START;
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
    rfa_memory_release(&reader->memory, reader->picture);
    reader->picture = rfa_memory_take(&reader->memory, spot.chunk.size, &status);
    if (status == RFA_OK) {
        status = rfa_file_body(&reader->file, &spot, reader->picture);
    }
    rfa_picture loaded;
    if (status == RFA_OK) {
        status = rfa_picture_read(reader->picture, spot.chunk.size, &loaded);
    }
    if (status == RFA_OK) {
        rfa_struct_export(picture, &loaded, sizeof loaded);
    }
    return rfa_reader_note(reader, status);
}

/* ---- Extras ---- */

static void rewind_extra(rfa_extra_cursor *cursor, rfa_extra_kind kind)
{
    cursor->walk = RFA_WALK_START;
    cursor->piece = (rfa_piece){.kind = kind};
    cursor->offset = 0;
}

/* Moves to the next piece of the same kind, or leaves an empty one after the last. */
static rfa_status next_piece(rfa_reader *reader, rfa_extra_cursor *cursor)
{
    rfa_walk *walk = &cursor->walk;
    unsigned kind = cursor->piece.kind;
    cursor->offset += cursor->piece.size;
    cursor->piece.size = 0;
    while (!walk->done && !(kind == RFA_EXTRA_HEAD && walk->past_audio)) {
        rfa_piece piece;
        rfa_status status = rfa_reader_walk(reader, walk);
        if (status != RFA_OK || walk->broken) {
            return status != RFA_OK ? status : RFA_ERROR_DAMAGED;
        }
        if (walk->done || walk->spot.chunk.type != RFA_CHUNK_EXTRA) {
            continue;
        }
        status = rfa_file_body(&reader->file, &walk->spot, cursor->body);
        if (status == RFA_OK) {
            status = rfa_piece_read(cursor->body, walk->spot.chunk.size, &cursor->inflater, &piece);
        }
        if (status != RFA_OK) {
            return status;
        }
        if (piece.kind == kind) {
            cursor->piece = piece;
            return RFA_OK;
        }
    }
    /* If the stream stops where more of this kind would be, say so. */
    return kind == RFA_EXTRA_TAIL || !walk->past_audio ? reader->ending : RFA_OK;
}

rfa_status rfa_reader_extra(rfa_reader *reader, rfa_extra_kind kind, uint64_t offset, void *buffer,
                            size_t size, size_t *got)
{
    if (!reader || (unsigned)kind > RFA_LAST_EXTRA || (!buffer && size > 0) || !got) {
        return RFA_ERROR_ARGUMENT;
    }
    *got = 0;
    rfa_status status = RFA_OK;
    rfa_extra_cursor *cursor = reader->extra;
    if (!cursor) {
        cursor = reader->extra = rfa_memory_take(&reader->memory, sizeof *cursor, &status);
        if (!cursor) {
            return status;
        }
        rewind_extra(cursor, kind);
    } else if (cursor->piece.kind != kind || offset < cursor->offset) {
        rewind_extra(cursor, kind);
    }
    while (*got < size) {
        uint64_t within = offset + *got - cursor->offset;
        if (within < cursor->piece.size) {
            size_t taken = rfa_at_most(size - *got, cursor->piece.size - within);
            memcpy((uint8_t *)buffer + *got, cursor->piece.data + (size_t)within, taken);
            *got += taken;
        } else if ((status = next_piece(reader, cursor)) != RFA_OK) {
            rewind_extra(cursor, kind);
            break;
        } else if (cursor->piece.size == 0) {
            break;
        }
    }
    return rfa_reader_note(reader, status);
}
