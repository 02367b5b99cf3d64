/* rfa_encoder: cuts samples into packets, and writes those and the metadata in order. */
#include "base/arguments.h"
#include "base/bytes.h"
#include "container/queue.h"
#include "stream/pipeline.h"

#include <string.h>

typedef enum phase {
    BEFORE_AUDIO,
    IN_AUDIO,
    AFTER_AUDIO,
    FINISHING,
    END_WRITTEN
} phase;

struct rfa_encoder {
    rfa_memory memory;
    rfa_info info;
    rfa_pipeline pipeline;
    rfa_queue queue;
    phase phase;
    rfa_status failure; /* once set, the stream cannot be completed */
    uint64_t taken;     /* bytes of samples */
    size_t gathered;    /* those of them that wait for the rest of their packet */

    const uint8_t *outgoing; /* what the output has had no room for yet */
    size_t outgoing_size;
    rfa_queued *outgoing_owner;

    uint8_t header[RFA_HEADER_SIZE];
    rfa_writer writer;
};

static rfa_status import_info(rfa_info *ours, const rfa_info *theirs, const rfa_options *options)
{
    rfa_status status = rfa_struct_import(ours, sizeof *ours, theirs);
    if (status != RFA_OK) {
        return status;
    }
    if (ours->bits_per_sample == 0) {
        ours->bits_per_sample = 8 * ours->bytes_per_sample;
    }
    ours->packet_frames = options->packet_frames ? options->packet_frames : 1;
    status = rfa_format_check(ours, RFA_ERROR_ARGUMENT);
    if (status == RFA_OK && !options->packet_frames) {
        ours->packet_frames = rfa_packet_default_frames(ours);
    }
    return status;
}

rfa_status rfa_encoder_open(const rfa_info *info, const rfa_options *options, rfa_encoder **encoder)
{
    if (!encoder) {
        return RFA_ERROR_ARGUMENT;
    }
    *encoder = NULL;
    rfa_options settings;
    rfa_info format;
    rfa_status status = rfa_options_import(&settings, options);
    if (status == RFA_OK) {
        status = import_info(&format, info, &settings);
    }
    if (status != RFA_OK) {
        return status;
    }
    rfa_memory memory = rfa_memory_for(&settings);
    rfa_encoder *opened = rfa_memory_take(&memory, sizeof *opened, &status);
    if (!opened) {
        return status;
    }
    memset(opened, 0, offsetof(rfa_encoder, writer));
    opened->memory = memory;
    opened->info = format;
    opened->queue.memory = &opened->memory;
    rfa_writer_start(&opened->writer, &format, opened->header);
    opened->outgoing = opened->header;
    opened->outgoing_size = sizeof opened->header;
    status = rfa_pipeline_open(&opened->pipeline, &opened->memory, &settings, &format, 1);
    if (status != RFA_OK) {
        rfa_encoder_close(opened);
        return status;
    }
    *encoder = opened;
    return RFA_OK;
}

void rfa_encoder_close(rfa_encoder *encoder)
{
    if (encoder) {
        rfa_pipeline_close(&encoder->pipeline);
        rfa_queue_release(&encoder->queue);
        rfa_memory_release(&encoder->memory, encoder->outgoing_owner);
        rfa_memory_release(&encoder->memory, encoder);
    }
}

/* ---- Output ---- */

/* Returns 1 if nothing is left over. */
static int send_outgoing(rfa_encoder *encoder, rfa_output *output)
{
    size_t size = rfa_at_most(encoder->outgoing_size, output->size - output->position);
    if (size > 0) {
        uint8_t *room = (uint8_t *)output->data + output->position;
        if (room != encoder->outgoing) {
            memcpy(room, encoder->outgoing, size);
        }
        output->position += size;
        encoder->outgoing += size;
        encoder->outgoing_size -= size;
    }
    if (encoder->outgoing_size > 0) {
        return 0;
    }
    rfa_memory_release(&encoder->memory, encoder->outgoing_owner);
    encoder->outgoing_owner = NULL;
    return 1;
}

/* Makes the next chunk outgoing, if one is ready. Packets in the ring precede any
 * metadata in the queue, because no sample is taken while metadata waits. */
