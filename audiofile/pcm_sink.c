/* Plain samples out, behind a header of our own or none. */
#include "audiofile/chunks/headers.h"
#include "audiofile/samples.h"
#include "audiofile/sink.h"

header_request sink_header_request(const sink *to, const rfa_info *info, uint64_t frames)
{
    size_t frame = frame_size(info);
    return (header_request){.info = info,
                            .layout = &to->layout,
                            .meta = &to->stored_meta,
                            .notes = &to->facts.notes,
                            .log = to->log,
                            .data_size = smaller(frames, INT64_MAX / 2 / frame) * frame,
                            .size_is_known = frames != RFA_UNKNOWN_FRAMES};
}

/* Writes the header for this many frames, in place of the first one if there is one. */
static bool write_header(sink *to, uint64_t frames)
{
    report silent = {0}; /* the first header has given the notes */
    header_request request = sink_header_request(to, &to->stored, frames);
    request.keep_room = to->info.frames == RFA_UNKNOWN_FRAMES && to->out.overwrite;
    request.log = to->header_size == 0 ? to->log : &silent;
    buffer header = {0};
    bool fits = container_format(to->kind)->write_header(&header, &request);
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

static bool open_pcm(sink *to)
{
    to->stored.big_endian = container_has(to->kind, IS_BIG_ENDIAN);
    if (is_integer(&to->info)) {
        bool is_unsigned = to->info.bytes_per_sample == 1 && !to->stored.big_endian;
        to->stored.encoding = is_unsigned ? RFA_ENCODING_UNSIGNED : RFA_ENCODING_SIGNED;
    }
    return write_header(to, to->info.frames);
}

static bool open_raw(sink *to)
{
    const rfa_info *wanted = to->raw_layout ? to->raw_layout : &to->info;
    to->stored.encoding = wanted->encoding;
    to->stored.big_endian = wanted->big_endian;
    return samples_convertible(&to->info, wanted) ||
           REFUSE(to->log, "the samples are %s, and writing them as %s would change them",
                  samples_name(&to->info).text, samples_name(wanted).text);
}

static bool write_samples(sink *to, const uint8_t *samples, size_t size)
{
    return to->out.append(to->out.user, samples, size);
}

static bool finish_pcm(sink *to)
{
    uint64_t frames = to->data_size / frame_size(&to->info);
    if (frames != to->info.frames && !to->out.overwrite) {
        return true; /* with no size in the header, a pad byte would pass for a sample */
    }
    bool needs_pad =
        container_format(to->kind)->alignment == 2 && frames * frame_size(&to->stored) % 2 == 1;
    return to->out.append(to->out.user, "", needs_pad) &&
           (frames == to->info.frames || write_header(to, frames));
}

const sample_writer pcm_writer = {open_pcm, write_samples, finish_pcm, NULL};
const sample_writer raw_writer = {open_raw, write_samples, NULL, NULL};
