#include "container/scanner.h"

#include "base/bytes.h"
#include "container/metadata.h"
#include "container/verdict.h"
#include "paths/dispatch.h"

#include <string.h>

/* Searching a failed chunk again finds the ones that lost bytes have pulled into
 * its span. Doing so for at most this many times the stream keeps time linear. */
enum {
    RESCAN_BUDGET = 4
};

rfa_scanner rfa_scanner_for(rfa_memory *memory, const rfa_options *options)
{
    return (rfa_scanner){.window.memory = memory,
                         .clmul_bits = rfa_cpu_clmul_bits(options->cpu),
                         .salvage = options->salvage != 0};
}

/* ---- Finding the next chunk whose CRCs hold ---- */

static rfa_status load_header(rfa_scanner *scanner, const rfa_feed *feed)
{
    rfa_window *window = &scanner->window;
    if (window->size >= RFA_CHUNK_HEADER_SIZE) {
        return RFA_OK;
    }
    size_t ahead = scanner->course.fault != RFA_OK && feed->seeks ? RFA_SEARCH_STEP : 0;
    rfa_status status = rfa_window_fill(window, feed, RFA_CHUNK_HEADER_SIZE + ahead);
    return status == RFA_ERROR_TRUNCATED && window->size >= RFA_CHUNK_HEADER_SIZE ? RFA_OK : status;
}

static uint64_t end_in_feed(const rfa_scanner *scanner, const rfa_scanned *scanned)
{
    return scanner->window.origin + scanned->offset + rfa_chunk_span(&scanned->chunk);
}

static int may_skim(const rfa_scanner *scanner, const rfa_chunk *chunk)
{
    return scanner->skim == RFA_SKIM_ALL ||
           (scanner->skim == RFA_SKIM_ALL_BUT_PACKETS && chunk->type != RFA_CHUNK_PACKET);
}

/* Leaves scanned->body NULL if it can be skimmed. A chunk out of place is judged by the header
 * after it, so that is loaded too. */
static rfa_status load_body(rfa_scanner *scanner, const rfa_feed *feed, rfa_scanned *scanned)
{
    rfa_window *window = &scanner->window;
    uint64_t end = end_in_feed(scanner, scanned);
    if (feed->seeks && end > feed->size) {
        return RFA_ERROR_TRUNCATED;
    }
    if (may_skim(scanner, &scanned->chunk)) {
        uint8_t next[RFA_CHUNK_HEADER_SIZE] = {0};
        size_t got;
        rfa_status status = feed->read(feed->user, end, next, sizeof next, &got);
        next[0] = got == sizeof next ? next[0] : 0;
        if (status != RFA_OK || rfa_is_vouched_for(scanner, scanned, next)) {
            return status;
        }
    }
    size_t span = rfa_chunk_span(&scanned->chunk);
    size_t wanted = span + (scanned->out_of_place ? RFA_CHUNK_HEADER_SIZE : 0);
    rfa_status status = rfa_window_fill(window, feed, wanted);
    if (status == RFA_ERROR_MEMORY_LIMIT && may_skim(scanner, &scanned->chunk)) {
        return RFA_ERROR_DAMAGED; /* a picture in doubt must not keep a player from the audio */
    }
    if (status != RFA_OK && (status != RFA_ERROR_TRUNCATED || !feed->last || window->size < span)) {
        return status;
    }
    scanned->body = window->bytes + RFA_CHUNK_HEADER_SIZE;
    return rfa_body_is_intact(scanner, scanned) ? RFA_OK : RFA_ERROR_DAMAGED;
}

static size_t distance_to_sync(const rfa_window *window)
{
    const uint8_t *sync = memchr(window->bytes + 1, RFA_SYNC_FIRST_BYTE, window->size - 1);
    return sync ? (size_t)(sync - window->bytes) : window->size;
}

/* How far to move on from a chunk whose body is damaged or cut short. */
static size_t distance_past_failure(rfa_scanner *scanner, const rfa_chunk *chunk)
{
    size_t span = rfa_at_most(rfa_chunk_span(chunk), scanner->window.size);
    scanner->course.rescanned += span;
    return scanner->course.rescanned / RESCAN_BUDGET <= scanner->window.offset + span ? 1 : span;
}

