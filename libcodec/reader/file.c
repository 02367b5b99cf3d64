#include "reader/file.h"

#include "base/bytes.h"
#include "bitstream/crc.h"

#include <string.h>

/* A step of bisection searches half a packet on average, so across this many
 * packets it is cheaper to hop from header to header. */
enum {
    MAX_HOPS = 128
};

static rfa_status read_source(void *file, uint64_t offset, uint8_t *buffer, size_t size,
                              size_t *got)
{
    rfa_file *self = file;
    const rfa_source *source = &self->source;
    size = offset < source->size ? rfa_at_most(size, source->size - offset) : 0;
    *got = 0;
    if (size == 0) {
        return RFA_OK;
    }
    if (self->memory) {
        memcpy(buffer, self->memory + (size_t)offset, size);
        *got = size;
        return RFA_OK;
    }
    if ((self->cursor != offset && source->seek(source->user, offset) != 0) ||
        source->read(source->user, buffer, size, got) != 0 || *got > size) {
        self->cursor = RFA_NOWHERE;
        *got = 0;
        return RFA_ERROR_IO;
    }
    self->cursor = offset + *got;
    return RFA_OK;
}

rfa_feed rfa_file_feed(rfa_file *file)
{
    return (rfa_feed){.read = read_source,
                      .user = file,
                      .last = 1,
                      .seeks = 1,
                      .size = file->source.size,
                      .whole = file->memory};
}

/* offset may be any number, since it may come from the index. */
static rfa_status read_stream(rfa_file *file, uint64_t offset, uint8_t *buffer, size_t size,
                              size_t *got)
{
    uint64_t at = offset < file->source.size ? file->origin + offset : offset;
    return read_source(file, at, buffer, size, got);
}

rfa_status rfa_file_peek_payload(rfa_file *file, const rfa_spot *packet, uint8_t *first_byte)
{
    size_t got;
    *first_byte = 0;
    return read_stream(file, packet->offset + RFA_CHUNK_HEADER_SIZE + RFA_PACKET_AT_PAYLOAD,
                       first_byte, packet->chunk.size > RFA_PACKET_AT_PAYLOAD, &got);
}

rfa_status rfa_file_body(rfa_file *file, const rfa_spot *spot, uint8_t *body)
{
    size_t got;
    rfa_status status =
        read_stream(file, spot->offset + RFA_CHUNK_HEADER_SIZE, body, spot->chunk.size, &got);
    if (status != RFA_OK) {
        return status;
    }
    if (got < spot->chunk.size) {
        return RFA_ERROR_TRUNCATED;
    }
    return rfa_crc32(body, got, file->clmul_bits) == spot->chunk.body_crc ? RFA_OK
                                                                          : RFA_ERROR_DAMAGED;
}

/* ---- Finding headers ---- */

/* The offset that a header states tells it from one that merely lies in some body. */
static int is_header(const rfa_file *file, const uint8_t *bytes, uint64_t offset, rfa_spot *spot)
{
    rfa_spot found = {.offset = offset};
    if (bytes[0] != RFA_SYNC_FIRST_BYTE || !rfa_chunk_read(bytes, &found.chunk) ||
        (found.chunk.place.offset != (uint32_t)offset && !file->allows_shift) ||
        rfa_chunk_check(&found.chunk, file->info, offset) != RFA_OK) {
        return 0;
    }
    *spot = found;
    return 1;
}

/* Looks for the first or the last header at up to RFA_SEARCH_STEP offsets. */
static rfa_status search(rfa_file *file, uint64_t from, size_t count, int backwards, rfa_spot *spot)
{
    uint8_t bytes[RFA_SEARCH_STEP + RFA_CHUNK_HEADER_SIZE - 1];
    size_t got;
    rfa_status status = read_stream(file, from, bytes, count + RFA_CHUNK_HEADER_SIZE - 1, &got);
    count = got < RFA_CHUNK_HEADER_SIZE ? 0 : got - RFA_CHUNK_HEADER_SIZE + 1;
    for (size_t i = 0; i < count; i++) {
        size_t at = backwards ? count - 1 - i : i;
        if (is_header(file, bytes + at, from + at, spot)) {
            break;
        }
    }
    return status;
}

rfa_status rfa_file_header_at(rfa_file *file, uint64_t offset, rfa_spot *spot)
{
    *spot = (rfa_spot){.offset = RFA_NOWHERE};
    return search(file, offset, 1, 0, spot);
}

/* The first header that starts in [from, to). */
static rfa_status first_header(rfa_file *file, uint64_t from, uint64_t to, rfa_spot *spot)
{
    rfa_status status = RFA_OK;
    *spot = (rfa_spot){.offset = RFA_NOWHERE};
    while (from < to && status == RFA_OK && spot->offset == RFA_NOWHERE) {
        size_t count = rfa_at_most(RFA_SEARCH_STEP, to - from);
        status = search(file, from, count, 0, spot);
        from += count;
    }
    return status;
}

