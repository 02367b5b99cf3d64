/* rfa_reader: opening, closing, and going through the whole stream. */
#include "reader/reader.h"

#include "base/arguments.h"
#include "stream/decoder.h"

#include <string.h>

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
    memset(opened, 0, offsetof(rfa_reader, picture_offsets));
    opened->memory = memory;
    opened->options = settings;
    opened->file = *file;
    opened->file.cursor = RFA_NOWHERE;
    opened->file.info = &opened->scanner.info;
    opened->scanner = rfa_scanner_for(&opened->memory, &settings);
    opened->file.clmul_bits = opened->scanner.clmul_bits;
    opened->feed = rfa_file_feed(&opened->file);
    status = rfa_reader_survey(opened);
    if (status == RFA_OK) {
        status = rfa_reader_prepare(opened);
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
                            reader->extra.buffers,
                            reader->tracks,
                            reader->run.pcm,
                            reader->pcm,
                            reader};
    rfa_decoder_close(reader->decoder);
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

uint32_t rfa_reader_skipped(const rfa_reader *reader)
{
    uint32_t pulled = 0;
    if (reader && reader->decoder) {
        rfa_decoder_skipped(reader->decoder, NULL, 0, &pulled);
    }
    return reader ? reader->scanner.foreign.skipped | pulled : 0;
}

rfa_status rfa_reader_pull(rfa_reader *reader, rfa_output *pcm, rfa_event *event)
{
    if (!reader || (pcm && !rfa_output_is_valid(pcm)) || !rfa_struct_is_valid(event)) {
        return RFA_ERROR_ARGUMENT;
    }
    rfa_event ours = RFA_INIT(rfa_event);
    rfa_status status = RFA_OK;
    if (!reader->decoder) {
        status = rfa_decoder_open_within(&reader->memory, &reader->options, &reader->decoder);
    }
    if (status == RFA_OK) {
        status = rfa_decoder_advance(reader->decoder, &reader->feed, NULL, pcm, &ours);
    }
    rfa_struct_export(event, &ours, sizeof ours);
    rfa_reader_note(reader, ours.cause);
    return rfa_reader_note(reader, status);
}