static int next_outgoing(rfa_encoder *encoder)
{
    int wait = encoder->phase >= AFTER_AUDIO || rfa_pipeline_is_full(&encoder->pipeline);
    const rfa_job *job = rfa_pipeline_retire(&encoder->pipeline, wait);
    if (job) {
        encoder->failure = job->status;
        rfa_writer_seal(&encoder->writer, job->chunk, job->frames, job->output);
        encoder->outgoing = job->output;
        encoder->outgoing_size = rfa_chunk_span(&job->chunk);
    } else if (encoder->queue.first) {
        encoder->outgoing_owner = rfa_queue_pop(&encoder->queue, &encoder->writer);
        encoder->outgoing = encoder->outgoing_owner->bytes;
        encoder->outgoing_size = rfa_chunk_span(&encoder->outgoing_owner->chunk);
    } else if (encoder->phase == FINISHING) {
        encoder->outgoing = encoder->writer.end;
        encoder->outgoing_size = rfa_writer_finish(&encoder->writer);
        encoder->phase = END_WRITTEN;
    }
    return encoder->outgoing_size > 0;
}

/* Returns 1 once all that is ready has been written. The pipeline is then not full. */
static int drain(rfa_encoder *encoder, rfa_output *output)
{
    while (encoder->failure == RFA_OK && send_outgoing(encoder, output)) {
        if (!next_outgoing(encoder)) {
            return 1;
        }
    }
    return 0;
}

/* ---- Samples ---- */

/* The first frame of the packet that is being gathered. */
static uint64_t packet_start(const rfa_encoder *encoder)
{
    return (encoder->taken - encoder->gathered) / rfa_frame_size(&encoder->info);
}

static void submit(rfa_encoder *encoder, const uint8_t *pcm, uint8_t *chunk)
{
    uint32_t frames = (uint32_t)(encoder->gathered / rfa_frame_size(&encoder->info));
    rfa_pipeline_submit(
        &encoder->pipeline,
        (rfa_job){.input = pcm, .output = chunk, .frame = packet_start(encoder), .frames = frames});
    encoder->gathered = 0;
}

/* Takes up to a packet. Without threads it is coded from and to the caller's
 * buffers where they can hold all of it, unless it must stay with its run. */
static void take_samples(rfa_encoder *encoder, rfa_input *input, const rfa_output *output)
{
    rfa_pipeline *pipeline = &encoder->pipeline;
    int may_borrow = !rfa_pipeline_is_threaded(pipeline);
    size_t whole = rfa_packet_pcm_size(&pipeline->config);
    size_t size = rfa_at_most(input->size - input->position, whole - encoder->gathered);
    const uint8_t *pcm = (const uint8_t *)input->data + input->position;
    if (!may_borrow || size < whole || pipeline->keeps_runs) {
        uint8_t *room = rfa_pipeline_pcm(pipeline, packet_start(encoder));
        memcpy(room + encoder->gathered, pcm, size);
        pcm = room;
    }
    input->position += size;
    encoder->taken += size;
    encoder->gathered += size;
    if (encoder->gathered == whole) {
        size_t bound = RFA_CHUNK_HEADER_SIZE + rfa_packet_body_bound(&encoder->info);
        int has_room = may_borrow && output->size - output->position >= bound;
        submit(encoder, pcm,
               has_room ? (uint8_t *)output->data + output->position
                        : rfa_pipeline_chunk(pipeline));
    }
}

static rfa_status admit_samples(rfa_encoder *encoder, size_t size)
{
    int is_declared = encoder->info.frames != RFA_UNKNOWN_FRAMES;
    uint64_t most = is_declared ? encoder->info.frames : RFA_MAX_FRAMES;
    if (encoder->phase > IN_AUDIO) {
        return RFA_ERROR_ARGUMENT;
    }
    if (size > most * rfa_frame_size(&encoder->info) - encoder->taken) {
        return is_declared ? RFA_ERROR_ARGUMENT : RFA_ERROR_LIMIT;
    }
    return rfa_queue_flush(&encoder->queue);
}

