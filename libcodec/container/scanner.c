#include "container/scanner.h"

#include "base/bytes.h"
#include "bitstream/crc.h"
#include "container/metadata.h"

#include <string.h>

/* Searching a failed chunk again finds the ones that lost bytes have pulled into
 * its span. Doing so for at most this many times the stream keeps time linear. */
enum {
    RESCAN_BUDGET = 4
};

/* From here on, packets and extras need no allocation. */
static rfa_status adopt_info(rfa_scanner *scanner, const rfa_info *info)
{
    size_t body = rfa_packet_body_bound(info);
    body = body > RFA_EXTRA_MAX_BODY ? body : RFA_EXTRA_MAX_BODY;
    rfa_status status = rfa_window_reserve(&scanner->window, body + 2 * RFA_CHUNK_HEADER_SIZE);
    scanner->info = *info;
    scanner->has_info = status == RFA_OK;
    return status;
}

rfa_status rfa_scanner_start(rfa_scanner *scanner, const rfa_feed *feed)
{
    rfa_window *window = &scanner->window;
    rfa_status filled = rfa_window_fill(window, feed, RFA_HEADER_SIZE);
    if (filled != RFA_OK && (filled != RFA_ERROR_TRUNCATED || (scanner->salvage && !feed->last))) {
        return filled;
    }
    if (window->size == 0) {
        return feed->last ? RFA_ERROR_NOT_RFA : RFA_ERROR_TRUNCATED;
    }
    rfa_info info;
    const uint8_t *header = rfa_window_bytes(window);
    rfa_status status = rfa_header_read(header, window->size, &info);
    if (status == RFA_OK) {
        scanner->place = (rfa_place){.offset = RFA_HEADER_SIZE, .link = rfa_header_link(header)};
        rfa_window_pass(window, RFA_HEADER_SIZE);
        return adopt_info(scanner, &info);
    }
    if (scanner->salvage && filled == RFA_OK && !rfa_header_is_intact(header)) {
        scanner->fault = status;
        return RFA_OK;
    }
    return status;
}

/* ---- Judging one chunk ---- */

