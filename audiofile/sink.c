#include "audiofile/sink.h"

#include "audiofile/samples.h"

bool sink_can_write(container kind)
{
    return container_format(kind)->writer != NULL;
}

static void note_losses(const sink *to)
{
    const char *extension = container_extension(to->kind);
    if (!container_has(to->kind, HOLDS_TAGS) && to->meta->tag_count > 0) {
        report_loss(to->log, "the tags are left out, since .%s has no place for them", extension);
    }
    if (!container_has(to->kind, HOLDS_PICTURES) && to->meta->picture_count > 0) {
        report_loss(to->log, "the pictures are left out, since .%s has no place for them",
                    extension);
    }
    if (!container_has(to->kind, HOLDS_FLAC_BLOCKS) && to->meta->flac_blocks.size > 0) {
        report_loss(to->log, "the FLAC cue sheet or application blocks go only into .flac");
    }
}

bool sink_open(sink *to)
{
    to->writer = container_format(to->kind)->writer;
    to->stored = to->info;
    to->stored.channels = to->selection ? to->selected : to->info.channels;
    to->stored_meta = *to->meta;
    for (uint32_t i = 0; i < to->stored.channels; i++) {
        to->order[i] = to->selection ? to->selection[i] : (uint16_t)i;
    }
    to->reorders = to->selection != NULL;
    if (to->writer != &raw_writer) {
        note_losses(to);
    }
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
    return !to->writer->finish || to->writer->finish(to);
}

void sink_close(sink *to)
{
    if (to->writer && to->writer->close) {
        to->writer->close(to);
    }
    buffer_free(&to->converted);
}
