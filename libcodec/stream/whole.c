/* rfa_encode and rfa_decode: the streaming calls around a buffer that grows. */
#include "base/arguments.h"
#include "base/bytes.h"
#include "base/memory.h"
#include "container/header.h"
#include "stream/conversion.h"

#include <string.h>

/* A header's frame count is believed only as far as this many times the stream's size. */
enum {
    TRUSTED_RATIO = 16,
    MIN_GROWTH = 4096
};

/* The result is no handle's memory, so only a limit that the caller set applies to it. */
typedef struct growing_buffer {
    rfa_allocator allocator;
    size_t limit;
    rfa_output output;
} growing_buffer;

static growing_buffer result_for(const rfa_options *options)
{
    return (growing_buffer){.allocator = rfa_memory_for(options).allocator,
                            .limit = options->memory_limit ? options->memory_limit : SIZE_MAX / 2};
}

static void discard(growing_buffer *result)
{
    if (result->output.data) {
        result->allocator.release(result->allocator.user, result->output.data);
    }
    result->output = (rfa_output){0};
}

/* Grows to the wanted size, or as near as the limit allows. */
static rfa_status grow(growing_buffer *result, uint64_t wanted)
{
    size_t size = rfa_at_most(result->limit, wanted);
    if (size <= result->output.size) {
        return RFA_ERROR_MEMORY_LIMIT;
    }
    rfa_output grown = {result->allocator.allocate(result->allocator.user, size), size,
                        result->output.position};
    if (!grown.data) {
        return RFA_ERROR_MEMORY;
    }
    if (result->output.data) {
        memcpy(grown.data, result->output.data, grown.position);
    }
    discard(result);
    result->output = grown;
    return RFA_OK;
}

static uint64_t doubled(const growing_buffer *result)
{
    return 2 * (uint64_t)result->output.size + MIN_GROWTH;
}

static rfa_status encode_all(rfa_encoder *encoder, rfa_input *pcm, growing_buffer *result)
{
    rfa_status status = grow(result, (uint64_t)pcm->size + MIN_GROWTH);
    for (int done = 0; status == RFA_OK && !done;) {
        status = pcm->position < pcm->size ? rfa_encoder_write(encoder, pcm, &result->output)
                                           : rfa_encoder_finish(encoder, &result->output, &done);
        if (status == RFA_OK && !done && result->output.position == result->output.size) {
            status = grow(result, doubled(result));
        }
    }
    return status;
}

rfa_status rfa_encode(const rfa_info *info, const void *pcm, size_t pcm_size,
                      const rfa_options *options, void **rfa, size_t *rfa_size)
{
    if (!rfa || !rfa_size) {
        return RFA_ERROR_ARGUMENT;
    }
    *rfa = NULL;
    *rfa_size = 0;
    rfa_options settings;
    rfa_info format;
    rfa_status status = rfa_options_import(&settings, options);
    if (status == RFA_OK) {
        status = rfa_struct_import(&format, sizeof format, info);
    }
    if (status != RFA_OK) {
        return status;
    }
    size_t frame_size = rfa_frame_size(&format);
    if (frame_size == 0 || pcm_size % frame_size != 0) {
        return RFA_ERROR_ARGUMENT;
    }
    format.frames = pcm_size / frame_size;

    rfa_encoder *encoder;
    growing_buffer result = result_for(&settings);
    status = rfa_encoder_open(&format, &settings, &encoder);
    if (status == RFA_OK) {
        status = encode_all(encoder, &(rfa_input){pcm, pcm_size, 0}, &result);
    }
    rfa_encoder_close(encoder);
    if (status != RFA_OK) {
        discard(&result);
    }
    *rfa = result.output.data;
    *rfa_size = result.output.position;
    return status;
}

/* The first size comes from the header; later ones double, up to what it declared. */
static uint64_t next_size(const growing_buffer *result, const rfa_info *info, size_t frame_size,
                          size_t rfa_size)
{
    uint64_t size = doubled(result);
    if (info->frames == RFA_UNKNOWN_FRAMES) {
        return size;
    }
    uint64_t trusted = (uint64_t)rfa_size * TRUSTED_RATIO;
    uint64_t declared = info->frames * frame_size;
    size = size > trusted ? size : trusted;
    return size < declared ? size : declared;
}

/* *damage is the first fault that salvage went past. */
static rfa_status decode_all(rfa_decoder *decoder, rfa_input *rfa, const rfa_options *options,
                             growing_buffer *result, rfa_info *info, rfa_status *damage)
{
    /* Silence is not backed by input, so it always counts against the memory limit. */
    uint64_t silence_allowed = rfa_memory_for(options).limit;
    rfa_event event = RFA_INIT(rfa_event);
    rfa_status status;
    while ((status = rfa_decoder_push(decoder, rfa, 1, &result->output, &event)) == RFA_OK) {
        size_t frame_size = event.info->channels * rfa_sample_size(event.info, options->samples);
        if (event.type == RFA_EVENT_END) {
            *info = *event.info;
            info->frames = event.frame;
            break;
        }
        if (event.type == RFA_EVENT_DAMAGE) {
            if (event.lost_frames * frame_size > silence_allowed) {
                return RFA_ERROR_MEMORY_LIMIT;
            }
            silence_allowed -= event.lost_frames * frame_size;
            *damage = *damage != RFA_OK ? *damage : event.cause;
        } else if (event.type == RFA_EVENT_OUTPUT_FULL) {
            status = grow(result, next_size(result, event.info, frame_size, rfa->size));
            if (status != RFA_OK) {
                break;
            }
        }
    }
    return status;
}

rfa_status rfa_decode(const void *rfa, size_t rfa_size, const rfa_options *options, rfa_info *info,
                      void **pcm, size_t *pcm_size)
{
    if (!pcm || !pcm_size) {
        return RFA_ERROR_ARGUMENT;
    }
    *pcm = NULL;
    *pcm_size = 0;
    rfa_options settings;
    rfa_status status = info && !rfa_struct_is_valid(info) ? RFA_ERROR_ARGUMENT
                                                           : rfa_options_import(&settings, options);
    if (status != RFA_OK) {
        return status;
    }

    rfa_decoder *decoder;
    rfa_info format;
    rfa_status damage = RFA_OK;
    growing_buffer result = result_for(&settings);
    status = rfa_decoder_open(&settings, &decoder);
    if (status == RFA_OK) {
        rfa_input input = {rfa, rfa_size, 0};
        status = decode_all(decoder, &input, &settings, &result, &format, &damage);
    }
    rfa_decoder_close(decoder);
    if (status == RFA_OK && !result.output.data) {
        status = grow(&result, 1); /* so that success never comes with NULL */
    }
    if (status != RFA_OK) {
        discard(&result);
        return status;
    }
    if (info) {
        rfa_struct_export(info, &format, sizeof format);
    }
    *pcm = result.output.data;
    *pcm_size = result.output.position;
    return damage;
}

void rfa_free(const rfa_options *options, void *memory)
{
    rfa_options settings;
    if (memory && rfa_options_import(&settings, options) == RFA_OK) {
        rfa_allocator allocator = rfa_memory_for(&settings).allocator;
        allocator.release(allocator.user, memory);
    }
}