static rfa_status check_header(const rfa_scanner *scanner, const uint8_t *bytes,
                               rfa_scanned *scanned)
{
    *scanned =
        (rfa_scanned){.offset = scanner->window.offset, .after_damage = scanner->fault != RFA_OK};
    if (!rfa_chunk_read(bytes, &scanned->chunk)) {
        return RFA_ERROR_DAMAGED;
    }
    scanned->out_of_place = !rfa_same_place(scanned->chunk.place, scanner->place);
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

static int body_is_intact(const rfa_scanner *scanner, const rfa_scanned *scanned)
{
    return rfa_crc32(scanned->body, scanned->chunk.size, scanner->has_clmul) ==
           scanned->chunk.body_crc;
}

static rfa_status check_packet(const rfa_scanner *scanner, rfa_scanned *scanned)
{
    const rfa_info *info = &scanner->info;
    uint8_t format[RFA_FORMAT_SIZE];
    rfa_format_write(format, info);
    if (scanner->after_audio || scanned->chunk.size < RFA_PACKET_AT_PAYLOAD ||
        memcmp(format, scanned->body, sizeof format) != 0) {
        return RFA_ERROR_DAMAGED;
    }
    scanned->frames = rfa_get_field32(scanned->body + RFA_PACKET_AT_FRAMES);
    int fits = scanned->frames >= 1 && scanned->frames <= info->packet_frames &&
               scanned->frames <= info->frames - scanned->chunk.place.frame;
    return fits ? RFA_OK : RFA_ERROR_DAMAGED;
}

/* With the stream header lost, the first sound packet tells the format. */
static rfa_status recover_info(rfa_scanner *scanner, rfa_scanned *scanned)
{
    rfa_info info;
    if (scanned->chunk.type != RFA_CHUNK_PACKET || scanned->chunk.size < RFA_PACKET_AT_PAYLOAD ||
        rfa_format_read(scanned->body, &info) != RFA_OK ||
        rfa_chunk_check(&scanned->chunk, &info, scanned->offset) != RFA_OK) {
        return RFA_ERROR_DAMAGED;
    }
    rfa_status status = adopt_info(scanner, &info);
    scanned->body = rfa_window_bytes(&scanner->window) + RFA_CHUNK_HEADER_SIZE;
    return status;
}

/* Whether a sound chunk that is out of place is a repeat, or belongs later or to
 * another stream. Otherwise it is the first after a gap. */
static int is_stray(const rfa_scanner *scanner, const rfa_scanned *scanned)
{
    const rfa_chunk *chunk = &scanned->chunk;
    rfa_place expected = scanner->place;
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

/* For a chunk whose CRCs hold. */
static rfa_status check_contents(rfa_scanner *scanner, rfa_scanned *scanned)
{
    const rfa_chunk *chunk = &scanned->chunk;
    rfa_status status = scanner->has_info ? RFA_OK : recover_info(scanner, scanned);
    if (status == RFA_OK && chunk->type == RFA_CHUNK_PACKET) {
        status = check_packet(scanner, scanned);
    }
    if (status != RFA_OK) {
        return status;
    }
    uint64_t declared = scanner->info.frames;
    int ends_early = chunk->type == RFA_CHUNK_END && declared != RFA_UNKNOWN_FRAMES &&
                     chunk->place.frame != declared;
    return ends_early || (scanned->out_of_place && is_stray(scanner, scanned)) ? RFA_ERROR_DAMAGED
                                                                               : RFA_OK;
}

/* ---- Moving through the stream ---- */

/* A chunk out of place is judged by the header after it, so that is loaded too. */
static rfa_status load_body(rfa_scanner *scanner, const rfa_feed *feed, rfa_scanned *scanned)
{
    rfa_window *window = &scanner->window;
    size_t span = rfa_chunk_span(&scanned->chunk);
    size_t wanted = span + (scanned->out_of_place ? RFA_CHUNK_HEADER_SIZE : 0);
    rfa_status status = rfa_window_fill(window, feed, wanted);
    if (status == RFA_ERROR_TRUNCATED && feed->last && window->size >= span) {
        status = RFA_OK;
    }
    if (status != RFA_OK) {
        return status;
    }
    scanned->body = rfa_window_bytes(window) + RFA_CHUNK_HEADER_SIZE;
    return body_is_intact(scanner, scanned) ? RFA_OK : RFA_ERROR_DAMAGED;
}

static size_t distance_to_sync(const rfa_window *window)
{
    const uint8_t *bytes = rfa_window_bytes(window);
    const uint8_t *sync = memchr(bytes + 1, RFA_SYNC_FIRST_BYTE, window->size - 1);
    return sync ? (size_t)(sync - bytes) : window->size;
}

/* How far to move on from a chunk whose body is damaged or cut short. */
static size_t distance_past_failure(rfa_scanner *scanner, const rfa_chunk *chunk)
{
    size_t span = rfa_at_most(rfa_chunk_span(chunk), scanner->window.size);
    scanner->rescanned += span;
    return scanner->rescanned / RESCAN_BUDGET <= scanner->window.offset + span ? 1 : span;
}

/* Judges what the window starts with. *distance is how far salvage moves on if
 * that is a fault, and stays 0 for what salvage cannot help. */
static rfa_status examine(rfa_scanner *scanner, const rfa_feed *feed, rfa_scanned *scanned,
                          size_t *distance)
{
    rfa_window *window = &scanner->window;
    if (window->size < RFA_CHUNK_HEADER_SIZE) {
        size_t ahead = scanner->fault != RFA_OK ? scanner->hunt_step : 0;
        rfa_status filled = rfa_window_fill(window, feed, RFA_CHUNK_HEADER_SIZE + ahead);
        if (filled != RFA_OK &&
            (filled != RFA_ERROR_TRUNCATED || window->size < RFA_CHUNK_HEADER_SIZE)) {
            return filled;
        }
    }
    rfa_status status = check_header(scanner, rfa_window_bytes(window), scanned);
    if (status != RFA_OK) {
        *distance = status == RFA_ERROR_UNSUPPORTED ? 0 : distance_to_sync(window);
        return status;
    }
    if (scanner->packets_only && scanned->chunk.type != RFA_CHUNK_PACKET) {
        *distance = 1;
        return scanned->out_of_place ? RFA_ERROR_DAMAGED : RFA_OK;
    }
    status = load_body(scanner, feed, scanned);
    if (status == RFA_OK) {
        status = check_contents(scanner, scanned);
        *distance = status == RFA_ERROR_DAMAGED ? rfa_chunk_span(&scanned->chunk) : 0;
    } else if (status == RFA_ERROR_DAMAGED || (status == RFA_ERROR_TRUNCATED && feed->last)) {
        *distance = distance_past_failure(scanner, &scanned->chunk);
    }
    return status;
}

static void accept(rfa_scanner *scanner, const rfa_scanned *scanned)
{
    const rfa_chunk *chunk = &scanned->chunk;
    rfa_window_pass(&scanner->window, rfa_chunk_span(chunk));
    scanner->place = rfa_place_after(chunk, scanned->frames);
    scanner->after_audio |= rfa_chunk_is_metadata(chunk) && chunk->place.frame > 0;
    scanner->fault = RFA_OK;
}

rfa_status rfa_scanner_next(rfa_scanner *scanner, const rfa_feed *feed, rfa_scanned *scanned)
{
    for (;;) {
        size_t distance = 0;
        rfa_status status = examine(scanner, feed, scanned, &distance);
        if (status == RFA_OK) {
            accept(scanner, scanned);
            return RFA_OK;
        }
        if (!scanner->salvage || distance == 0) {
            return status;
        }
        scanner->fault = scanner->fault != RFA_OK ? scanner->fault : status;
        rfa_window_pass(&scanner->window, distance);
    }
}

int rfa_scanner_next_in_place(rfa_scanner *scanner, rfa_input *input, rfa_scanned *scanned)
{
    size_t size = input->size - input->position;
    if (scanner->window.size > 0 || scanner->fault != RFA_OK || size < RFA_CHUNK_HEADER_SIZE) {
        return 0;
    }
    const uint8_t *bytes = (const uint8_t *)input->data + input->position;
    if (check_header(scanner, bytes, scanned) != RFA_OK || scanned->out_of_place ||
        scanned->chunk.type != RFA_CHUNK_PACKET || size < rfa_chunk_span(&scanned->chunk)) {
        return 0;
    }
    scanned->body = bytes + RFA_CHUNK_HEADER_SIZE;
    if (!body_is_intact(scanner, scanned) || check_packet(scanner, scanned) != RFA_OK) {
        return 0;
    }
    accept(scanner, scanned);
    input->position += rfa_chunk_span(&scanned->chunk);
    return 1;
}

void rfa_scanner_jump(rfa_scanner *scanner, uint64_t offset, rfa_place place)
{
    scanner->window.size = 0;
    scanner->window.offset = offset;
    scanner->place = place;
    scanner->after_audio = 0;
    scanner->fault = RFA_OK;
    scanner->rescanned = 0;
}
