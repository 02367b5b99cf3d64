/* What opening a reader finds out: the format, the length and where the metadata lies. */
#include "reader/reader.h"

rfa_status rfa_reader_note(rfa_reader *reader, rfa_status status)
{
    if (reader->damage == RFA_OK &&
        (status == RFA_ERROR_DAMAGED || status == RFA_ERROR_TRUNCATED)) {
        reader->damage = status;
    }
    return status;
}

/* ---- The walk ---- */

static rfa_status stop(rfa_walk *walk, rfa_status cause)
{
    walk->done = 1;
    walk->ending = cause == RFA_ERROR_TRUNCATED ? cause : RFA_ERROR_DAMAGED;
    return RFA_OK;
}

static int may_follow_lost_metadata(const rfa_reader *reader, const rfa_walk *walk,
                                    const rfa_scanned *scanned)
{
    int is_first = reader->scanner.header_is_lost && scanned->chunk.place.offset == RFA_HEADER_SIZE;
    int is_amid_audio = walk->past_audio && scanned->chunk.type == RFA_CHUNK_PACKET;
    return rfa_follows_damage(scanned) && !is_first && !is_amid_audio;
}

/* The bytes may have been lost or added within tags, which are then damaged and not just absent. */
static rfa_status stop_at_shift(rfa_reader *reader, rfa_walk *walk, rfa_status cause)
{
    rfa_spot failed;
    rfa_status status = rfa_file_header_at(&reader->file, walk->before.offset, &failed);
    walk->broken |= failed.chunk.type == RFA_CHUNK_TAGS;
    return status == RFA_OK ? stop(walk, cause) : status;
}

/* Without salvage a chunk counts only at the offset that it states. */
static rfa_status next_that_counts(rfa_reader *reader, rfa_walk *walk, rfa_scanned *scanned)
{
    rfa_scanner *scanner = &reader->scanner;
    for (;;) {
        walk->before = rfa_scanner_bookmark(scanner);
        rfa_status status = rfa_scanner_next(scanner, &reader->feed, scanned);
        if (status != RFA_OK) {
            return status == RFA_ERROR_TRUNCATED ? stop(walk, rfa_scanner_ending(scanner)) : status;
        }
        if (reader->options.salvage || scanned->chunk.place.offset == (uint32_t)scanned->offset) {
            return RFA_OK;
        }
        if (scanned->offset > reader->last_in_place) {
            return stop_at_shift(reader, walk, scanned->fault);
        }
        walk->broken |= rfa_chunk_is_metadata(&scanned->chunk);
    }
}

rfa_status rfa_reader_walk(rfa_reader *reader, rfa_walk *walk)
{
    rfa_scanned scanned;
    walk->done |= walk->spot.chunk.type == RFA_CHUNK_END;
    if (walk->done) {
        return RFA_OK;
    }
    int skips_audio = walk->past_audio && walk->after.offset < reader->last_packets.offset;
    rfa_scanner_jump(&reader->scanner, skips_audio ? &reader->last_packets : &walk->after);
    reader->scanner.skim = RFA_SKIM_ALL;
    reader->on_track = 0;
    rfa_status status = next_that_counts(reader, walk, &scanned);
    if (status != RFA_OK || walk->done) {
        return status;
    }
    walk->spot = (rfa_spot){scanned.offset, scanned.chunk};
    walk->after = rfa_scanner_bookmark(&reader->scanner);
    walk->broken |= may_follow_lost_metadata(reader, walk, &scanned);
    walk->past_audio |= scanned.chunk.type == RFA_CHUNK_PACKET;
    if (rfa_follows_damage(&scanned)) {
        rfa_reader_note(reader, RFA_ERROR_DAMAGED);
    }
    return RFA_OK;
}

/* ---- The two ends ---- */

static rfa_status survey_format(rfa_reader *reader)
{
    rfa_scanner *scanner = &reader->scanner;
    rfa_status status = rfa_scanner_start(scanner, &reader->feed);
    reader->file.origin = scanner->window.origin;
    reader->beginning = rfa_scanner_bookmark(scanner);
    /* From here on damage must not keep a seek from the sound packets behind it. */
    scanner->salvage = 1;
    return status;
}

