#include "audiofile/sink.h"

#include "audiofile/samples.h"

bool sink_can_write(container kind)
{
    return container_format(kind)->writer != NULL;
}

bool sink_reorders(const sink *to)
{
    uint32_t in_place = 0;
    while (in_place < to->stored.channels && to->order[in_place] == in_place) {
        in_place++;
    }
    return in_place < to->info.channels;
}

bool sink_open(sink *to)
{
    to->writer = container_format(to->kind)->writer;
    to->stored = to->info;
    to->stored.channels = to->selection ? to->selected : to->info.channels;
    for (uint32_t i = 0; i < to->stored.channels; i++) {
        to->order[i] = to->selection ? to->selection[i] : (uint16_t)i;
    }
    if (to->writer != &raw_writer && !carry_begin(to)) {
        return false;
    }
    to->reorders = sink_reorders(to);
    return to->writer->open(to);
}

bool sink_write(sink *to, const uint8_t *samples, size_t size)
{
    to->data_size += size;
    bool same_bytes =
        to->stored.encoding == to->info.encoding &&
        (to->stored.big_endian == to->info.big_endian || to->info.bytes_per_sample == 1);
    if (size == 0 || (same_bytes && !to->reorders)) {
        return to->writer->write(to, samples, size);
    }
    to->converted.size = 0;
    buffer_append(&to->converted, samples, size);
    if (to->converted.failed) {
        return FAIL_MEMORY(to->log);
    }
    uint8_t *bytes = to->converted.data;
    if (to->reorders) {
        size = samples_pick_channels(bytes, size, &to->info, to->order, to->stored.channels);
    }
    samples_convert(bytes, size, &to->info, &to->stored);
    return to->writer->write(to, bytes, size);
}

bool sink_finish(sink *to)
{
    return to->writer == &raw_writer ? carry_nothing(to) : carry_end(to) && to->writer->finish(to);
}

void sink_close(sink *to)
{
    if (to->writer && to->writer->close) {
        to->writer->close(to);
    }
    carry_close(to);
    buffer_free(&to->converted);
}
