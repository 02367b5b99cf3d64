/* rfa_reader: opening, seeking and reading samples. */
#include "reader/reader.h"

#include "base/arguments.h"
#include "base/bytes.h"
#include "stream/conversion.h"

#include <string.h>

/* The system maps fresh memory at its first use, which can take longer than decoding. Opening pays
 * for that, so that the first read is as quick as any other. */
static void touch_pages(void *memory, size_t size)
{
    for (size_t at = 0; at < size; at += 4096) {
        ((volatile uint8_t *)memory)[at] = 0;
    }
}

static rfa_status open_coder(rfa_reader *reader)
{
    rfa_packet_config config = {.info = reader->scanner.info, .cpu = reader->options.cpu};
    rfa_status status = rfa_worker_open(&reader->worker, &reader->memory, &config, 0);
    reader->pcm = rfa_memory_take(&reader->memory, rfa_packet_pcm_size(&config.info), &status);
    if (status == RFA_OK) {
        touch_pages(reader->worker.coder_memory, rfa_packet_coder_size(&config));
        touch_pages(reader->pcm, rfa_packet_pcm_size(&config.info));
    }
    return status;
}

static rfa_status open_file(const rfa_file *file, const rfa_options *options, rfa_reader **reader)
{
    rfa_options settings;
    rfa_status status = rfa_options_import(&settings, options);
    if (status != RFA_OK) {
        return status;
    }
    rfa_memory memory = rfa_memory_for(&settings);
    rfa_reader *opened = rfa_memory_take(&memory, sizeof *opened, &status);
    if (!opened) {
        return status;
    }
    memset(opened, 0, sizeof *opened);
    opened->memory = memory;
    opened->options = settings;
    opened->file = *file;
    opened->file.cursor = RFA_NOWHERE;
    opened->file.info = &opened->scanner.info;
    opened->file.allows_shift = settings.salvage != 0;
    opened->feed = (rfa_feed){rfa_file_read, &opened->file, 1};
    opened->scanner = (rfa_scanner){.window.memory = &opened->memory,
                                    .has_clmul = rfa_cpu_has_clmul(settings.cpu),
                                    .packets_only = 1,
                                    .hunt_step = RFA_SEARCH_STEP};
    status = rfa_reader_survey(opened);
    if (status == RFA_OK) {
        status = open_coder(opened);
    }
    if (status != RFA_OK) {
        rfa_reader_close(opened);
        return status;
    }
    *reader = opened;
    return RFA_OK;
}

rfa_status rfa_reader_open(const rfa_source *source, const rfa_options *options,
                           rfa_reader **reader)
{
    if (reader) {
        *reader = NULL;
    }
    if (!reader || !source || !source->read || !source->seek || source->size > INT64_MAX) {
        return RFA_ERROR_ARGUMENT;
    }
    return open_file(&(rfa_file){.source = *source}, options, reader);
}

rfa_status rfa_reader_open_memory(const void *data, size_t size, const rfa_options *options,
                                  rfa_reader **reader)
{
    if (reader) {
        *reader = NULL;
    }
    if (!reader || (!data && size > 0)) {
        return RFA_ERROR_ARGUMENT;
    }
    return open_file(&(rfa_file){.source.size = size, .memory = data}, options, reader);
}

void rfa_reader_close(rfa_reader *reader)
{
    if (!reader) {
        return;
    }
    void *const blocks[] = {reader->scanner.window.buffer,
                            reader->file.index,
                            reader->tag_text,
                            reader->tags,
                            reader->picture,
                            reader->extra,
                            reader->pcm,
                            reader};
    rfa_worker_close(&reader->worker, &reader->memory);
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++) {
        rfa_memory_release(&reader->memory, blocks[i]);
    }
}

rfa_status rfa_reader_info(const rfa_reader *reader, rfa_info *info)
{
    if (!reader || !rfa_struct_is_valid(info)) {
        return RFA_ERROR_ARGUMENT;
    }
    rfa_info known = reader->scanner.info;
    known.frames = reader->frames;
    rfa_struct_export(info, &known, sizeof known);
    return RFA_OK;
}

rfa_status rfa_reader_damage(const rfa_reader *reader)
{
    return reader ? reader->damage : RFA_ERROR_ARGUMENT;
}

/* What to say to a caller who goes past the last frame. */
static rfa_status past_the_end(const rfa_reader *reader, rfa_status if_whole)
{
    return reader->ending != RFA_OK && !reader->options.salvage ? reader->ending : if_whole;
}

rfa_status rfa_reader_seek(rfa_reader *reader, uint64_t frame)
{
    if (!reader) {
        return RFA_ERROR_ARGUMENT;
    }
    if (frame > reader->frames) {
        return past_the_end(reader, RFA_ERROR_RANGE);
    }
    reader->position = frame;
    return RFA_OK;
}

/* ---- Finding the packet for the position ---- */

static uint64_t packet_end(const rfa_reader *reader)
{
    return reader->packet.chunk.place.frame + reader->packet.frames;
}