/* Judges the CRCs of what the window starts with. *distance is how far salvage moves on if
 * that is a fault, and stays 0 for what salvage cannot help. */
static rfa_status examine(rfa_scanner *scanner, const rfa_feed *feed, rfa_scanned *scanned,
                          size_t *distance)
{
    rfa_status status = load_header(scanner, feed);
    if (status != RFA_OK) {
        return status;
    }
    status = rfa_judge_header(scanner, scanner->window.bytes, scanned);
    if (status != RFA_OK) {
        *distance = status == RFA_ERROR_UNSUPPORTED ? 0 : distance_to_sync(&scanner->window);
        return status;
    }
    status = load_body(scanner, feed, scanned);
    if (status == RFA_ERROR_DAMAGED || (status == RFA_ERROR_TRUNCATED && feed->last)) {
        *distance = distance_past_failure(scanner, &scanned->chunk);
    }
    return status;
}

static void pass_fault(rfa_scanner *scanner, rfa_status fault, size_t distance)
{
    if (scanner->course.fault == RFA_OK) {
        scanner->course.fault = fault;
    }
    rfa_window_pass(&scanner->window, distance);
}

static rfa_status find_intact(rfa_scanner *scanner, const rfa_feed *feed, rfa_scanned *scanned)
{
    for (;;) {
        size_t distance = 0;
        rfa_status status = examine(scanner, feed, scanned, &distance);
        if (!scanner->salvage || distance == 0) {
            return status;
        }
        pass_fault(scanner, status, distance);
    }
}

/* ---- The start ---- */

/* From here on, packets and extras need no allocation. */
static rfa_status adopt_info(rfa_scanner *scanner, const rfa_feed *feed, const rfa_info *info)
{
    size_t body = rfa_packet_body_bound(info);
    body = body > RFA_EXTRA_MAX_BODY ? body : RFA_EXTRA_MAX_BODY;
    body = feed->seeks ? rfa_at_most(body, feed->size + RFA_SEARCH_STEP) : body;
    rfa_status status =
        rfa_window_reserve(&scanner->window, feed, body + 2 * RFA_CHUNK_HEADER_SIZE);
    scanner->info = *info;
    scanner->has_info = status == RFA_OK;
    return status;
}

static rfa_status read_header(rfa_scanner *scanner, const rfa_feed *feed)
{
    rfa_window *window = &scanner->window;
    rfa_status filled = rfa_foreign_pass_front(&scanner->foreign, window, feed);
    if (filled != RFA_OK) {
        return filled == RFA_ERROR_TRUNCATED && feed->last ? RFA_ERROR_NOT_RFA : filled;
    }
    filled = rfa_window_fill(window, feed, RFA_HEADER_SIZE);
    if (filled != RFA_OK && (filled != RFA_ERROR_TRUNCATED || (scanner->salvage && !feed->last))) {
        return filled;
    }
    if (window->size == 0) {
        return feed->last ? RFA_ERROR_NOT_RFA : RFA_ERROR_TRUNCATED;
    }
    rfa_info info;
    rfa_status status = rfa_header_read(window->bytes, window->size, &info);
    if (status == RFA_OK) {
        scanner->course.place =
            (rfa_place){.offset = RFA_HEADER_SIZE, .link = rfa_header_link(window->bytes)};
        rfa_window_pass(window, RFA_HEADER_SIZE);
        return adopt_info(scanner, feed, &info);
    }
    if (scanner->salvage && filled == RFA_OK && !rfa_header_is_intact(window->bytes)) {
        scanner->header_is_lost = 1;
        scanner->course.fault = status;
        return RFA_OK;
    }
    return status;
}

