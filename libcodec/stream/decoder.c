/* rfa_decoder: turns the scanner's chunks into events and samples, in stream order. */
#include "base/arguments.h"
#include "base/bytes.h"
#include "container/metadata.h"
#include "container/scanner.h"
#include "stream/conversion.h"
#include "stream/pipeline.h"

#include <string.h>

/* Checked samples on their way to the caller. */
typedef struct sample_block {
    const uint8_t *stored;
    uint32_t frames;
    size_t given; /* bytes, after conversion */
} sample_block;

struct rfa_decoder {
    rfa_memory memory;
    rfa_options options;
    rfa_scanner scanner;
    rfa_pipeline *pipeline; /* opened with the INFO event */
    rfa_inflater *inflater;
    int started, ended;
    rfa_status failure;

    /* What the scanner gave last. All but a sound packet waits for the ring to empty. */
    int holds;
    rfa_status held_status;
    rfa_scanned held;

    uint64_t frame; /* handed out before the block */
    sample_block block;
    uint64_t silence; /* frames that follow the block */
    uint8_t *silence_buffer;

    rfa_tally tally;
    rfa_tag *tags;
    rfa_picture picture;
};

/* One call of rfa_decoder_push. */
typedef struct push_call {
    rfa_input *input;
    rfa_output *output; /* NULL if samples are lent */
    rfa_feed feed;
    rfa_event event;
    int has_event;
} push_call;

rfa_status rfa_decoder_open(const rfa_options *options, rfa_decoder **decoder)
{
    if (!decoder) {
        return RFA_ERROR_ARGUMENT;
    }
    *decoder = NULL;
    rfa_options settings;
    rfa_status status = rfa_options_import(&settings, options);
    if (status != RFA_OK) {
        return status;
    }
    rfa_memory memory = rfa_memory_for(&settings);
    rfa_decoder *opened = rfa_memory_take(&memory, sizeof *opened, &status);
    if (opened) {
        *opened = (rfa_decoder){.memory = memory,
                                .options = settings,
                                .scanner = {.window.memory = &opened->memory,
                                            .has_clmul = rfa_cpu_has_clmul(settings.cpu),
                                            .salvage = settings.salvage != 0}};
        *decoder = opened;
    }
    return status;
}

void rfa_decoder_close(rfa_decoder *decoder)
{
    if (decoder) {
        rfa_pipeline_close(decoder->pipeline);
        rfa_memory_release(&decoder->memory, decoder->scanner.window.buffer);
        rfa_memory_release(&decoder->memory, decoder->inflater);
        rfa_memory_release(&decoder->memory, decoder->tags);
        rfa_memory_release(&decoder->memory, decoder);
    }
}

static rfa_status report(push_call *call, rfa_event_type type)
{
    call->event.type = type;
    call->has_event = 1;
    return RFA_OK;
}

/* ---- Samples ---- */

static size_t room_in(const rfa_output *output)
{
    return output->size - output->position;
}

static size_t converted_frame_size(const rfa_decoder *decoder)
{
    const rfa_info *info = &decoder->scanner.info;
    return info->channels * rfa_sample_size(info, decoder->options.samples);
}

/* Gives as many whole samples as fit, or else part of one. */
static rfa_status give_samples(rfa_decoder *decoder, push_call *call)
{
    const rfa_info *info = &decoder->scanner.info;
    rfa_sample_type type = decoder->options.samples;
    sample_block *block = &decoder->block;
    size_t total = block->frames * converted_frame_size(decoder);
    size_t size = rfa_at_most(total - block->given, room_in(call->output));
    if (size == 0) {
        return report(call, RFA_EVENT_OUTPUT_FULL);
    }
    size_t sample_size = rfa_sample_size(info, type);
    size_t part = block->given % sample_size;
    const uint8_t *stored = block->stored + block->given / sample_size * info->bytes_per_sample;
    uint8_t *room = (uint8_t *)call->output->data + call->output->position;
    if (part == 0 && size >= sample_size) {
        size -= size % sample_size;
        if (stored != room) {
            rfa_samples_convert(info, type, stored, size / sample_size, room);
        }
    } else {
        uint8_t sample[RFA_MAX_SAMPLE_SIZE];
        rfa_samples_convert(info, type, stored, 1, sample);
        size = rfa_at_most(size, sample_size - part);
        memcpy(room, sample + part, size);
    }
    call->output->position += size;
    block->given += size;
    if (block->given == total) {
        decoder->frame += block->frames;
        block->frames = 0;
        block->given = 0;
    }
    return RFA_OK;
}

