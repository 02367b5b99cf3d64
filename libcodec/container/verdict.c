#include "container/verdict.h"

#include "base/bytes.h"
#include "bitstream/crc.h"

#include <string.h>

rfa_status rfa_judge_header(const rfa_scanner *scanner, const uint8_t *bytes, rfa_scanned *scanned)
{
    *scanned = (rfa_scanned){.offset = scanner->window.offset, .fault = scanner->course.fault};
    if (!rfa_chunk_read(bytes, &scanned->chunk)) {
        return RFA_ERROR_DAMAGED;
    }
    scanned->out_of_place = !rfa_same_place(scanned->chunk.place, scanner->course.place);
    if (scanned->out_of_place && !scanner->salvage) {
        return RFA_ERROR_DAMAGED;
    }
    const rfa_info *info = scanner->has_info ? &scanner->info : NULL;
    rfa_status status = rfa_chunk_check(&scanned->chunk, info, scanned->offset);
    if (status == RFA_OK && rfa_chunk_is_unsupported(&scanned->chunk)) {
        return RFA_ERROR_UNSUPPORTED;
    }
    return status;
}

int rfa_body_is_intact(const rfa_scanner *scanner, const rfa_scanned *scanned)
{
    return rfa_crc32(scanned->body, scanned->chunk.size, scanner->clmul_bits) ==
           scanned->chunk.body_crc;
}

static int admits_packet(const rfa_scanner *scanner, const rfa_chunk *chunk, uint64_t frames)
{
    const rfa_info *info = &scanner->info;
    return !scanner->course.after_audio && frames >= 1 && frames <= info->packet_frames &&
           frames <= info->frames - chunk->place.frame;
}

static int is_sound_packet(const rfa_scanner *scanner, rfa_scanned *scanned)
{
    uint8_t format[RFA_FORMAT_SIZE];
    rfa_format_write(format, &scanner->info);
    if (scanned->chunk.size < RFA_PACKET_AT_PAYLOAD ||
        memcmp(format, scanned->body, sizeof format) != 0) {
        return 0;
    }
    scanned->frames = rfa_get_field32(scanned->body + RFA_PACKET_AT_FRAMES);
    return admits_packet(scanner, &scanned->chunk, scanned->frames);
}

static int ends_early(const rfa_scanner *scanner, const rfa_chunk *chunk)
{
    uint64_t declared = scanner->info.frames;
    return chunk->type == RFA_CHUNK_END && declared != RFA_UNKNOWN_FRAMES &&
           chunk->place.frame != declared;
}

/* Whether a sound chunk that is out of place is a repeat, or belongs later or to
 * another stream. Otherwise it is the first after a gap. */
static int is_stray(const rfa_scanner *scanner, const rfa_scanned *scanned)
{
    const rfa_chunk *chunk = &scanned->chunk;
    rfa_place expected = scanner->course.place;
    int earlier_offset = (chunk->place.offset - expected.offset) >> 31;
    if (chunk->place.frame < expected.frame ||
        (chunk->place.frame == expected.frame && earlier_offset && rfa_chunk_is_metadata(chunk))) {
        return 1;
    }
    rfa_chunk next;
    if (scanner->window.size < rfa_chunk_span(chunk) + RFA_CHUNK_HEADER_SIZE ||
        !rfa_chunk_read(scanned->body + chunk->size, &next) || next.place.link == chunk->crc) {
        return 0;
    }
    /* The next chunk disowns this one. Believe it if it is as good a place to go on from. */
    int is_due = chunk->place.frame == expected.frame && scanned->frames > 0;
    if (is_due && next.place.frame == expected.frame && next.type != RFA_CHUNK_PACKET) {
        return 0;
    }
    return next.place.frame >= expected.frame &&
           next.place.frame <= chunk->place.frame + scanned->frames;
}

rfa_status rfa_judge_contents(const rfa_scanner *scanner, rfa_scanned *scanned)
{
    int belongs = (scanned->chunk.type != RFA_CHUNK_PACKET || is_sound_packet(scanner, scanned)) &&
                  !ends_early(scanner, &scanned->chunk) &&
                  !(scanned->out_of_place && is_stray(scanner, scanned));
    return belongs ? RFA_OK : RFA_ERROR_DAMAGED;
}

int rfa_is_vouched_for(const rfa_scanner *scanner, rfa_scanned *scanned, const uint8_t *next_header)
{
    const rfa_chunk *chunk = &scanned->chunk;
    rfa_chunk next;
    if (scanned->out_of_place || chunk->type == RFA_CHUNK_END) {
        return !scanned->out_of_place && !ends_early(scanner, chunk);
    }
    if (!rfa_chunk_read(next_header, &next)) {
        return 0;
    }
    uint64_t frames = chunk->type == RFA_CHUNK_PACKET ? next.place.frame - chunk->place.frame : 0;
    if ((chunk->type == RFA_CHUNK_PACKET && !admits_packet(scanner, chunk, frames)) ||
        !rfa_same_place(next.place, rfa_place_after(chunk, (uint32_t)frames))) {
        return 0;
    }
    scanned->frames = (uint32_t)frames;
    return 1;
}