/* An index is only a hint, so a damaged one is noted and left out. */
static rfa_status load_index(rfa_reader *reader, const rfa_spot *end)
{
    rfa_file *file = &reader->file;
    rfa_status status = RFA_OK;
    rfa_memory_release(&reader->memory, file->index);
    file->index = rfa_memory_take(&reader->memory, end->chunk.size, &status);
    if (status == RFA_OK) {
        status = rfa_file_body(file, end, file->index);
    }
    int is_fault = status == RFA_ERROR_DAMAGED || status == RFA_ERROR_TRUNCATED;
    file->index_size = status == RFA_OK ? end->chunk.size : 0;
    reader->ending = is_fault ? status : RFA_OK;
    return is_fault ? RFA_OK : status;
}

/* Up to the last header that lies where it says, seeks can be trusted. Any after it may belong to a
 * stream that was appended, or have been moved by lost bytes, and the walk will tell. */
static rfa_status find_last_in_place(rfa_reader *reader)
{
    rfa_spot *last = &reader->last_chunk;
    rfa_status status = rfa_file_last_header(&reader->file, last);
    reader->last_in_place = last->offset == RFA_NOWHERE ? 0 : last->offset;
    reader->file.allows_shift = reader->options.salvage != 0;
    return status == RFA_OK && last->chunk.type == RFA_CHUNK_END ? load_index(reader, last)
                                                                 : status;
}

static rfa_status survey_end(rfa_reader *reader, const rfa_walk *walk)
{
    rfa_scanner *scanner = &reader->scanner;
    rfa_status status = RFA_OK;
    reader->frames = walk->after.course.place.frame;
    reader->last_chunk = walk->spot;
    if (walk->ending != RFA_OK) {
        reader->ending = walk->ending;
        if (reader->options.salvage) {
            reader->frames = rfa_scanner_salvaged_length(scanner);
        }
    } else {
        if (walk->spot.offset != reader->last_in_place) {
            status = load_index(reader, &walk->spot);
        }
        if (status == RFA_OK) {
            status = rfa_foreign_pass_behind(&scanner->foreign, &scanner->window, &reader->feed);
        }
    }
    rfa_reader_note(reader, reader->ending);
    return status;
}

/* ---- What lies between ---- */

static rfa_status survey_audio(rfa_reader *reader, const rfa_walk *walk)
{
    uint64_t last_frame = reader->last_chunk.chunk.place.frame;
    rfa_spot spot = reader->first_packet = walk->spot;
    reader->audio = walk->before;
    uint8_t first_byte;
    rfa_status status = rfa_file_peek_payload(&reader->file, &spot, &first_byte);
    reader->has_runs = (first_byte & RFA_PAYLOAD_KEPT) != 0;
    if (status == RFA_OK && last_frame > walk->after.course.place.frame) {
        status = rfa_file_locate(&reader->file, last_frame - 1, &reader->last_chunk, &spot);
        reader->last_packets = (rfa_bookmark){spot.offset, {.place = spot.chunk.place}};
    }
    return status;
}

static rfa_status register_chunk(rfa_reader *reader, const rfa_walk *walk)
{
    const rfa_chunk *chunk = &walk->spot.chunk;
    rfa_status status = RFA_OK;
    if (chunk->type == RFA_CHUNK_PACKET && reader->first_packet.offset == RFA_NOWHERE) {
        status = survey_audio(reader, walk);
    } else if (chunk->type == RFA_CHUNK_TAGS) {
        status = rfa_tally_add(&reader->tally, (rfa_tally){.tag_bytes = chunk->size});
    } else if (chunk->type == RFA_CHUNK_PICTURE) {
        status = rfa_tally_add(&reader->tally, (rfa_tally){.pictures = 1});
        if (status == RFA_OK) {
            reader->picture_offsets[reader->tally.pictures - 1] = walk->spot.offset;
        }
    }
    return status;
}

rfa_status rfa_reader_survey(rfa_reader *reader)
{
    reader->first_packet.offset = RFA_NOWHERE;
    rfa_status status = survey_format(reader);
    if (status == RFA_OK) {
        status = find_last_in_place(reader);
    }
    reader->audio = reader->beginning;
    rfa_walk walk = rfa_reader_walk_start(reader);
    while (status == RFA_OK && (status = rfa_reader_walk(reader, &walk)) == RFA_OK && !walk.done) {
        status = register_chunk(reader, &walk);
    }
    if (walk.broken || reader->scanner.header_is_lost) {
        reader->metadata_is_broken = walk.broken;
        rfa_reader_note(reader, RFA_ERROR_DAMAGED);
    }
    return status == RFA_OK ? survey_end(reader, &walk) : status;
}