static rfa_status lend_samples(rfa_decoder *decoder, push_call *call)
{
    call->event.data = decoder->block.stored;
    call->event.size = decoder->block.frames * rfa_frame_size(&decoder->scanner.info);
    decoder->frame += decoder->block.frames;
    decoder->block = (sample_block){0};
    return report(call, RFA_EVENT_SAMPLES);
}

static int is_full(const push_call *call)
{
    return call->output && room_in(call->output) == 0;
}

static void next_silence(rfa_decoder *decoder)
{
    const rfa_info *info = &decoder->scanner.info;
    uint32_t frames = (uint32_t)rfa_at_most(info->packet_frames, decoder->silence);
    rfa_samples_silence(info, decoder->silence_buffer, frames);
    decoder->block = (sample_block){decoder->silence_buffer, frames, 0};
    decoder->silence -= frames;
}

static rfa_status report_damage(rfa_decoder *decoder, push_call *call, rfa_status cause,
                                uint64_t lost)
{
    /* No job is submitted until the silence is out, so the vacant one can lend its buffer. */
    decoder->silence_buffer = rfa_pipeline_vacant(decoder->pipeline)->pcm_buffer;
    decoder->silence = lost;
    call->event.cause = cause;
    call->event.lost_frames = lost;
    return report(call, RFA_EVENT_DAMAGE);
}

/* Without threads, the packet is decoded where it lies, and to the caller's buffer
 * if all of it fits there. */
static rfa_status submit_packet(rfa_decoder *decoder, push_call *call)
{
    const rfa_info *info = &decoder->scanner.info;
    const rfa_scanned *packet = &decoder->held;
    rfa_job *job = rfa_pipeline_vacant(decoder->pipeline);
    job->chunk = packet->chunk;
    job->frames = packet->frames;
    job->input = packet->body;
    job->output = job->pcm_buffer;
    if (rfa_pipeline_is_threaded(decoder->pipeline)) {
        job->input = memcpy(job->chunk_buffer, packet->body, packet->chunk.size);
    } else if (is_full(call)) {
        return report(call, RFA_EVENT_OUTPUT_FULL);
    } else if (call->output && rfa_samples_are_stored_as(info, decoder->options.samples) &&
               room_in(call->output) >= packet->frames * rfa_frame_size(info)) {
        job->output = (uint8_t *)call->output->data + call->output->position;
    }
    decoder->holds = 0;
    rfa_pipeline_submit(decoder->pipeline);
    return RFA_OK;
}

static rfa_status take_result(rfa_decoder *decoder, push_call *call, const rfa_job *job)
{
    if (job->status == RFA_ERROR_DAMAGED && decoder->options.salvage) {
        return report_damage(decoder, call, job->status, job->frames);
    }
    if (job->status == RFA_OK) {
        decoder->block = (sample_block){job->output, job->frames, 0};
    }
    return job->status;
}

/* ---- Other chunks ---- */

static rfa_status report_info(rfa_decoder *decoder, push_call *call)
{
    rfa_status status = RFA_OK;
    decoder->inflater = rfa_memory_take(&decoder->memory, sizeof *decoder->inflater, &status);
    if (status == RFA_OK) {
        status = rfa_pipeline_open(&decoder->memory, &decoder->options, &decoder->scanner.info, 0,
                                   &decoder->pipeline);
    }
    return status == RFA_OK ? report(call, RFA_EVENT_INFO) : status;
}

