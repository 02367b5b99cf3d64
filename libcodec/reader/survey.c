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

static rfa_status walk_one(rfa_reader *reader, rfa_walk *walk)
{
    const rfa_spot from = walk->spot;
    uint64_t last = reader->last_chunk.offset;
    int at_start = from.offset == RFA_NOWHERE;
    if (last == RFA_NOWHERE || (!at_start && from.offset >= last)) {
        walk->done = 1;
        return RFA_OK;
    }
    uint64_t last_packet = reader->last_packet.offset;
    if (from.chunk.type == RFA_CHUNK_PACKET && last_packet != RFA_NOWHERE &&
        from.offset < last_packet) {
        walk->spot = reader->last_packet;
        return RFA_OK;
    }
    rfa_spot *next = &walk->spot;
    rfa_status status =
        rfa_file_header_at(&reader->file, at_start ? RFA_HEADER_SIZE : rfa_spot_end(&from), next);
    walk->link = at_start ? reader->header_link : from.chunk.crc;
    if (at_start && reader->header_is_lost && !rfa_spot_is_shifted(next)) {
        walk->link =
            next->chunk.place.link; /* in its right place, so nothing is missing before it */
    }
    int linked = next->offset != RFA_NOWHERE && next->chunk.place.link == walk->link;
    if (status == RFA_OK && next->offset == RFA_NOWHERE) {
        status =
            rfa_file_first_header(&reader->file, at_start ? 0 : from.offset + 1, last + 1, next);
        walk->link = next->chunk.place.link;
    }
    walk->done = next->offset == RFA_NOWHERE;
    /* No metadata lies between two packets, so none is lost there. */
    walk->broken |= !linked && !(walk->past_audio && next->chunk.type == RFA_CHUNK_PACKET);
    walk->past_audio |= next->chunk.type == RFA_CHUNK_PACKET;
    return status;
}

rfa_status rfa_reader_walk(rfa_reader *reader, rfa_walk *walk)
{
    rfa_status status;
    do {
        status = walk_one(reader, walk);
    } while (status == RFA_OK && !walk->done && walk->spot.chunk.type != RFA_CHUNK_PACKET &&
             rfa_spot_end(&walk->spot) > reader->file.source.size);
    return status;
}

/* ---- The two ends ---- */

static rfa_status survey_format(rfa_reader *reader)
{
    rfa_scanner *scanner = &reader->scanner;
    scanner->salvage = reader->options.salvage != 0;
    rfa_status status = rfa_scanner_start(scanner, &reader->feed);
    reader->header_link = scanner->place.link;
    reader->header_is_lost = !scanner->has_info;
    while (status == RFA_OK && !scanner->has_info) {
        rfa_reader_note(reader, RFA_ERROR_DAMAGED);
        status = rfa_scanner_next(scanner, &reader->feed, &reader->packet);
    }
    /* From here on damage must not keep a seek from the sound packets behind it. */
    scanner->salvage = 1;
    return status == RFA_ERROR_TRUNCATED && scanner->fault != RFA_OK ? scanner->fault : status;
}

/* In salvage the last chunk may be shifted because bytes before it were lost or added.
 * But it may also belong to a stream appended to a whole one, or further forward. */
static rfa_status find_last_chunk(rfa_reader *reader)
{
    rfa_file *file = &reader->file;
    rfa_spot *last = &reader->last_chunk;
    rfa_status status = rfa_file_last_header(file, file->source.size, last);
    if (status != RFA_OK || last->offset == RFA_NOWHERE || !rfa_spot_is_shifted(last)) {
        return status;
    }
    rfa_spot other;
    file->allows_shift = 0;
    status = rfa_file_last_header(file, last->offset, &other);
    file->allows_shift = 1;
    if (status != RFA_OK || other.chunk.type == RFA_CHUNK_END) {
        *last = other;
        return status;
    }
    rfa_reader_note(reader, RFA_ERROR_DAMAGED);
    status = rfa_file_last_header(file, last->offset, &other);
    if (other.chunk.place.frame + (other.chunk.type == RFA_CHUNK_PACKET) >
        last->chunk.place.frame) {
        *last = other;
    }
    return status;
}

