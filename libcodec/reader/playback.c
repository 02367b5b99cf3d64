/* A reader's samples: seeking and reading. */
#include "reader/reader.h"

#include "base/bytes.h"
#include "stream/conversion.h"

static rfa_stretch kept_stretch(const rfa_run *run)
{
    return (rfa_stretch){run->start, run->start + run->kept, run->pcm};
}

/* What to say to a caller who goes past the last frame. */
static rfa_status past_the_end(const rfa_reader *reader, rfa_status if_whole)
{
    return reader->ending != RFA_OK && !reader->options.salvage ? reader->ending : if_whole;
}

rfa_status rfa_reader_seek(rfa_reader *reader, uint64_t frame)
{
    if (!reader) {
        return RFA_ERROR_ARGUMENT;
    }
    if (frame > reader->frames) {
        return past_the_end(reader, RFA_ERROR_RANGE);
    }
    rfa_stretch kept = kept_stretch(&reader->run);
    if (reader->has_runs && frame < reader->frames && !rfa_stretch_holds(&kept, frame) &&
        !rfa_stretch_holds(&reader->buffered, frame)) {
        /* A fault in the stream is left for the read that meets it. */
        rfa_job job;
        rfa_status status = rfa_reader_find(reader, frame, &job);
        if (status != RFA_OK && status != RFA_ERROR_DAMAGED && status != RFA_ERROR_UNSUPPORTED) {
            return status;
        }
    }
    reader->position = frame;
    return RFA_OK;
}

/* Silence from the position to the next packet, or to the end of a packet that is lost. */
static void buffer_silence(rfa_reader *reader)
{
    uint64_t next = reader->packet.chunk.place.frame;
    uint64_t end = next + (reader->position < next ? 0 : reader->packet.frames);
    size_t frames = rfa_at_most(reader->worker.config.max_frames, end - reader->position);
    rfa_samples_silence(&reader->scanner.info, reader->pcm, frames);
    reader->buffered = (rfa_stretch){reader->position, reader->position + frames, reader->pcm};
}

/* Buffers the position's frame. A whole packet goes straight to `direct` if that has room. */
static rfa_status load(rfa_reader *reader, uint8_t *direct, size_t room)
{
    rfa_stretch kept = kept_stretch(&reader->run);
    if (rfa_stretch_holds(&kept, reader->position)) {
        reader->buffered = kept;
        return RFA_OK;
    }
    rfa_job job;
    rfa_status status = rfa_reader_find(reader, reader->position, &job);
    if (status == RFA_OK) {
        job.output = job.frame == reader->position && job.frames <= room ? direct : reader->pcm;
        status = rfa_reader_decode(reader, &job);
    }
    if (status == RFA_OK) {
        reader->buffered = (rfa_stretch){job.frame, job.frame + job.frames, job.output};
    }
    if (rfa_reader_note(reader, status) == RFA_ERROR_DAMAGED && reader->options.salvage) {
        buffer_silence(reader);
        return RFA_OK;
    }
    return status;
}

/* Gives at least one of the frames wanted. */
static rfa_status read_some(rfa_reader *reader, rfa_sample_type type, uint8_t *samples,
                            size_t wanted, size_t *got)
{
    const rfa_info *info = &reader->scanner.info;
    rfa_stretch *buffered = &reader->buffered;
    if (!rfa_stretch_holds(buffered, reader->position)) {
        rfa_status status =
            load(reader, samples, rfa_samples_are_stored_as(info, type) ? wanted : 0);
        if (status != RFA_OK) {
            return status;
        }
    }
    *got = rfa_at_most(wanted, buffered->end - reader->position);
    if (buffered->pcm == samples) {
        *buffered = (rfa_stretch){0};
        return RFA_OK;
    }
    size_t skipped = (size_t)(reader->position - buffered->start);
    rfa_samples_convert(info, type, buffered->pcm + skipped * rfa_frame_size(info),
                        *got * info->channels, samples);
    return RFA_OK;
}

rfa_status rfa_reader_read(rfa_reader *reader, rfa_sample_type type, void *samples, size_t frames,
                           size_t *got)
{
    if (got) {
        *got = 0;
    }
    if (!reader || (unsigned)type > RFA_SAMPLES_DOUBLE || (!samples && frames > 0) || !got) {
        return RFA_ERROR_ARGUMENT;
    }
    const rfa_info *info = &reader->scanner.info;
    size_t frame_size = info->channels * rfa_sample_size(info, type);
    size_t wanted = rfa_at_most(frames, reader->frames - reader->position);
    while (*got < wanted) {
        size_t more = 0;
        rfa_status status =
            read_some(reader, type, (uint8_t *)samples + *got * frame_size, wanted - *got, &more);
        if (status != RFA_OK) {
            return status;
        }
        *got += more;
        reader->position += more;
    }
    return wanted < frames ? past_the_end(reader, RFA_OK) : RFA_OK;
}
