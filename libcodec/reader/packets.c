/* A reader's packets: finding them, decoding them, and catching up with their run. */
#include "reader/reader.h"

rfa_status rfa_reader_prepare(rfa_reader *reader)
{
    rfa_packet_config config =
        rfa_decoding_config(&reader->scanner.info, reader->frames, reader->options.cpu);
    rfa_status status = rfa_worker_open(&reader->worker, &reader->memory, &config, 0);
    reader->pcm = rfa_memory_take(&reader->memory, rfa_packet_pcm_size(&config), &status);
    return status;
}

/* ---- Finding the packet for a frame ---- */

static uint64_t packet_end(const rfa_reader *reader)
{
    return reader->packet.chunk.place.frame + reader->packet.frames;
}

static rfa_status jump_near(rfa_reader *reader, uint64_t frame)
{
    rfa_spot spot = reader->first_packet;
    rfa_status status = spot.offset == RFA_NOWHERE
                            ? RFA_OK
                            : rfa_file_locate(&reader->file, frame, &reader->last_chunk, &spot);
    /* Any chunk but the first packet was reached by a link, or precedes the one wanted. */
    rfa_bookmark located = {spot.offset, {.place = spot.chunk.place}};
    rfa_scanner_jump(&reader->scanner,
                     spot.offset == reader->first_packet.offset ? &reader->audio : &located);
    reader->scanner.skim = RFA_SKIM_ALL_BUT_PACKETS;
    reader->packet = (rfa_scanned){0};
    return status;
}

/* Makes reader->packet the first sound packet that ends after a frame of the stream. If
 * there is none, it is an empty one at the end. */
static rfa_status find_packet(rfa_reader *reader, uint64_t frame)
{
    rfa_status status = RFA_OK;
    if (!reader->on_track || frame < reader->track || frame > packet_end(reader)) {
        status = jump_near(reader, frame);
    }
    rfa_scanned *packet = &reader->packet;
    while (status == RFA_OK && packet_end(reader) <= frame) {
        status = rfa_scanner_next(&reader->scanner, &reader->feed, packet);
        if (status == RFA_OK && rfa_follows_damage(packet)) {
            rfa_reader_note(reader, RFA_ERROR_DAMAGED);
        }
        if (status == RFA_ERROR_TRUNCATED ||
            (status == RFA_OK &&
             (packet->chunk.type == RFA_CHUNK_END || packet_end(reader) > reader->frames))) {
            *packet = (rfa_scanned){.chunk.place.frame = reader->frames};
            status = RFA_OK;
        }
    }
    reader->on_track = status == RFA_OK;
    reader->track = frame;
    return status;
}

/* Damage explains a broken link. Without any, the packet is from somewhere else. */
static int is_misplaced(const rfa_scanned *packet)
{
    return packet->chunk.place.offset != (uint32_t)packet->offset ||
           (packet->out_of_place && packet->fault == RFA_OK);
}

/* The job for the packet that holds a frame. RFA_ERROR_DAMAGED if there is none to be believed. */
static rfa_status find_job(rfa_reader *reader, uint64_t frame, rfa_job *job)
{
    const rfa_scanned *packet = &reader->packet;
    rfa_status status = find_packet(reader, frame);
    if (status != RFA_OK) {
        return status;
    }
    if (frame < packet->chunk.place.frame || (!reader->options.salvage && is_misplaced(packet))) {
        return RFA_ERROR_DAMAGED;
    }
    *job = rfa_job_for(packet);
    reader->has_runs |= (job->first_byte & RFA_PAYLOAD_KEPT) != 0;
    return RFA_OK;
}

/* ---- Decoding a packet ---- */

static void enter_run(rfa_reader *reader, uint64_t frame)
{
    if (rfa_run_enter(&reader->run, &reader->scanner.info, frame)) {
        reader->run_is_spoiled = 0;
    }
}

/* Takes what the packet needs beyond what earlier ones did. The smaller coder goes first, so after
 * a failure there is none until the next packet asks for one. */
static rfa_status equip_for(rfa_reader *reader, const rfa_job *job)
{
    rfa_status status = RFA_OK;
    if (!reader->run.pcm && rfa_run_goes_on_with(&reader->run, job)) {
        size_t size = rfa_run_size(&reader->scanner.info, reader->frames);
        reader->run.pcm = rfa_memory_take(&reader->memory, size, &status);
    }
    rfa_worker *worker = &reader->worker;
    if (status == RFA_OK &&
        (!worker->coder_memory || (rfa_job_is_joint(job) && !worker->config.joint))) {
        rfa_packet_config config = worker->config;
        config.joint = rfa_job_is_joint(job);
        rfa_worker_close(worker, &reader->memory);
        status = rfa_worker_open(worker, &reader->memory, &config, 0);
    }
    return status;
}

