/* Samples that a file stores as they are. */
#include "audiofile/samples.h"
#include "audiofile/source.h"

#include <inttypes.h>

/* FFmpeg counts the padding of W64 as data. */
static bool is_padding(const chunked_file *file, uint64_t size, uint64_t spare)
{
    return file->style.form == &w64_form && size % 8 == 0 && spare < 8;
}

/* Counts have 32 bits. One for G.711 may be low, as if its samples had their decoded width. */
static bool count_disagrees(const chunked_file *file, uint64_t frames)
{
    bool is_g711 = file->info.encoding >= RFA_ENCODING_ALAW;
    return file->stated_frames > frames ||
           (file->stated_frames > 0 && file->stated_frames != (uint32_t)frames && !is_g711);
}

static void remark_on_length(source *from)
{
    const chunked_file *file = &from->chunks;
    uint64_t size = file->data_end - file->data_start;
    uint64_t frames = size / frame_size(&from->info);
    uint64_t spare = size % frame_size(&from->info);
    bool stated = !file->is_placeholder;
    if (stated && file->data_end < file->stated_end) {
        report_warning(from->log,
                       "the file is %" PRIu64 " bytes shorter than its header says; all that is "
                       "there is kept",
                       file->stated_end - file->data_end);
    } else if (stated && !chunks_end_is_as_stated(file)) {
        report_warning(from->log,
                       "the header gives a data size of %" PRIu64 "; taking all %" PRIu64
                       " bytes that follow as audio",
                       file->stated_end - file->data_start, size);
    } else if (stated && count_disagrees(file, frames)) {
        report_warning(from->log,
                       "the header counts %" PRIu64 " frames; taking the %" PRIu64
                       " that are there",
                       file->stated_frames, frames);
    } else if (spare > 0 && !from->keeps_samples_only && !is_padding(file, size, spare)) {
        report_warning(
            from->log,
            "the data ends inside a frame; its last %" PRIu64 " bytes are kept as they are", spare);
    }
    if (from->keeps_samples_only && spare + file->stray_bytes > 0) {
        report_loss(from->log, "%" PRIu64 " bytes after the last whole frame are left out",
                    spare + file->stray_bytes);
    }
}

/* Fixes where the samples end, given where the input does. */
static void end_samples(source *from, uint64_t input_end)
{
    chunked_file *file = &from->chunks;
    file->data_end = smaller(file->data_end, input_end);
    if (from->id.kind != CONTAINER_RAW) {
        chunks_read_tail(file);
        chunks_take_tags(file, &from->meta);
        from->layout = chunks_layout(file);
    }
    remark_on_length(from);
    from->samples_ended = true;
}

/* A file is measured at once, and a pipe as it is read. */
bool source_open_pcm(source *from)
{
    chunked_file *file = &from->chunks;
    from->info = file->info;
    if (!source_check_info(from)) {
        return false;
    }
    from->info.frames = RFA_UNKNOWN_FRAMES;
    if (!from->in->seekable) {
        if (file->is_placeholder && !file->end_is_settled) {
            chunks_watch_pipe(file);
        }
        chunks_take_tags(file, &from->meta);
        from->layout = chunks_layout(file);
        return true;
    }
    while (!file->end_is_settled) {
        chunks_check_end(file);
    }
    end_samples(from, from->in->size);
    from->info.frames = (file->data_end - file->data_start) / frame_size(&from->info);
    return true;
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

size_t source_read_pcm(source *from, uint8_t *data, size_t size)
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
    } else if (got == 0 && wanted > 0 && in->seekable) {
        report_error(from->log, OUTCOME_IO, "the file shrank while it was being read");
    }
    return got;
}