rfa_status rfa_encoder_write(rfa_encoder *encoder, rfa_input *pcm, rfa_output *rfa)
{
    if (!encoder || !rfa_input_is_valid(pcm) || !rfa_output_is_valid(rfa)) {
        return RFA_ERROR_ARGUMENT;
    }
    if (encoder->failure == RFA_OK && pcm->position < pcm->size) {
        rfa_status status = admit_samples(encoder, pcm->size - pcm->position);
        if (status != RFA_OK) {
            return status;
        }
    }
    while (drain(encoder, rfa) && pcm->position < pcm->size) {
        encoder->phase = IN_AUDIO;
        take_samples(encoder, pcm, rfa);
    }
    return encoder->failure;
}

static int audio_is_complete(const rfa_encoder *encoder)
{
    size_t frame_size = rfa_frame_size(&encoder->info);
    uint64_t declared = encoder->info.frames;
    return encoder->taken % frame_size == 0 &&
           (declared == RFA_UNKNOWN_FRAMES || encoder->taken / frame_size == declared);
}

static void end_audio(rfa_encoder *encoder)
{
    rfa_pipeline *pipeline = &encoder->pipeline;
    if (encoder->gathered > 0) {
        submit(encoder, rfa_pipeline_pcm(pipeline, packet_start(encoder)),
               rfa_pipeline_chunk(pipeline));
    }
    encoder->phase = AFTER_AUDIO;
}

rfa_status rfa_encoder_finish(rfa_encoder *encoder, rfa_output *rfa, int *done)
{
    if (!encoder || !rfa_output_is_valid(rfa) || !done) {
        return RFA_ERROR_ARGUMENT;
    }
    *done = 0;
    if (encoder->failure == RFA_OK && encoder->phase < FINISHING) {
        rfa_status status =
            audio_is_complete(encoder) ? rfa_queue_flush(&encoder->queue) : RFA_ERROR_ARGUMENT;
        if (status != RFA_OK) {
            return status;
        }
        end_audio(encoder);
        encoder->phase = FINISHING;
    }
    *done = drain(encoder, rfa);
    return encoder->failure;
}

/* ---- Metadata: it ends the audio, but only once it has been accepted ---- */

static rfa_status admit_metadata(const rfa_encoder *encoder, int is_tail)
{
    if (!encoder || encoder->phase >= FINISHING) {
        return RFA_ERROR_ARGUMENT;
    }
    if (encoder->failure != RFA_OK) {
        return encoder->failure;
    }
    int ends_audio = is_tail || encoder->phase == IN_AUDIO;
    return ends_audio && !audio_is_complete(encoder) ? RFA_ERROR_ARGUMENT : RFA_OK;
}

static rfa_status settle_metadata(rfa_encoder *encoder, int is_tail, rfa_status queued)
{
    if (queued == RFA_OK && (is_tail || encoder->phase == IN_AUDIO)) {
        end_audio(encoder);
    }
    return queued;
}

rfa_status rfa_encoder_add_tags(rfa_encoder *encoder, const rfa_tag *tags, size_t count)
{
    rfa_status status = admit_metadata(encoder, 0);
    return status != RFA_OK
               ? status
               : settle_metadata(encoder, 0, rfa_queue_tags(&encoder->queue, tags, count));
}

rfa_status rfa_encoder_add_picture(rfa_encoder *encoder, const rfa_picture *picture)
{
    rfa_status status = admit_metadata(encoder, 0);
    return status != RFA_OK
               ? status
               : settle_metadata(encoder, 0, rfa_queue_picture(&encoder->queue, picture));
}

rfa_status rfa_encoder_add_extra(rfa_encoder *encoder, rfa_extra_kind kind, const void *data,
                                 size_t size)
{
    if (!encoder || (unsigned)kind > RFA_LAST_EXTRA || (!data && size > 0) ||
        (kind == RFA_EXTRA_HEAD && encoder->phase != BEFORE_AUDIO)) {
        return RFA_ERROR_ARGUMENT;
    }
    int is_tail = kind == RFA_EXTRA_TAIL;
    rfa_status status = admit_metadata(encoder, is_tail);
    return status != RFA_OK ? status
                            : settle_metadata(encoder, is_tail,
                                              rfa_queue_extra(&encoder->queue, kind, data, size));
}