static rfa_status report_tags(rfa_decoder *decoder, push_call *call, const uint8_t *body,
                              size_t size)
{
    size_t count;
    rfa_status status = rfa_tags_count(body, size, &count);
    if (status == RFA_OK) {
        status = rfa_tally_add(&decoder->tally, (rfa_tally){.tag_bytes = size, .tags = count});
    }
    rfa_memory_release(&decoder->memory, decoder->tags);
    decoder->tags = rfa_memory_take(&decoder->memory, count * sizeof(rfa_tag), &status);
    if (status != RFA_OK) {
        return status;
    }
    rfa_tags_read(body, decoder->tags, count);
    call->event.tags = decoder->tags;
    call->event.tag_count = count;
    return report(call, RFA_EVENT_TAGS);
}

static rfa_status report_picture(rfa_decoder *decoder, push_call *call, const uint8_t *body,
                                 size_t size)
{
    rfa_status status = rfa_picture_read(body, size, &decoder->picture);
    if (status == RFA_OK) {
        status = rfa_tally_add(&decoder->tally, (rfa_tally){.pictures = 1});
    }
    if (status != RFA_OK) {
        return status;
    }
    call->event.picture = &decoder->picture;
    return report(call, RFA_EVENT_PICTURE);
}

static rfa_status report_extra(rfa_decoder *decoder, push_call *call, const uint8_t *body,
                               size_t size)
{
    rfa_piece piece;
    rfa_status status = rfa_piece_read(body, size, decoder->inflater, &piece);
    if (status != RFA_OK || piece.kind > RFA_LAST_EXTRA) {
        return status;
    }
    call->event.extra_kind = (rfa_extra_kind)piece.kind;
    call->event.data = piece.data;
    call->event.size = piece.size;
    return report(call, RFA_EVENT_EXTRA);
}

static rfa_status take_chunk(rfa_decoder *decoder, push_call *call)
{
    const rfa_chunk *chunk = &decoder->held.chunk;
    rfa_status status = RFA_OK;
    decoder->holds = 0;
    decoder->ended = chunk->type == RFA_CHUNK_END;
    if (chunk->type == RFA_CHUNK_TAGS) {
        status = report_tags(decoder, call, decoder->held.body, chunk->size);
    } else if (chunk->type == RFA_CHUNK_PICTURE) {
        status = report_picture(decoder, call, decoder->held.body, chunk->size);
    } else if (chunk->type == RFA_CHUNK_EXTRA) {
        status = report_extra(decoder, call, decoder->held.body, chunk->size);
    }
    if (decoder->options.salvage && (status == RFA_ERROR_DAMAGED || status == RFA_ERROR_LIMIT)) {
        return report_damage(decoder, call, status, 0);
    }
    return status;
}

/* The input is over and no end was found. Salvage makes up the declared length. */
static rfa_status take_missing_end(rfa_decoder *decoder, push_call *call)
{
    const rfa_scanner *scanner = &decoder->scanner;
    rfa_status cause = scanner->fault != RFA_OK ? scanner->fault : RFA_ERROR_TRUNCATED;
    if (!decoder->options.salvage || !scanner->has_info) {
        return cause;
    }
    uint64_t declared = scanner->info.frames;
    int can_pad = declared != RFA_UNKNOWN_FRAMES &&
                  rfa_frame_is_plausible(&scanner->info, declared, scanner->window.offset);
    decoder->ended = 1;
    return report_damage(decoder, call, cause, can_pad ? declared - decoder->frame : 0);
}

/* ---- The loop ---- */

static int follows_damage(const rfa_scanned *scanned)
{
    return scanned->after_damage || scanned->out_of_place;
}