static rfa_status recover_info(rfa_scanner *scanner, const rfa_feed *feed)
{
    rfa_scanned found;
    rfa_status status;
    while ((status = find_intact(scanner, feed, &found)) == RFA_OK) {
        rfa_info info;
        rfa_window_mark(&scanner->window);
        if (found.chunk.type == RFA_CHUNK_PACKET && found.chunk.size >= RFA_PACKET_AT_PAYLOAD &&
            rfa_format_read(found.body, &info) == RFA_OK &&
            rfa_chunk_check(&found.chunk, &info, found.offset) == RFA_OK) {
            rfa_window_return(&scanner->window, feed);
            return adopt_info(scanner, feed, &info);
        }
        rfa_window_pass(&scanner->window, rfa_chunk_span(&found.chunk));
    }
    return status == RFA_ERROR_TRUNCATED && feed->last ? scanner->course.fault : status;
}

rfa_status rfa_scanner_start(rfa_scanner *scanner, const rfa_feed *feed)
{
    rfa_status status = scanner->header_is_lost ? RFA_OK : read_header(scanner, feed);
    return status == RFA_OK && !scanner->has_info ? recover_info(scanner, feed) : status;
}

/* ---- Moving through the stream ---- */

static void accept(rfa_scanner *scanner, const rfa_scanned *scanned)
{
    const rfa_chunk *chunk = &scanned->chunk;
    rfa_window_pass(&scanner->window, rfa_chunk_span(chunk));
    scanner->course.place = rfa_place_after(chunk, scanned->frames);
    scanner->course.after_audio |= rfa_chunk_is_metadata(chunk) && chunk->place.frame > 0;
    scanner->course.fault = RFA_OK;
    if (!rfa_chunk_is_known(chunk)) {
        scanner->foreign.skipped |= RFA_SKIPPED_CHUNK;
    }
}

rfa_status rfa_scanner_next(rfa_scanner *scanner, const rfa_feed *feed, rfa_scanned *scanned)
{
    rfa_status status;
    while ((status = find_intact(scanner, feed, scanned)) == RFA_OK) {
        status = scanned->body ? rfa_judge_contents(scanner, scanned) : RFA_OK;
        if (status == RFA_OK) {
            accept(scanner, scanned);
        }
        if (status == RFA_OK || !scanner->salvage) {
            break;
        }
        pass_fault(scanner, status, rfa_chunk_span(&scanned->chunk));
    }
    return status;
}

int rfa_scanner_next_in_place(rfa_scanner *scanner, rfa_input *input, rfa_scanned *scanned)
{
    size_t size = input->size - input->position;
    if (scanner->window.size > 0 || scanner->course.fault != RFA_OK ||
        size < RFA_CHUNK_HEADER_SIZE) {
        return 0;
    }
    const uint8_t *bytes = (const uint8_t *)input->data + input->position;
    if (rfa_judge_header(scanner, bytes, scanned) != RFA_OK || scanned->out_of_place ||
        scanned->chunk.type != RFA_CHUNK_PACKET || size < rfa_chunk_span(&scanned->chunk)) {
        return 0;
    }
    scanned->body = bytes + RFA_CHUNK_HEADER_SIZE;
    if (!rfa_body_is_intact(scanner, scanned) || rfa_judge_contents(scanner, scanned) != RFA_OK) {
        return 0;
    }
    accept(scanner, scanned);
    input->position += rfa_chunk_span(&scanned->chunk);
    return 1;
}

rfa_status rfa_scanner_ending(const rfa_scanner *scanner)
{
    return scanner->course.fault != RFA_OK ? scanner->course.fault : RFA_ERROR_TRUNCATED;
}

uint64_t rfa_scanner_salvaged_length(const rfa_scanner *scanner)
{
    uint64_t declared = scanner->info.frames;
    int is_believed = declared != RFA_UNKNOWN_FRAMES &&
                      rfa_frame_is_plausible(&scanner->info, declared, scanner->window.offset);
    return is_believed ? declared : scanner->course.place.frame;
}

void rfa_scanner_jump(rfa_scanner *scanner, const rfa_bookmark *bookmark)
{
    scanner->window.size = 0;
    scanner->window.offset = bookmark->offset;
    scanner->course = bookmark->course;
}
