/* rfa_decoder: turns the scanner's chunks into events and samples, in stream order. */
#include "stream/decoder.h"

#include "base/arguments.h"
#include "base/bytes.h"
#include "stream/conversion.h"
#include "stream/delivery.h"
#include "stream/herald.h"
#include "stream/pipeline.h"

#include <string.h>

struct rfa_decoder {
    rfa_memory *memory; /* its own, or a reader's */
    rfa_memory own_memory;
    rfa_options options;
    rfa_scanner scanner;
    rfa_status failure;
    int has_begun; /* the next three are open, and the INFO event is out */
    rfa_pipeline pipeline;
    rfa_delivery delivery;
    rfa_herald herald;
    int ended, told_end;

    /* What the scanner gave last. All but a sound packet waits for the ring to empty. */
    int holds;
    rfa_status held_status;
    rfa_scanned held;

    /* Damage is reported when something sound follows, so that one stretch is one event. */
    rfa_status loss;
    uint64_t lost_frames;
    const rfa_job *result; /* has left the ring, and waits for that report */
};

/* One call of rfa_decoder_advance. */
typedef struct push_call {
    const rfa_feed *feed;
    rfa_input *input;
    rfa_output *output; /* NULL if samples are lent */
    rfa_event event;
    int has_event;
} push_call;

rfa_status rfa_decoder_open_within(rfa_memory *memory, const rfa_options *options,
                                   rfa_decoder **decoder)
{
    rfa_status status = RFA_OK;
    *decoder = rfa_memory_take(memory, sizeof **decoder, &status);
    if (*decoder) {
        **decoder = (rfa_decoder){
            .memory = memory, .options = *options, .scanner = rfa_scanner_for(memory, options)};
    }
    return status;
}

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
    status = rfa_decoder_open_within(&memory, &settings, decoder);
    rfa_decoder *opened = *decoder;
    if (opened) {
        opened->own_memory = memory;
        opened->memory = opened->scanner.window.memory = &opened->own_memory;
    }
    return status;
}

void rfa_decoder_close(rfa_decoder *decoder)
{
    if (decoder) {
        rfa_pipeline_close(&decoder->pipeline);
        rfa_herald_close(&decoder->herald);
        rfa_memory_release(decoder->memory, decoder->scanner.window.buffer);
        rfa_memory_release(decoder->memory, decoder);
    }
}

static rfa_status report(push_call *call, rfa_event_type type)
{
    call->event.type = type;
    call->has_event = 1;
    return RFA_OK;
}

static rfa_status begin(rfa_decoder *decoder, push_call *call)
{
    const rfa_info *info = &decoder->scanner.info;
    rfa_memory *memory = decoder->memory;
    rfa_status status = rfa_herald_open(&decoder->herald, memory);
    if (status == RFA_OK) {
        /* No chunk is announced while samples are due, so silence can have the herald's room. */
        decoder->delivery = (rfa_delivery){.info = info,
                                           .type = decoder->options.samples,
                                           .quiet = decoder->herald.inflater->plain};
        status = rfa_pipeline_open(&decoder->pipeline, memory, &decoder->options, info, 0);
    }
    decoder->has_begun = status == RFA_OK;
    return decoder->has_begun ? report(call, RFA_EVENT_INFO) : status;
}

/* ---- Damage ---- */

static rfa_status add_loss(rfa_decoder *decoder, rfa_status cause, uint64_t frames)
{
    decoder->loss = cause;
    decoder->lost_frames += frames;
    return RFA_OK;
}

/* The ring must be empty. */
static rfa_status add_loss_until(rfa_decoder *decoder, rfa_status cause, uint64_t frame)
{
    return add_loss(decoder, cause, frame - decoder->delivery.frame - decoder->lost_frames);
}

static rfa_status report_loss(rfa_decoder *decoder, push_call *call)
{
    call->event.cause = decoder->loss;
    call->event.lost_frames = decoder->delivery.silence = decoder->lost_frames;
    decoder->loss = RFA_OK;
    decoder->lost_frames = 0;
    return report(call, RFA_EVENT_DAMAGE);
}

/* ---- Packets ---- */

static size_t room_in(const rfa_output *output)
{
    return output->size - output->position;
}

static int is_full(const push_call *call)
{
    return call->output && room_in(call->output) == 0;
}