static rfa_status take_held(rfa_decoder *decoder, push_call *call)
{
    rfa_scanned *held = &decoder->held;
    if (decoder->held_status == RFA_OK && held->frames > 0 && !follows_damage(held)) {
        return submit_packet(decoder, call);
    }
    if (decoder->pipeline && !rfa_pipeline_is_empty(decoder->pipeline)) {
        return take_result(decoder, call, rfa_pipeline_retire(decoder->pipeline, 1));
    }
    if (decoder->held_status != RFA_OK) {
        return decoder->held_status == RFA_ERROR_TRUNCATED ? take_missing_end(decoder, call)
                                                           : decoder->held_status;
    }
    if (follows_damage(held)) {
        held->after_damage = held->out_of_place = 0;
        return report_damage(decoder, call, RFA_ERROR_DAMAGED,
                             held->chunk.place.frame - decoder->frame);
    }
    return take_chunk(decoder, call);
}

static rfa_status scan(rfa_decoder *decoder, push_call *call)
{
    rfa_scanner *scanner = &decoder->scanner;
    rfa_status status = RFA_OK;
    if (!decoder->started) {
        status = rfa_scanner_start(scanner, &call->feed);
        decoder->started = status == RFA_OK;
        if (decoder->started) {
            return RFA_OK;
        }
    } else if (is_full(call) || /* a packet would outlast this call */
               !rfa_scanner_next_in_place(scanner, call->input, &decoder->held)) {
        status = rfa_scanner_next(scanner, &call->feed, &decoder->held);
    }
    if (status == RFA_ERROR_TRUNCATED && !call->feed.last) {
        const rfa_job *job = decoder->pipeline ? rfa_pipeline_retire(decoder->pipeline, 0) : NULL;
        return job ? take_result(decoder, call, job) : report(call, RFA_EVENT_NEED_INPUT);
    }
    decoder->holds = 1;
    decoder->held_status = status;
    return RFA_OK;
}

/* Does the most pressing thing. */
static rfa_status step(rfa_decoder *decoder, push_call *call)
{
    if (decoder->block.frames > 0) {
        return call->output ? give_samples(decoder, call) : lend_samples(decoder, call);
    }
    if (decoder->silence > 0) {
        next_silence(decoder);
        return RFA_OK;
    }
    if (decoder->ended) {
        return report(call, RFA_EVENT_END);
    }
    if (decoder->scanner.has_info && !decoder->pipeline) {
        return report_info(decoder, call);
    }
    if (decoder->pipeline && !rfa_pipeline_vacant(decoder->pipeline)) {
        return take_result(decoder, call, rfa_pipeline_retire(decoder->pipeline, 1));
    }
    return decoder->holds ? take_held(decoder, call) : scan(decoder, call);
}

static rfa_status read_input(void *user, uint64_t offset, uint8_t *buffer, size_t size, size_t *got)
{
    rfa_input *input = user;
    (void)offset;
    *got = rfa_at_most(size, input->size - input->position);
    if (*got > 0) {
        memcpy(buffer, (const uint8_t *)input->data + input->position, *got);
        input->position += *got;
    }
    return RFA_OK;
}

rfa_status rfa_decoder_push(rfa_decoder *decoder, rfa_input *rfa, int last, rfa_output *pcm,
                            rfa_event *event)
{
    if (!decoder || !rfa_input_is_valid(rfa) || (pcm && !rfa_output_is_valid(pcm)) ||
        !rfa_struct_is_valid(event)) {
        return RFA_ERROR_ARGUMENT;
    }
    push_call call = {.input = rfa, .output = pcm, .feed = {read_input, rfa, last}};
    while (decoder->failure == RFA_OK && !call.has_event) {
        decoder->failure = step(decoder, &call);
    }
    call.event.frame = decoder->frame;
    if (decoder->pipeline) {
        call.event.frame += decoder->block.given / converted_frame_size(decoder);
        call.event.info = &decoder->scanner.info;
    }
    rfa_struct_export(event, &call.event, sizeof call.event);
    return decoder->failure;
}
