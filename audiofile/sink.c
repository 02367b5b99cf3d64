#include "audiofile/sink.h"

#include "audiofile/chunks/headers.h"
#include "audiofile/samples.h"

typedef struct pcm_container {
    bool (*write_header)(buffer *out, const header_request *request);
    bool big_endian; /* the little-endian ones also have unsigned 8-bit samples */
    bool padded;     /* to an even length */
    bool holds_tags, holds_pictures;
} pcm_container;

static const pcm_container containers[] = {
    [CONTAINER_WAV] = {wave_write_header, false, true, true, true},
    [CONTAINER_RF64] = {wave_write_header, false, true, true, true},
    [CONTAINER_W64] = {w64_write_header, false, false, false, false},
    [CONTAINER_AIFF] = {aiff_write_header, true, true, true, true},
    [CONTAINER_AIFC] = {aiff_write_header, true, true, true, true},
    [CONTAINER_CAF] = {caf_write_header, true, false, true, false},
    [CONTAINER_AU] = {au_write_header, true, false, false, false},
};

static bool has_pcm_header(container kind)
{
    return kind < LENGTH(containers) && containers[kind].write_header;
}

bool sink_can_write(container kind)
{
    return has_pcm_header(kind) || kind == CONTAINER_FLAC || kind == CONTAINER_RAW;
}

/* Writes the header for this many frames, in place of the first one if there is one. */
static bool write_header(sink *to, uint64_t frames)
{
    size_t frame = frame_size(&to->info);
    header_request request = {.kind = to->kind,
                              .info = &to->stored,
                              .meta = to->meta,
                              .data_size = smaller(frames, INT64_MAX / 2 / frame) * frame,
                              .size_is_known = frames != RFA_UNKNOWN_FRAMES,
                              .keep_room =
                                  to->info.frames == RFA_UNKNOWN_FRAMES && to->out.overwrite};
    buffer header = {0};
    bool fits = containers[to->kind].write_header(&header, &request);
    bool written;
    if (header.failed) {
        written = FAIL_MEMORY(to->log);
    } else if (!fits) {
        written = REFUSE(to->log, "AIFF holds at most 4 GiB; choose .wav, .w64 or .caf");
    } else if (to->header_size == 0) {
        to->header_size = header.size;
        written = to->out.append(to->out.user, header.data, header.size);
    } else if (header.size != to->header_size) {
        written = REFUSE(to->log, "the audio is not of the length that was announced");
    } else {
        written = to->out.overwrite(to->out.user, 0, header.data, header.size);
    }
    buffer_free(&header);
    return written;
}

static void warn_of_losses(const sink *to)
{
    const pcm_container *kind = &containers[to->kind];
    const char *extension = container_extension(to->kind);
    if (!kind->holds_tags && to->meta->tag_count > 0) {
        report_warning(to->log, "the tags are left out, since .%s has no place for them",
                       extension);
    }
    if (!kind->holds_pictures && to->meta->picture_count > 0) {
        report_warning(to->log, "the pictures are left out, since .%s has no place for them",
                       extension);
    }
    if (to->meta->flac_blocks.size > 0) {
        report_warning(to->log, "the FLAC cue sheet or application blocks go only into .flac");
    }
}

bool sink_open(sink *to)
{
    to->stored = to->info;
    if (to->kind == CONTAINER_FLAC) {
        return flac_sink_open(to);
    }
    if (to->kind == CONTAINER_RAW) {
        to->stored = to->raw_layout ? *to->raw_layout : to->info;
        return samples_convertible(&to->info, &to->stored) ||
               REFUSE(to->log, "the samples are %s, and writing them as %s would change them",
                      samples_name(&to->info).text, samples_name(&to->stored).text);
    }
    to->stored.big_endian = containers[to->kind].big_endian;
    if (is_integer(&to->info)) {
        bool is_unsigned = to->info.bytes_per_sample == 1 && !to->stored.big_endian;
        to->stored.encoding = is_unsigned ? RFA_ENCODING_UNSIGNED : RFA_ENCODING_SIGNED;
    }
    warn_of_losses(to);
    return write_header(to, to->info.frames);
}

bool sink_write(sink *to, uint8_t *samples, size_t size)
{
    to->data_size += size;
    if (to->flac) {
        return flac_sink_write(to->flac, samples, size);
    }
    samples_convert(samples, size, &to->info, &to->stored);
    return to->out.append(to->out.user, samples, size);
}

bool sink_finish(sink *to)
{
    if (!has_pcm_header(to->kind)) {
        return !to->flac || flac_sink_finish(to->flac);
    }
    uint64_t frames = to->data_size / frame_size(&to->info);
    if (frames != to->info.frames && !to->out.overwrite) {
        return true; /* with no size in the header, a pad byte would pass for a sample */
    }
    bool needs_pad = containers[to->kind].padded && to->data_size % 2 == 1;
    return to->out.append(to->out.user, "", needs_pad) &&
           (frames == to->info.frames || write_header(to, frames));
}

void sink_close(sink *to)
{
    if (to->flac) {
        flac_sink_close(to->flac);
    }
}