static rfa_status deliver(rfa_decoder *decoder, push_call *call)
{
    if (!call->output) {
        rfa_delivery_lend(&decoder->delivery, &call->event);
        return report(call, RFA_EVENT_SAMPLES);
    }
    if (is_full(call)) {
        return report(call, RFA_EVENT_OUTPUT_FULL);
    }
    rfa_delivery_give(&decoder->delivery, call->output);
    return RFA_OK;
}

static int can_go_straight_out(const rfa_decoder *decoder, const rfa_output *output,
                               const rfa_job *job)
{
    const rfa_info *info = &decoder->scanner.info;
    return decoder->loss == RFA_OK &&
           !(job->first_byte & (RFA_PAYLOAD_KEPT | RFA_PAYLOAD_REFERS)) &&
           rfa_samples_are_stored_as(info, decoder->options.samples) &&
           room_in(output) >= job->frames * rfa_frame_size(info);
}

/* Without threads, the packet is decoded where it lies, and to the caller's buffer
 * if all of it fits there. */
static rfa_status submit_packet(rfa_decoder *decoder, push_call *call, rfa_job job)
{
    rfa_pipeline *pipeline = &decoder->pipeline;
    job.output = rfa_pipeline_pcm(pipeline, job.frame);
    if (rfa_pipeline_is_threaded(pipeline)) {
        job.input = memcpy(rfa_pipeline_chunk(pipeline), job.input, job.chunk.size);
    } else if (is_full(call)) {
        return report(call, RFA_EVENT_OUTPUT_FULL);
    } else if (call->output && can_go_straight_out(decoder, call->output, &job)) {
        job.output = (uint8_t *)call->output->data + call->output->position;
    }
    decoder->holds = 0;
    rfa_pipeline_submit(pipeline, job);
    return RFA_OK;
}

static rfa_status take_result(rfa_decoder *decoder, push_call *call)
{
    const rfa_job *job = decoder->result;
    int is_lost = job->status == RFA_ERROR_DAMAGED && decoder->options.salvage;
    if (!is_lost && decoder->loss != RFA_OK) {
        return report_loss(decoder, call);
    }
    decoder->result = NULL;
    if (job->status == RFA_OK) {
        decoder->delivery.stored = job->output;
        decoder->delivery.frames = job->frames;
    }
    return is_lost ? add_loss(decoder, job->status, job->frames) : job->status;
}

/* ---- Other chunks ---- */

static rfa_status take_chunk(rfa_decoder *decoder, push_call *call)
{
    decoder->holds = 0;
    decoder->ended = decoder->held.chunk.type == RFA_CHUNK_END;
    rfa_status status = rfa_herald_announce(&decoder->herald, &decoder->held, &call->event);
    if (decoder->options.salvage && (status == RFA_ERROR_DAMAGED || status == RFA_ERROR_LIMIT)) {
        add_loss(decoder, status, 0);
        return report_loss(decoder, call);
    }
    call->has_event = call->event.type != RFA_EVENT_NEED_INPUT;
    if (status == RFA_OK && !call->has_event && !decoder->ended) {
        decoder->scanner.foreign.skipped |= RFA_SKIPPED_CHUNK;
    }
    return status;
}

/* The input is over and no end was found. */
static rfa_status take_missing_end(rfa_decoder *decoder, push_call *call)
{
    rfa_status cause = rfa_scanner_ending(&decoder->scanner);
    if (!decoder->options.salvage || !decoder->has_begun) {
        return cause;
    }
    decoder->ended = 1;
    add_loss_until(decoder, cause, rfa_scanner_salvaged_length(&decoder->scanner));
    return report_loss(decoder, call);
}

/* ---- The loop ---- */

static rfa_status take_held(rfa_decoder *decoder, push_call *call)
{
    rfa_scanned *held = &decoder->held;
    int has_chunk = decoder->held_status == RFA_OK;
    int is_packet = has_chunk && held->frames > 0 && !rfa_follows_damage(held);
    rfa_job job = is_packet ? rfa_job_for(held) : (rfa_job){0};
    if (is_packet && rfa_pipeline_suits(&decoder->pipeline, &job)) {
        return submit_packet(decoder, call, job);
    }
    if (!rfa_pipeline_is_empty(&decoder->pipeline)) {
        decoder->result = rfa_pipeline_retire(&decoder->pipeline, 1);
        return RFA_OK;
    }
    if (is_packet) {
        return rfa_pipeline_refit(&decoder->pipeline, &job);
    }
    if (has_chunk && rfa_follows_damage(held)) {
        held->fault = RFA_OK;
        held->out_of_place = 0;
        return add_loss_until(decoder, RFA_ERROR_DAMAGED, held->chunk.place.frame);
    }
    if (decoder->loss != RFA_OK) {
        return report_loss(decoder, call);
    }
    if (decoder->held_status == RFA_ERROR_TRUNCATED) {
        return take_missing_end(decoder, call);
    }
    return has_chunk ? take_chunk(decoder, call) : decoder->held_status;
}