rfa_status rfa_file_last_header(rfa_file *file, rfa_spot *spot)
{
    uint64_t to = file->source.size - file->origin;
    rfa_status status = RFA_OK;
    *spot = (rfa_spot){.offset = RFA_NOWHERE};
    while (to > 0 && status == RFA_OK && spot->offset == RFA_NOWHERE) {
        size_t count = rfa_at_most(RFA_SEARCH_STEP, to);
        to -= count;
        status = search(file, to, count, 1, spot);
    }
    return status;
}

/* ---- Finding a frame: by the index, then by bisection, then from header to header ---- */

/* What is sought lies from the chunk low on, and is thought to lie before high. */
typedef struct search_range {
    rfa_spot low;
    uint64_t high_offset, high_frame;
} search_range;

rfa_status rfa_file_successor(rfa_file *file, const rfa_spot *spot, rfa_spot *next)
{
    uint32_t link = spot->chunk.crc;
    rfa_status status = rfa_file_header_at(file, rfa_spot_end(spot), next);
    if (next->chunk.place.link != link) {
        next->offset = RFA_NOWHERE;
    }
    return status;
}

/* An entry is only a hint, used if the header that it points to agrees. */
static rfa_status narrow_by_index(rfa_file *file, uint64_t frame, search_range *range)
{
    size_t count = file->index_size / RFA_INDEX_ENTRY_SIZE;
    size_t after = 0;
    while (after < count && rfa_get_field(file->index + after * RFA_INDEX_ENTRY_SIZE, 8) <= frame) {
        after++;
    }
    if (after > 0) {
        const uint8_t *entry = file->index + (after - 1) * RFA_INDEX_ENTRY_SIZE;
        rfa_spot spot;
        rfa_status status = rfa_file_header_at(file, rfa_get_field(entry + 8, 8), &spot);
        if (spot.offset == RFA_NOWHERE || spot.chunk.place.frame != rfa_get_field(entry, 8)) {
            return status;
        }
        range->low = spot;
    }
    if (after < count) {
        const uint8_t *entry = file->index + after * RFA_INDEX_ENTRY_SIZE;
        uint64_t offset = rfa_get_field(entry + 8, 8);
        range->high_frame = rfa_get_field(entry, 8);
        range->high_offset = offset < range->high_offset ? offset : range->high_offset;
    }
    return RFA_OK;
}

static int is_wide(const rfa_file *file, const search_range *range)
{
    uint64_t hopping_reach = (uint64_t)MAX_HOPS * file->info->packet_frames;
    return range->high_frame > range->low.chunk.place.frame + hopping_reach &&
           range->high_offset > range->low.offset + RFA_CHUNK_HEADER_SIZE;
}

static rfa_status bisect(rfa_file *file, uint64_t frame, search_range *range)
{
    uint64_t middle = range->low.offset + (range->high_offset - range->low.offset) / 2;
    rfa_spot probe, next = {.offset = RFA_NOWHERE};
    rfa_status status = RFA_OK;
    /* A chunk that its successor disowns may have strayed from anywhere. */
    for (uint64_t from = middle; status == RFA_OK && next.offset == RFA_NOWHERE;
         from = probe.offset + 1) {
        status = first_header(file, from, range->high_offset, &probe);
        if (probe.offset == RFA_NOWHERE) {
            range->high_offset = middle;
            return status;
        }
        status = rfa_file_successor(file, &probe, &next);
    }
    if (probe.chunk.place.frame <= frame) {
        range->low = probe;
    } else {
        range->high_offset = middle;
        range->high_frame = probe.chunk.place.frame;
    }
    return status;
}

rfa_status rfa_file_locate(rfa_file *file, uint64_t frame, const rfa_spot *last, rfa_spot *spot)
{
    /* Arriving by way of the packet before lets the link to this one be checked. */
    uint32_t packet_frames = file->info->packet_frames;
    uint64_t earlier = frame > packet_frames ? frame - packet_frames : 0;
    search_range range = {*spot, last->offset, last->chunk.place.frame};
    rfa_status status = narrow_by_index(file, earlier, &range);
    while (status == RFA_OK && earlier > 0 && is_wide(file, &range)) {
        status = bisect(file, earlier, &range);
    }
    rfa_spot next = range.low;
    while (status == RFA_OK) {
        *spot = next;
        status = rfa_file_successor(file, spot, &next);
        if (next.offset == RFA_NOWHERE || next.chunk.place.frame > frame ||
            rfa_chunk_is_unsupported(&spot->chunk)) {
            break;
        }
    }
    return status;
}