static rfa_status load_index(rfa_reader *reader)
{
    const rfa_spot *end = &reader->last_chunk;
    uint64_t declared = reader->scanner.info.frames;
    rfa_status status = RFA_OK;
    reader->file.index = rfa_memory_take(&reader->memory, end->chunk.size, &status);
    if (status == RFA_OK) {
        status = rfa_file_body(&reader->file, end, reader->file.index);
    }
    if (status == RFA_OK && declared != RFA_UNKNOWN_FRAMES && declared != reader->frames) {
        status = RFA_ERROR_DAMAGED;
    }
    reader->file.index_size = status == RFA_OK ? end->chunk.size : 0;
    return status;
}

/* Counts a last packet that is whole, and returns why no end follows. */
static rfa_status measure_remains(rfa_reader *reader)
{
    const rfa_spot *last = &reader->last_chunk;
    uint64_t size = reader->file.source.size;
    uint64_t end = last->offset == RFA_NOWHERE ? RFA_HEADER_SIZE : rfa_spot_end(last);
    if (last->chunk.type == RFA_CHUNK_PACKET && end <= size) {
        rfa_scanner_jump(&reader->scanner, last->offset, last->chunk.place);
        rfa_status status = rfa_scanner_next(&reader->scanner, &reader->feed, &reader->packet);
        if (status != RFA_OK || reader->packet.after_damage) {
            return status == RFA_OK || status == RFA_ERROR_TRUNCATED ? RFA_ERROR_DAMAGED : status;
        }
        reader->frames += reader->packet.frames;
    }
    return end + RFA_CHUNK_HEADER_SIZE > size ? RFA_ERROR_TRUNCATED : RFA_ERROR_DAMAGED;
}

static rfa_status survey_end(rfa_reader *reader)
{
    rfa_status status = find_last_chunk(reader);
    if (status != RFA_OK) {
        return status;
    }
    reader->frames = reader->last_chunk.chunk.place.frame;
    status = reader->last_chunk.chunk.type == RFA_CHUNK_END ? load_index(reader)
                                                            : measure_remains(reader);
    if (status == RFA_ERROR_DAMAGED || status == RFA_ERROR_TRUNCATED) {
        reader->ending = rfa_reader_note(reader, status);
        return RFA_OK;
    }
    return status;
}

/* ---- Metadata ---- */

static rfa_status find_last_packet(rfa_reader *reader)
{
    if (reader->last_chunk.chunk.type == RFA_CHUNK_PACKET || reader->frames == 0) {
        reader->last_packet = reader->last_chunk;
        return RFA_OK;
    }
    reader->last_packet = reader->first_packet;
    return rfa_file_locate(&reader->file, reader->frames - 1, &reader->last_chunk,
                           &reader->last_packet);
}

static rfa_status register_chunk(rfa_reader *reader, const rfa_walk *walk)
{
    const rfa_spot *spot = &walk->spot;
    const rfa_chunk *chunk = &spot->chunk;
    rfa_status status = RFA_OK;
    if (rfa_chunk_is_unsupported(chunk)) {
        status = RFA_ERROR_UNSUPPORTED;
    } else if (chunk->type == RFA_CHUNK_PACKET && reader->first_packet.offset == RFA_NOWHERE) {
        reader->first_packet = *spot;
        reader->first_packet_link = walk->link;
        status = find_last_packet(reader);
    } else if (chunk->type == RFA_CHUNK_TAGS) {
        status = rfa_tally_add(&reader->tally, (rfa_tally){.tag_bytes = chunk->size});
    } else if (chunk->type == RFA_CHUNK_PICTURE) {
        status = rfa_tally_add(&reader->tally, (rfa_tally){.pictures = 1});
        if (status == RFA_OK) {
            reader->picture_offsets[reader->tally.pictures - 1] = spot->offset;
        }
    }
    return status;
}

rfa_status rfa_reader_survey(rfa_reader *reader)
{
    reader->first_packet.offset = reader->last_packet.offset = RFA_NOWHERE;
    rfa_status status = survey_format(reader);
    if (status == RFA_OK) {
        status = survey_end(reader);
    }
    rfa_walk walk = RFA_WALK_START;
    while (status == RFA_OK && (status = rfa_reader_walk(reader, &walk)) == RFA_OK && !walk.done) {
        status = register_chunk(reader, &walk);
    }
    if (walk.broken) {
        reader->metadata_is_broken = 1;
        rfa_reader_note(reader, RFA_ERROR_DAMAGED);
    }
    return status;
}
