/* Samples and metadata from VLC's stream. */
#include "plugin.h"

enum {
    HEADER_BYTES = 256 /* more than the stream header takes */
};

static int read_stream(void *stream, void *buffer, size_t size, size_t *got)
{
    ssize_t count = vlc_stream_Read(stream, buffer, size);
    *got = count < 0 ? 0 : (size_t)count;
    return count < 0;
}

static int seek_stream(void *stream, uint64_t offset)
{
    return vlc_stream_Seek(stream, offset);
}

/* Damaged tags or pictures are left out: they need not stop the music. */
static void read_metadata(demux_t *demux)
{
    demux_sys_t *self = demux->p_sys;
    const rfa_track *tracks = NULL;
    const rfa_tag *tags = NULL;
    size_t count = 0;
    rfa_cue_fault fault;
    rfa_status status = rfa_reader_tracks(self->reader, &tracks, &count, &fault);
    describe_tracks(demux, status, tracks, count, &fault);
    status = rfa_reader_tags(self->reader, &tags, &count);
    describe_tags(self, tags, status == RFA_OK ? count : 0);
    rfa_picture picture = RFA_INIT(rfa_picture);
    for (size_t i = 0; i < rfa_reader_picture_count(self->reader); i++) {
        if (rfa_reader_picture(self->reader, i, &picture) == RFA_OK) {
            describe_picture(self, &picture);
        }
    }
}

static rfa_status open_reader(demux_t *demux, uint64_t size, uint8_t *speakers)
{
    demux_sys_t *self = demux->p_sys;
    rfa_source source = {read_stream, seek_stream, size, demux->s};
    rfa_status status = rfa_reader_open(&source, NULL, &self->reader);
    if (status != RFA_OK) {
        return status;
    }
    self->info = (rfa_info)RFA_INIT(rfa_info);
    rfa_reader_info(self->reader, &self->info);
    describe_format(self);
    read_metadata(demux);
    status = rfa_reader_speakers(self->reader, speakers);
    if (status == RFA_ERROR_DAMAGED) {
        msg_Warn(demux, "damaged metadata: the speakers may be wrong");
    }
    return status == RFA_ERROR_DAMAGED ? RFA_OK : status;
}

static rfa_status take_event(demux_t *demux, const rfa_event *event)
{
    demux_sys_t *self = demux->p_sys;
    if (event->type == RFA_EVENT_NEED_INPUT) {
        ssize_t count = vlc_stream_ReadPartial(demux->s, self->buffer, sizeof self->buffer);
        self->input = (rfa_input){self->buffer, count < 0 ? 0 : (size_t)count, 0};
        self->input_ended = count == 0;
    } else if (event->type == RFA_EVENT_TAGS) {
        describe_tags(self, event->tags, event->tag_count);
        demux->info.i_update |= INPUT_UPDATE_META;
    } else if (event->type == RFA_EVENT_PICTURE) {
        describe_picture(self, event->picture);
        demux->info.i_update |= INPUT_UPDATE_META;
    }
    self->stream_ended = event->type == RFA_EVENT_END;
    return preface_take(&self->preface, event);
}

/* Goes on until the output is full or the stream is over. */
static rfa_status decode(demux_t *demux, rfa_output *output)
{
    demux_sys_t *self = demux->p_sys;
    rfa_event event = RFA_INIT(rfa_event);
    rfa_status status = RFA_OK;
    while (status == RFA_OK && !self->stream_ended && event.type != RFA_EVENT_OUTPUT_FULL) {
        status = rfa_decoder_push(self->decoder, &self->input, self->input_ended, output, &event);
        status = status == RFA_OK ? take_event(demux, &event) : status;
    }
    return status;
}

static rfa_status open_decoder(demux_t *demux, uint8_t *speakers)
{
    demux_sys_t *self = demux->p_sys;
    const uint8_t *start;
    ssize_t size = vlc_stream_Peek(demux->s, &start, HEADER_BYTES);
    rfa_status status =
        size < 0 ? RFA_ERROR_IO : preface_read_header(&self->preface, start, (size_t)size, 1);
    if (status != RFA_OK) {
        return status;
    }
    self->info = self->preface.info;
    describe_format(self);
    rfa_options options = RFA_INIT(rfa_options);
    options.samples = self->samples;
    status = rfa_decoder_open(&options, &self->decoder);
    if (status == RFA_OK) {
        status = decode(demux, &(rfa_output){0}); /* stops at the first sample */
    }
    if (status != RFA_OK) {
        return status;
    }
    rfa_track *tracks = NULL;
    size_t count = 0;
    rfa_cue_fault fault;
    status = preface_tracks(&self->preface, &tracks, &count, &fault);
    describe_tracks(demux, status, tracks, count, &fault);
    rfa_free(NULL, tracks);
    return preface_speakers(&self->preface, speakers);
}

rfa_status source_open(demux_t *demux)
{
    bool seekable = false;
    uint64_t size = 0;
    uint8_t speakers[RFA_MAX_CHANNELS];
    vlc_stream_Control(demux->s, STREAM_CAN_SEEK, &seekable);
    rfa_status status = seekable && vlc_stream_GetSize(demux->s, &size) == VLC_SUCCESS && size > 0
                            ? open_reader(demux, size, speakers)
                            : open_decoder(demux, speakers);
    if (status == RFA_OK) {
        describe_speakers(demux, speakers);
    }
    return status;
}

rfa_status source_read(demux_t *demux, void *samples, size_t frames, size_t *got)
{
    demux_sys_t *self = demux->p_sys;
    if (self->reader) {
        return rfa_reader_read(self->reader, self->samples, samples, frames, got);
    }
    size_t frame_size = self->sample_size * self->info.channels;
    rfa_output output = {samples, frames * frame_size, 0};
    rfa_status status = decode(demux, &output);
    *got = output.position / frame_size;
    return status;
}

void source_close(demux_sys_t *self)
{
    rfa_reader_close(self->reader);
    rfa_decoder_close(self->decoder);
    preface_clear(&self->preface);
}
