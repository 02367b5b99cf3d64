#include "audiofile/decoders/flac_frames.h"

#define MAX_FRAME_SIZE (64 * MIB) /* 30 times the largest verbatim frame */

static view next_bytes(flac_frames *frames)
{
    flac_stream *stream = frames->stream;
    size_t ahead = frames->served - stream->start;
    view bytes = flac_stream_peek(stream, ahead + 1);
    size_t end = frames->search_end ? frames->search_end - stream->start : MAX_FRAME_SIZE;
    return (view){bytes.data + ahead,
                  (size_t)smaller(bytes.size, end) - (size_t)smaller(ahead, end)};
}

static FLAC__StreamDecoderReadStatus on_read(const FLAC__StreamDecoder *decoder, FLAC__byte *data,
                                             size_t *size, void *user)
{
    (void)decoder;
    flac_frames *frames = user;
    view bytes = {frames->header.intro + frames->intro_served,
                  sizeof frames->header.intro - frames->intro_served};
    size_t *served = bytes.size > 0 ? &frames->intro_served : &frames->served;
    if (bytes.size == 0 && !frames->fault) {
        bytes = next_bytes(frames);
    }
    *size = (size_t)smaller(*size, bytes.size);
    if (*size == 0) {
        const char *fault = frames->fault ? frames->fault : frames->stream->ogg.fault;
        frames->fault = fault ? fault : "it is cut short";
        return FLAC__STREAM_DECODER_READ_STATUS_ABORT;
    }
    memcpy(data, bytes.data, *size);
    *served += *size;
    return FLAC__STREAM_DECODER_READ_STATUS_CONTINUE;
}

static FLAC__StreamDecoderTellStatus on_tell(const FLAC__StreamDecoder *decoder,
                                             FLAC__uint64 *offset, void *user)
{
    (void)decoder;
    *offset = ((flac_frames *)user)->served;
    return FLAC__STREAM_DECODER_TELL_STATUS_OK;
}

static const char *frame_fault(const flac_frames *frames, const FLAC__FrameHeader *frame)
{
    const flac_header *header = &frames->header;
    uint64_t expected = frames->first + frames->count;
    /* The silence for a gap comes in the same call as the frame after it. */
    if (frames->written > 1 || frame->number.sample_number > expected) {
        return "frames are missing";
    }
    if (frame->number.sample_number < expected) {
        return "frames are repeated or out of order";
    }
    if (frame->channels != header->channels || frame->bits_per_sample != header->bits ||
        frame->sample_rate != header->sample_rate) {
        return "it changes its rate, depth or channels";
    }
    return header->frames > 0 && frame->blocksize > header->frames - frames->count
               ? "it is longer than its header says"
               : NULL;
}

static bool take_frame(flac_frames *frames, const FLAC__FrameHeader *frame,
                       const FLAC__int32 *const *channels)
{
    importer *self = frames->stream->owner;
    const rfa_info *info = &self->from->info;
    if (frames->count == 0) {
        frames->first = frame->number.sample_number;
    }
    frames->fault = frame_fault(frames, frame);
    uint8_t *out = frames->fault ? NULL : import_extend(self, frame->blocksize);
    for (size_t c = 0; out && c < info->channels; c++) {
        uint32_t bytes = info->bytes_per_sample;
        samples_pack(out + c * bytes, frame_size(info), bytes, channels[c], frame->blocksize,
                     32 - frames->header.bits);
    }
    frames->count += frame->blocksize;
    return out != NULL;
}

static FLAC__StreamDecoderWriteStatus on_frame(const FLAC__StreamDecoder *decoder,
                                               const FLAC__Frame *frame,
                                               const FLAC__int32 *const channels[], void *user)
{
    (void)decoder;
    flac_frames *frames = user;
    frames->written++;
    return !frames->fault && !frames->search_end && take_frame(frames, &frame->header, channels)
               ? FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE
               : FLAC__STREAM_DECODER_WRITE_STATUS_ABORT;
}

static void on_error(const FLAC__StreamDecoder *decoder, FLAC__StreamDecoderErrorStatus status,
                     void *user)
{
    (void)decoder;
    flac_frames *frames = user;
    if (!frames->fault && !frames->search_end) {
        frames->fault = status == FLAC__STREAM_DECODER_ERROR_STATUS_FRAME_CRC_MISMATCH
                            ? "a frame fails its CRC"
                            : "a frame is broken";
    }
}

static bool check_memory(const flac_frames *frames)
{
    return FLAC__stream_decoder_get_state(frames->decoder) !=
               FLAC__STREAM_DECODER_MEMORY_ALLOCATION_ERROR ||
           FAIL_MEMORY(frames->stream->owner->log);
}

bool flac_frames_begin(flac_frames *frames)
{
    importer *self = frames->stream->owner;
    frames->decoder = frames->decoder ? frames->decoder : FLAC__stream_decoder_new();
    frames->intro_served = frames->search_end = 0;
    frames->served = frames->stream->start;
    frames->first = frames->count = 0;
    frames->fault = NULL;
    if (!frames->decoder || !FLAC__stream_decoder_set_md5_checking(frames->decoder, true) ||
        FLAC__stream_decoder_init_stream(frames->decoder, on_read, NULL, on_tell, NULL, NULL,
                                         on_frame, NULL, on_error,
                                         frames) != FLAC__STREAM_DECODER_INIT_STATUS_OK) {
        return FAIL_MEMORY(self->log);
    }
    return FLAC__stream_decoder_process_until_end_of_metadata(frames->decoder) ||
           refuse_damage(self, "its STREAMINFO is broken");
}

bool flac_frames_decode(flac_frames *frames)
{
    flac_stream *stream = frames->stream;
    importer *self = stream->owner;
    uint64_t before = self->frames;
    FLAC__uint64 end;
    frames->served -= flac_stream_compact(stream);
    frames->written = 0;
    if (FLAC__stream_decoder_process_single(frames->decoder) && !frames->fault &&
        frames->written == 1 && FLAC__stream_decoder_get_decode_position(frames->decoder, &end)) {
        stream->start = (size_t)end;
        return true;
    }
    self->frames = before;
    return check_memory(frames) &&
           refuse_damage(self, frames->fault ? frames->fault : "a frame is broken");
}

bool flac_frames_finish(flac_frames *frames)
{
    return FLAC__stream_decoder_finish(frames->decoder);
}

bool flac_frames_search(flac_frames *frames, size_t size)
{
    frames->written = 0;
    if (flac_frames_begin(frames)) {
        frames->search_end = frames->stream->start + size;
        FLAC__stream_decoder_process_single(frames->decoder);
        check_memory(frames);
        FLAC__stream_decoder_finish(frames->decoder);
    }
    return frames->written > 0;
}

void flac_frames_free(flac_frames *frames)
{
    if (frames->decoder) {
        FLAC__stream_decoder_delete(frames->decoder);
    }
}
