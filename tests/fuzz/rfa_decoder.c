/* The push decoder on any bytes. What it gives must not depend on how they are cut up, and a
 * reader must pull the same. */
#include "fuzz/rfa_fuzz.h"

#include <zlib.h>

/* A few bytes can stand for hours of silence, so a run stops after this many samples. */
#define MAX_SAMPLES (1U << 14)

typedef struct outcome {
    rfa_status status;
    uint64_t frames;
    uLong digest; /* of all samples and metadata */
    int gave_up;
} outcome;

static void digest(outcome *result, const void *data, size_t size)
{
    result->digest = size > 0 ? crc32_z(result->digest, data, size) : result->digest;
}

static void digest_event(outcome *result, const rfa_event *event)
{
    digest(result, event->data, event->size);
    for (size_t i = 0; i < event->tag_count; i++) {
        digest(result, event->tags[i].key, strlen(event->tags[i].key));
        digest(result, event->tags[i].value, strlen(event->tags[i].value));
    }
    if (event->picture) {
        digest(result, event->picture->mime_type, strlen(event->picture->mime_type));
        digest(result, event->picture->description, strlen(event->picture->description));
        digest(result, event->picture->data, event->picture->size);
    }
}

static void take_step(outcome *result, const rfa_output *output, const rfa_event *event)
{
    REQUIRE(event->frame >= result->frames);
    result->frames = event->frame;
    result->gave_up = event->info && event->frame * event->info->channels > MAX_SAMPLES;
    digest(result, output->data, output->position);
    digest_event(result, event);
}

static int goes_on(const outcome *result, const rfa_event *event)
{
    return result->status == RFA_OK && event->type != RFA_EVENT_END && !result->gave_up;
}

static outcome pull(rfa_reader *reader)
{
    static uint8_t room[1 << 12];
    outcome result = {0};
    rfa_event event = RFA_INIT(rfa_event);
    while (goes_on(&result, &event)) {
        rfa_output output = {room, sizeof room, 0};
        result.status = rfa_reader_pull(reader, &output, &event);
        take_step(&result, &output, &event);
    }
    return result;
}

static int agree(const outcome *whole, outcome other)
{
    return whole->gave_up || (other.status == whole->status && other.frames == whole->frames &&
                              other.digest == whole->digest);
}

static outcome decode(const uint8_t *data, size_t size, const rfa_options *options,
                      size_t input_step, size_t room)
{
    outcome result = {0};
    rfa_output output = {check_alloc(room), room, 0};
    rfa_input input = {data, 0, 0};
    rfa_event event = RFA_INIT(rfa_event);
    rfa_decoder *decoder;
    REQUIRE(rfa_decoder_open(options, &decoder) == RFA_OK);
    while (goes_on(&result, &event)) {
        if (event.type == RFA_EVENT_NEED_INPUT) {
            REQUIRE(input.position == input.size && (input.size < size || size == 0));
            input.size += rfa_at_most(input_step, size - input.size);
        }
        output.position = 0;
        result.status = rfa_decoder_push(decoder, &input, input.size == size, &output, &event);
        take_step(&result, &output, &event);
    }
    uint32_t skipped;
    input.size = size;
    REQUIRE(rfa_decoder_skipped(decoder, &input, 1, &skipped) == RFA_OK);
    rfa_decoder_close(decoder);
    free(output.data);
    return result;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < CONTROL_SIZE) {
        return 0;
    }
    const uint8_t *control = data + size - CONTROL_SIZE;
    rfa_options options = {.struct_size = sizeof options,
                           .salvage = control[0] & 1,
                           .samples = (rfa_sample_type)((control[0] >> 1) % 5)};
    size -= CONTROL_SIZE;
    outcome whole = decode(data, size, &options, size, 1 << 14);
    options.threads = control[1] >= 0xF0 ? 2 : 0;
    REQUIRE(agree(&whole, decode(data, size, &options, control[2] + 1U, control[3] + 61U)));
    rfa_reader *reader;
    if (rfa_reader_open_memory(data, size, &options, &reader) == RFA_OK) {
        REQUIRE(agree(&whole, pull(reader)));
        rfa_reader_close(reader);
    }
    return 0;
}