rfa_status rfa_reader_decode(rfa_reader *reader, rfa_job *job)
{
    const rfa_info *info = &reader->scanner.info;
    rfa_run *run = &reader->run;
    reader->buffered = (rfa_stretch){0};
    if (job->first_byte & RFA_PAYLOAD_KEPT && job->frame == rfa_run_start(info, job->frame)) {
        enter_run(reader, job->frame);
    }
    rfa_run_admit(run, info, job);
    if (job->status == RFA_OK) {
        job->status = equip_for(reader, job);
    }
    int goes_on = rfa_run_goes_on_with(run, job);
    if (job->status == RFA_OK && (goes_on || job->history > 0)) {
        job->output = rfa_run_at(run, info, job->frame);
    }
    rfa_worker_run(&reader->worker, job);
    if (goes_on) {
        run->kept += job->status == RFA_OK ? job->frames : 0;
        reader->run_is_spoiled = job->status == RFA_ERROR_DAMAGED;
    }
    return job->status;
}

/* ---- Runs ---- */

/* Decodes what the run lacks before a packet's first frame, or as much of it as is sound. */
static rfa_status catch_up(rfa_reader *reader, uint64_t frame)
{
    rfa_run *run = &reader->run;
    enter_run(reader, frame);
    while (run->start + run->kept < frame && !reader->run_is_spoiled) {
        rfa_job job;
        rfa_status status = find_job(reader, run->start + run->kept, &job);
        if (status == RFA_OK) {
            status = rfa_run_goes_on_with(run, &job) ? rfa_reader_decode(reader, &job)
                                                     : RFA_ERROR_DAMAGED;
        }
        if (status != RFA_OK && status != RFA_ERROR_DAMAGED) {
            return status;
        }
        reader->run_is_spoiled = status != RFA_OK;
    }
    return RFA_OK;
}

static int lacks_history(const rfa_reader *reader, uint64_t frame)
{
    uint64_t start = rfa_run_start(&reader->scanner.info, frame);
    return frame > start && (reader->run.start != start ||
                             (start + reader->run.kept < frame && !reader->run_is_spoiled));
}

/* Whether the packet just found, or one after it in its run, refers to those before it. */
static rfa_status is_history_needed(rfa_reader *reader, const rfa_job *job, int *is_needed)
{
    const rfa_info *info = &reader->scanner.info;
    uint64_t end = rfa_run_start(info, job->frame) + rfa_run_frames(info);
    rfa_spot spot = {reader->packet.offset, reader->packet.chunk};
    uint8_t first_byte = job->first_byte;
    rfa_status status = RFA_OK;
    while (status == RFA_OK && first_byte & RFA_PAYLOAD_KEPT &&
           !(first_byte & RFA_PAYLOAD_REFERS)) {
        status = rfa_file_successor(&reader->file, &spot, &spot);
        if (spot.offset == RFA_NOWHERE || spot.chunk.place.frame >= end) {
            first_byte = 0;
        } else if (spot.chunk.type == RFA_CHUNK_PACKET) {
            status = rfa_file_peek_payload(&reader->file, &spot, &first_byte);
        }
    }
    *is_needed = (first_byte & RFA_PAYLOAD_REFERS) != 0;
    if (status == RFA_OK && !*is_needed && spot.offset != RFA_NOWHERE) {
        reader->independent = (rfa_stretch){job->frame, spot.chunk.place.frame, NULL};
    }
    return status;
}

rfa_status rfa_reader_find(rfa_reader *reader, uint64_t frame, rfa_job *job)
{
    int is_needed = 0;
    rfa_status status = find_job(reader, frame, job);
    if (status == RFA_OK && lacks_history(reader, job->frame) &&
        (job->first_byte & RFA_PAYLOAD_REFERS ||
         !rfa_stretch_holds(&reader->independent, job->frame))) {
        status = is_history_needed(reader, job, &is_needed);
    }
    if (status != RFA_OK || !is_needed) {
        return status;
    }
    status = catch_up(reader, job->frame);
    return status == RFA_OK ? find_job(reader, frame, job) : status;
}
