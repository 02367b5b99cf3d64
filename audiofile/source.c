#include "audiofile/source.h"

#include "audiofile/samples.h"

#include <inttypes.h>
#include <stdlib.h>

static bool check_layout(source *from)
{
    rfa_info *info = &from->info;
    uint32_t bytes = info->bytes_per_sample;
    if (info->channels < 1 || info->channels > RFA_MAX_CHANNELS) {
        return REFUSE(from->log, "%" PRIu32 " channels; RFA takes 1 to %d", info->channels,
                      RFA_MAX_CHANNELS);
    }
    if (info->sample_rate == 0) {
        return REFUSE(from->log, "the sample rate is not between 1 Hz and 4.29 GHz");
    }
    if (is_integer(info) && (bytes < 1 || bytes > 4)) {
        return REFUSE(from->log, "%" PRIu32 "-bit integer PCM; RFA takes 1 to 32 bits",
                      sample_bits(info));
    }
    if (info->encoding == RFA_ENCODING_FLOAT && bytes != 4 && bytes != 8) {
        return REFUSE(from->log, "%" PRIu32 "-bit float PCM; RFA takes 32 and 64 bits", 8 * bytes);
    }
    info->big_endian = info->big_endian && bytes > 1;
    return true;
}

static bool check_metadata(source *from)
{
    if (from->meta.over_limit) {
        if (from->decoder.state) {
            return REFUSE(from->log, "the tags are beyond the limits (" METADATA_LIMITS ")");
        }
        report_warning(from->log, "tags beyond the limits (" METADATA_LIMITS
                                  ") are kept as bytes, but not listed");
        from->meta.over_limit = false;
    }
    return !from->meta.out_of_memory || FAIL_MEMORY(from->log);
}

/* Fixes where the samples end, given where the input does, and warns of what is odd. */
static void end_samples(source *from, uint64_t input_end)
{
    chunked_file *file = &from->chunks;
    bool reaches_end = input_end < file->data_end;
    file->data_end = smaller(file->data_end, input_end);
    uint64_t size = file->data_end - file->data_start;
    uint64_t spare = size % frame_size(&from->info);
    bool stated = !file->is_placeholder;
    if (stated && file->data_end < file->stated_end) {
        report_warning(from->log,
                       "the file is %" PRIu64 " bytes shorter than its header says; all that is "
                       "there is kept",
                       file->stated_end - file->data_end);
    } else if (stated && reaches_end) {
        report_warning(from->log,
                       "the header gives a data size of %" PRIu64 "; taking all %" PRIu64
                       " bytes that follow as audio",
                       file->stated_end - file->data_start, size);
    } else if (spare > 0 && !(file->kind == CONTAINER_W64 && size % 8 == 0 && spare < 8)) {
        /* FFmpeg counts the padding of W64 as data. */
        report_warning(
            from->log,
            "the data ends inside a frame; its last %" PRIu64 " bytes are kept as they are", spare);
    }
    if (container_format(file->kind)->begin_chunks) {
        chunks_read_tail(file);
        chunks_take_tags(file, &from->meta);
        from->layout = chunks_layout(file);
    }
    from->samples_ended = true;
}

/* A file is measured at once, and a pipe as it is read. */
bool source_open_pcm(source *from)
{
    chunked_file *file = &from->chunks;
    from->info = file->info;
    if (!check_layout(from)) {
        return false;
    }
    from->info.frames = RFA_UNKNOWN_FRAMES;
    if (from->in->seekable) {
        while (!file->end_is_settled) {
            chunks_check_end(file);
        }
        end_samples(from, from->in->size);
        from->info.frames = (file->data_end - file->data_start) / frame_size(&from->info);
    }
    from->layout = chunks_layout(file);
    chunks_take_tags(file, &from->meta);
    return true;
}

static bool open_by_kind(source *from)
{
    const file_format *format = container_format(from->id.kind);
    if (format->traits & IS_LOSSY) {
        return refuse_lossy(from->log, from->id.name);
    }
    if (!format->open) {
        return REFUSE(from->log, "%s is not supported; decode it to WAV first, at its full depth",
                      from->id.name);
    }
    return format->open(from, from->id) && check_layout(from);
}

bool source_open(source *from, input *in)
{
    *from = (source){.in = in, .log = in->log, .info = RFA_INIT(rfa_info)};
    if (input_view(in, 0, 1).size == 0) {
        return REFUSE(from->log, "the input is empty");
    }
    from->id = container_identify(in);
    if (!open_by_kind(from)) {
        return false;
    }
    if (from->layout.kind == LAYOUT_UNKNOWN && from->info.channel_mask != 0) {
        from->layout = layout_from_mask(from->info.channel_mask, from->info.channels);
    }
    from->info.channel_mask = from->layout.mask;
    return check_metadata(from) && report_clean(from->log);
}

bool source_open_raw(source *from, input *in, const rfa_info *layout)
{
    *from = (source){.in = in, .log = in->log};
    from->chunks = (chunked_file){.kind = CONTAINER_RAW, .info = *layout, .end_is_settled = true};
    chunks_set_data(&from->chunks, 0, CHUNKS_TO_THE_END);
    return source_open_pcm(from);
}

/* Reads at least one frame unless the input ends, and leaves any part of a frame unread. */
static size_t read_frames(source *from, uint8_t *data, size_t size, uint64_t *input_end)
{
    size_t frame = frame_size(&from->info);
    size_t got = input_read(from->in, data, size);
    if (got % frame != 0) {
        got += input_read_fully(from->in, data + got, frame - got % frame);
    }
    *input_end = from->in->position;
    size_t spare = got % frame;
    return input_unread(from->in, data + got - spare, spare) ? got - spare : 0;
}

static size_t read_samples(source *from, uint8_t *data, size_t size)
{
    chunked_file *file = &from->chunks;
    input *in = from->in;
    size_t frame = frame_size(&from->info);
    while (file->data_end - in->position < frame && !file->end_is_settled) {
        chunks_check_end(file);
    }
    size_t wanted = (size_t)smaller(size, file->data_end - in->position) / frame * frame;
    uint64_t input_end;
    size_t got = 0;
    if (wanted > 0) {
        got = read_frames(from, data, wanted, &input_end);
    } else {
        input_end = in->position + input_view(in, in->position, frame).size;
    }
    if (got == 0 && !from->samples_ended) {
        end_samples(from, input_end);
        check_metadata(from);
    } else if (got == 0 && wanted > 0 && in->seekable) {
        report_error(from->log, OUTCOME_IO, "the file shrank while it was being read");
    }
    return got;
}

size_t source_read(source *from, source_part part, uint8_t *data, size_t size)
{
    input *in = from->in;
    size_t got;
    if (from->decoder.state) {
        got = part == SOURCE_SAMPLES ? from->decoder.read(from, data, size) : 0;
    } else if (part == SOURCE_SAMPLES) {
        got = read_samples(from, data, size);
    } else {
        uint64_t left = part == SOURCE_HEAD ? from->chunks.data_start - in->position : size;
        got = input_read_fully(in, data, (size_t)smaller(size, left));
    }
    return report_clean(from->log) ? got : 0;
}

void source_close(source *from)
{
    if (from->decoder.state) {
        from->decoder.close(from->decoder.state);
    }
    metadata_free(&from->meta);
    free(from->companion);
    buffer_free(&from->head);
    buffer_free(&from->tail);
    chunks_free(&from->chunks);
}
