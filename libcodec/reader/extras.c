/* A reader's extras, and the speakers and tracks that they describe. */
#include "reader/reader.h"

#include "base/bytes.h"
#include "base/text.h"

#include <string.h>

/* ---- Extras ---- */

static void rewind_extra(rfa_reader *reader, rfa_extra_kind kind)
{
    reader->extra.walk = rfa_reader_walk_start(reader);
    reader->extra.piece = (rfa_piece){.kind = kind};
    reader->extra.offset = 0;
}

/* Makes the walk's chunk the cursor's piece if it is of the same kind. Salvage passes over a
 * damaged chunk that claims another kind. */
static rfa_status take_piece(rfa_reader *reader, rfa_extra_cursor *cursor)
{
    const rfa_spot *spot = &cursor->walk.spot;
    rfa_status status = RFA_OK;
    if (!cursor->buffers) {
        cursor->buffers = rfa_memory_take(&reader->memory, sizeof *cursor->buffers, &status);
    }
    if (!cursor->buffers) {
        return status;
    }
    uint8_t *body = cursor->buffers->body;
    status = rfa_file_body(&reader->file, spot, body);
    int is_read = status == RFA_OK || status == RFA_ERROR_DAMAGED;
    if (is_read && spot->chunk.size > 0 && body[0] != cursor->piece.kind) {
        if (status == RFA_OK && body[0] > RFA_LAST_EXTRA) {
            reader->scanner.foreign.skipped |= RFA_SKIPPED_CHUNK;
        }
        rfa_reader_note(reader, status);
        return reader->options.salvage ? RFA_OK : status;
    }
    return status != RFA_OK
               ? status
               : rfa_piece_read(body, spot->chunk.size, &cursor->buffers->inflater, &cursor->piece);
}

/* Moves to the next piece of the same kind, or leaves an empty one after the last. With salvage, a
 * gap in the stream is an error only where it may have taken the next piece: after a full one. */
static rfa_status next_piece(rfa_reader *reader, rfa_extra_cursor *cursor)
{
    rfa_walk *walk = &cursor->walk;
    unsigned kind = cursor->piece.kind;
    int minds_gaps = !reader->options.salvage || cursor->piece.size == RFA_EXTRA_MAX_PIECE;
    cursor->offset += cursor->piece.size;
    cursor->piece.size = 0;
    while (!walk->done && !(kind == RFA_EXTRA_HEAD && walk->past_audio)) {
        walk->broken = 0;
        rfa_status status = rfa_reader_walk(reader, walk);
        if (status == RFA_OK && walk->broken && minds_gaps) {
            status = RFA_ERROR_DAMAGED;
        }
        if (status == RFA_OK && !walk->done && walk->spot.chunk.type == RFA_CHUNK_EXTRA) {
            status = take_piece(reader, cursor);
        }
        if (status != RFA_OK || cursor->piece.size > 0) {
            return status;
        }
    }
    /* If the stream stops where more of this kind would be, say so. */
    return kind == RFA_EXTRA_TAIL || !walk->past_audio ? reader->ending : RFA_OK;
}

/* buffer may be NULL, to count the bytes. */
static rfa_status read_extra(rfa_reader *reader, rfa_extra_kind kind, uint64_t offset,
                             uint8_t *buffer, size_t size, size_t *got)
{
    rfa_extra_cursor *cursor = &reader->extra;
    rfa_status status = RFA_OK;
    if (!cursor->buffers || cursor->piece.kind != kind || offset < cursor->offset) {
        rewind_extra(reader, kind);
    }
    for (*got = 0; *got < size;) {
        uint64_t within = offset + *got - cursor->offset;
        if (within < cursor->piece.size) {
            size_t taken = rfa_at_most(size - *got, cursor->piece.size - within);
            if (buffer) {
                memcpy(buffer + *got, cursor->piece.data + (size_t)within, taken);
            }
            *got += taken;
        } else if ((status = next_piece(reader, cursor)) != RFA_OK) {
            rewind_extra(reader, kind);
            break;
        } else if (cursor->piece.size == 0) {
            break;
        }
    }
    return rfa_reader_note(reader, status);
}

rfa_status rfa_reader_extra(rfa_reader *reader, rfa_extra_kind kind, uint64_t offset, void *buffer,
                            size_t size, size_t *got)
{
    if (!reader || (unsigned)kind > RFA_LAST_EXTRA || (!buffer && size > 0) || !got) {
        return RFA_ERROR_ARGUMENT;
    }
    return read_extra(reader, kind, offset, buffer, size, got);
}