/* A packet is taken where it lies in the input only if it will be decoded within this call. */
static int takes_in_place(rfa_decoder *decoder, push_call *call)
{
    rfa_scanner *scanner = &decoder->scanner;
    if (!call->input || is_full(call)) {
        return 0;
    }
    rfa_scanner before = *scanner;
    rfa_input input = *call->input;
    if (!rfa_scanner_next_in_place(scanner, &input, &decoder->held)) {
        return 0;
    }
    rfa_job job = rfa_job_for(&decoder->held);
    if (!rfa_pipeline_suits(&decoder->pipeline, &job)) {
        *scanner = before;
        return 0;
    }
    *call->input = input;
    return 1;
}

static rfa_status scan(rfa_decoder *decoder, push_call *call)
{
    rfa_scanner *scanner = &decoder->scanner;
    rfa_status status = RFA_OK;
    if (!scanner->has_info) {
        status = rfa_scanner_start(scanner, call->feed);
        if (status == RFA_OK) {
            return begin(decoder, call);
        }
    } else if (!takes_in_place(decoder, call)) {
        status = rfa_scanner_next(scanner, call->feed, &decoder->held);
    }
    if (status == RFA_ERROR_TRUNCATED && !call->feed->last) {
        decoder->result = rfa_pipeline_retire(&decoder->pipeline, 0);
        return decoder->result ? RFA_OK : report(call, RFA_EVENT_NEED_INPUT);
    }
    decoder->holds = 1;
    decoder->held_status = status;
    return RFA_OK;
}

/* Does the most pressing thing. */
static rfa_status step(rfa_decoder *decoder, push_call *call)
{
    if (rfa_delivery_is_due(&decoder->delivery)) {
        return deliver(decoder, call);
    }
    if (decoder->result) {
        return take_result(decoder, call);
    }
    if (decoder->ended) {
        decoder->told_end = 1;
        return report(call, RFA_EVENT_END);
    }
    if (decoder->has_begun && rfa_pipeline_is_full(&decoder->pipeline)) {
        decoder->result = rfa_pipeline_retire(&decoder->pipeline, 1);
        return RFA_OK;
    }
    return decoder->holds ? take_held(decoder, call) : scan(decoder, call);
}

rfa_status rfa_decoder_advance(rfa_decoder *decoder, const rfa_feed *feed, rfa_input *input,
                               rfa_output *pcm, rfa_event *event)
{
    push_call call = {.feed = feed, .input = input, .output = pcm};
    while (decoder->failure == RFA_OK && !call.has_event) {
        decoder->failure = step(decoder, &call);
    }
    call.event.frame = rfa_delivery_position(&decoder->delivery);
    call.event.info = decoder->has_begun ? &decoder->scanner.info : NULL;
    rfa_struct_export(event, &call.event, sizeof call.event);
    return decoder->failure;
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
    rfa_feed feed = {.read = read_input, .user = rfa, .last = last};
    return rfa_decoder_advance(decoder, &feed, rfa, pcm, event);
}

rfa_status rfa_decoder_skipped(rfa_decoder *decoder, rfa_input *rest, int last, uint32_t *skipped)
{
    if (!decoder || (rest && !rfa_input_is_valid(rest)) || !skipped) {
        return RFA_ERROR_ARGUMENT;
    }
    rfa_scanner *scanner = &decoder->scanner;
    rfa_status status = RFA_OK;
    if (rest && decoder->told_end) {
        rfa_feed feed = {.read = read_input, .user = rest, .last = last};
        if (decoder->held_status == RFA_OK) { /* else salvage has made up the end */
            status = rfa_foreign_pass_behind(&scanner->foreign, &scanner->window, &feed);
        }
        rest->position = rest->size;
    }
    *skipped = scanner->foreign.skipped;
    return status;
}