static rfa_status jump_near_position(rfa_reader *reader)
{
    rfa_spot spot = reader->first_packet;
    if (spot.offset == RFA_NOWHERE) {
        spot.offset = reader->file.source.size;
    }
    rfa_status status =
        rfa_file_locate(&reader->file, reader->position, &reader->last_chunk, &spot);
    /* Any chunk but the first packet was reached by a link, or precedes the one wanted. */
    rfa_place place = spot.chunk.place;
    if (spot.offset == reader->first_packet.offset) {
        place.frame = 0;
        place.link = reader->first_packet_link;
    }
    rfa_scanner_jump(&reader->scanner, spot.offset, place);
    reader->packet = (rfa_scanned){0};
    return status;
}

/* Makes reader->packet the first sound packet that ends after the position. If
 * there is none, it is an empty one at the end. */
static rfa_status find_packet(rfa_reader *reader)
{
    rfa_status status = RFA_OK;
    if (!reader->on_track || reader->position < reader->track ||
        reader->position > packet_end(reader)) {
        status = jump_near_position(reader);
    }
    rfa_scanned *packet = &reader->packet;
    while (status == RFA_OK && packet_end(reader) <= reader->position) {
        status = rfa_scanner_next(&reader->scanner, &reader->feed, packet);
        if (status == RFA_ERROR_TRUNCATED) {
            *packet = (rfa_scanned){.chunk.place.frame = reader->frames};
            status = RFA_OK;
        } else if (status == RFA_OK && (packet->after_damage || packet->out_of_place)) {
            rfa_reader_note(reader, RFA_ERROR_DAMAGED);
        }
    }
    reader->on_track = status == RFA_OK;
    reader->track = reader->position;
    return status;
}

/* Damage explains a broken link. Without any, the packet is from somewhere else. */
static int is_misplaced(const rfa_scanned *packet)
{
    return packet->chunk.place.offset != (uint32_t)packet->offset ||
           (packet->out_of_place && !packet->after_damage);
}

/* Decodes from the position's packet on, or makes silence in salvage. pcm has room
 * for a whole packet. */
static rfa_status decode_stretch(rfa_reader *reader, uint8_t *pcm, rfa_stretch *stretch)
{
    const rfa_scanned *packet = &reader->packet;
    rfa_status status = RFA_ERROR_DAMAGED;
    *stretch = (rfa_stretch){packet->chunk.place.frame, packet_end(reader)};
    if (reader->position < stretch->start) {
        uint64_t gap = stretch->start - reader->position;
        stretch->start = reader->position;
        stretch->end = reader->position + rfa_at_most(reader->scanner.info.packet_frames, gap);
    } else if (reader->options.salvage || !is_misplaced(packet)) {
        rfa_job job = {
            .input = packet->body, .output = pcm, .chunk = packet->chunk, .frames = packet->frames};
        rfa_worker_run(&reader->worker, &job);
        status = job.status;
    }
    if (rfa_reader_note(reader, status) == RFA_ERROR_DAMAGED && reader->options.salvage) {
        rfa_samples_silence(&reader->scanner.info, pcm, (size_t)(stretch->end - stretch->start));
        return RFA_OK;
    }
    return status;
}

/* Gives at least one of the frames wanted. */
static rfa_status read_some(rfa_reader *reader, rfa_sample_type type, uint8_t *samples,
                            size_t wanted, size_t *got)
{
    const rfa_info *info = &reader->scanner.info;
    rfa_stretch *buffered = &reader->buffered;
    if (reader->position < buffered->start || reader->position >= buffered->end) {
        rfa_status status = find_packet(reader);
        if (status != RFA_OK) {
            return status;
        }
        int is_direct = reader->position == reader->packet.chunk.place.frame &&
                        wanted >= reader->packet.frames && rfa_samples_are_stored_as(info, type);
        rfa_stretch stretch;
        status = decode_stretch(reader, is_direct ? samples : reader->pcm, &stretch);
        *buffered = status == RFA_OK && !is_direct ? stretch : (rfa_stretch){0};
        if (status != RFA_OK || is_direct) {
            *got = status == RFA_OK ? reader->packet.frames : 0;
            return status;
        }
    }
    size_t skipped = (size_t)(reader->position - buffered->start);
    *got = rfa_at_most(wanted, buffered->end - reader->position);
    rfa_samples_convert(info, type, reader->pcm + skipped * rfa_frame_size(info),
                        *got * info->channels, samples);
    return RFA_OK;
}

rfa_status rfa_reader_read(rfa_reader *reader, rfa_sample_type type, void *samples, size_t frames,
                           size_t *got)
{
    if (got) {
        *got = 0;
    }
    if (!reader || (unsigned)type > RFA_SAMPLES_DOUBLE || (!samples && frames > 0) || !got) {
        return RFA_ERROR_ARGUMENT;
    }
    const rfa_info *info = &reader->scanner.info;
    size_t frame_size = info->channels * rfa_sample_size(info, type);
    size_t wanted = rfa_at_most(frames, reader->frames - reader->position);
    while (*got < wanted) {
        size_t more = 0;
        rfa_status status =
            read_some(reader, type, (uint8_t *)samples + *got * frame_size, wanted - *got, &more);
        if (status != RFA_OK) {
            return status;
        }
        *got += more;
        reader->position += more;
    }
    return wanted < frames ? past_the_end(reader, RFA_OK) : RFA_OK;
}
