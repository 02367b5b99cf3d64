/* Any bytes as a stored head and tail, cut and written into each kind of file. Every header that we
 * write must be one that we read, with the speakers that it was given. */
#include "audiofile/samples.h"
#include "audiofile/sink.h"
#include "support/check.h"

/* The last bytes choose the output: its kind, the cut's start and length, and its channels. */
#define CHOICE_SIZE 4

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool append(void *user, const void *data, size_t size)
{
    buffer_append(user, data, size);
    return true;
}

/* The head ends after the header of the first chunk of samples. */
static size_t find_head_size(const uint8_t *data, size_t size)
{
    for (size_t at = 0; at + 16 <= size; at++) {
        if (starts_with(data + at, 4, "data") || starts_with(data + at, 4, "SSND")) {
            return at + (data[0] == 'R' ? 8 : 16);
        }
    }
    return size;
}

static void check_output(const sink *to, const buffer *out)
{
    report log = {0};
    origin_facts facts;
    CHECK(origin_read(&facts, &(origin){.head = *out}, &to->stored, NULL, &log));
    CHECK(facts.is_whole && !facts.has_false_sizes && !facts.notes.is_partial);
    CHECK(to->layout.kind == LAYOUT_UNKNOWN || to->log->loss[0] || layout_is_usual(&to->layout) ||
          layout_equal(&facts.layout, &to->layout));
    origin_facts_free(&facts);
}

static void convert(const origin *from, rfa_info info, const uint8_t *choice)
{
    static const container kinds[] = {CONTAINER_WAV,  CONTAINER_RF64, CONTAINER_W64,
                                      CONTAINER_AIFF, CONTAINER_AIFC, CONTAINER_CAF,
                                      CONTAINER_AU,   CONTAINER_FLAC};
    uint16_t selection[] = {(uint16_t)(choice[3] % info.channels), 0};
    report log = {0};
    buffer out = {0};
    info.frames = 4U * (uint64_t)choice[2];
    sink to = {.kind = kinds[choice[0] % LENGTH(kinds)],
               .info = info,
               .meta = &(metadata){0},
               .out = {append, NULL, &out},
               .log = &log,
               .from = from,
               .is_cut = choice[1] > 0,
               .first_frame = 4U * (uint64_t)choice[1],
               .selection = choice[3] > 127 ? selection : NULL,
               .selected = selection[0] > 0 ? 2 : 1};
    if (sink_open(&to) && container_format(to.kind)->begin_chunks) {
        check_output(&to, &out);
    }
    sink_close(&to);
    buffer_free(&out);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < CHOICE_SIZE) {
        return 0;
    }
    size -= CHOICE_SIZE;
    size_t head_size = find_head_size(data, size);
    origin from = {0};
    buffer_append(&from.head, data, head_size);
    buffer_append(&from.tail, data + head_size, size - head_size);
    rfa_info info = {.sample_rate = 1000, .channels = 2, .bytes_per_sample = 2};

    report log = {0};
    origin_facts facts;
    broadcast_facts broadcast;
    CHECK(origin_read(&facts, &from, &info, NULL, &log));
    CHECK(origin_broadcast(&broadcast, &facts, &log));
    CHECK(!broadcast.scene || utf8_is_valid((uint8_t *)broadcast.scene, strlen(broadcast.scene)));
    if (facts.stated.channels >= 1 && facts.stated.channels <= RFA_MAX_CHANNELS) {
        info.channels = facts.stated.channels;
    }
    broadcast_facts_free(&broadcast);
    origin_facts_free(&facts);

    convert(&from, info, data + size);
    origin_free(&from);
    return 0;
}