/* Salvage does without an extra that is damaged. */
static rfa_status read_or_forgo(rfa_reader *reader, rfa_extra_kind kind, uint8_t *buffer,
                                size_t size, size_t *got)
{
    rfa_status status = read_extra(reader, kind, 0, buffer, size, got);
    int is_fault = status == RFA_ERROR_DAMAGED || status == RFA_ERROR_TRUNCATED;
    *got = status == RFA_OK ? *got : 0;
    return is_fault && reader->options.salvage ? RFA_OK : status;
}

/* ---- Speakers ---- */

rfa_status rfa_reader_speakers(rfa_reader *reader, uint8_t *speakers)
{
    if (!reader || !speakers) {
        return RFA_ERROR_ARGUMENT;
    }
    uint8_t extra[RFA_MAX_CHANNELS + 1];
    size_t size;
    rfa_status status = read_or_forgo(reader, RFA_EXTRA_SPEAKERS, extra, sizeof extra, &size);
    rfa_speakers(&reader->scanner.info, extra, size, speakers);
    return status;
}

/* ---- Tracks ---- */

/* An allocator that counts against the reader's limit, and remembers why it failed. */
typedef struct lender {
    rfa_memory *memory;
    rfa_status status;
} lender;

static void *lend(void *user, size_t size)
{
    lender *from = user;
    return rfa_memory_take(from->memory, size, &from->status);
}

static void take_back(void *user, void *block)
{
    rfa_memory_release(((lender *)user)->memory, block);
}

static rfa_status find_sheet(rfa_reader *reader, const char **sheet)
{
    const rfa_tag *tags;
    size_t count;
    rfa_status status = rfa_reader_tags(reader, &tags, &count);
    *sheet = NULL;
    for (size_t i = 0; status == RFA_OK && i < count && !*sheet; i++) {
        *sheet = rfa_is_name(tags[i].key, "CUESHEET") && *tags[i].value ? tags[i].value : NULL;
    }
    return status;
}

/* A file that is cut short has the tracks that start in what is left. */
static rfa_status parse_tracks(rfa_reader *reader, const char *sheet, const uint8_t *blocks,
                               size_t size, rfa_cue_fault *fault)
{
    lender from = {&reader->memory, RFA_OK};
    rfa_options options = {.struct_size = sizeof options,
                           .allocator = {lend, take_back, &from},
                           .memory_limit = reader->memory.limit};
    rfa_info info = reader->scanner.info;
    info.frames = reader->ending == RFA_OK ? reader->frames : info.frames;
    size_t count;
    rfa_status status =
        rfa_tracks_parse(&info, sheet, blocks, size, &options, &reader->tracks, &count, fault);
    while (count > 0 && reader->tracks[count - 1].start >= reader->frames) {
        count--;
    }
    if (count > 0) {
        reader->tracks[count - 1].frames = reader->frames - reader->tracks[count - 1].start;
    }
    reader->track_count = count;
    return from.status != RFA_OK ? from.status : status;
}

static rfa_status load_tracks(rfa_reader *reader, rfa_cue_fault *fault)
{
    const char *sheet;
    uint8_t *blocks = NULL;
    size_t size = 0;
    rfa_status status = find_sheet(reader, &sheet);
    if (status == RFA_OK) {
        status = read_or_forgo(reader, RFA_EXTRA_FLAC, NULL, reader->memory.limit, &size);
    }
    if (size > 0 && (blocks = rfa_memory_take(&reader->memory, size, &status)) != NULL) {
        status = read_or_forgo(reader, RFA_EXTRA_FLAC, blocks, size, &size);
    }
    if (status == RFA_OK) {
        status = parse_tracks(reader, sheet, blocks, size, fault);
    }
    rfa_memory_release(&reader->memory, blocks);
    return status;
}

rfa_status rfa_reader_tracks(rfa_reader *reader, const rfa_track **tracks, size_t *count,
                             rfa_cue_fault *fault)
{
    if (!reader || !tracks || !count) {
        return RFA_ERROR_ARGUMENT;
    }
    rfa_status status = reader->tracks ? RFA_OK : load_tracks(reader, fault);
    *tracks = reader->tracks;
    *count = reader->track_count;
    return status;
}
