/* Playing a source that pushes its bytes, such as a pipe or a queue. */
#include "element.h"

static void close_decoder(GstRfaDec *self)
{
    g_clear_pointer(&self->head, g_byte_array_unref);
    g_clear_pointer(&self->decoder, rfa_decoder_close);
    self->decoded = self->metadata = 0;
    self->stream_ended = self->segment_ended = FALSE;
}

void push_reset(GstRfaDec *self)
{
    close_decoder(self);
    preface_clear(&self->preface);
    self->metadata_taken = 0;
    output_reset(self);
}

/* Speakers and tracks lie between the header and the first sample, so the caps wait for that. */
static GstFlowReturn start(GstRfaDec *self)
{
    uint8_t speakers[RFA_MAX_CHANNELS];
    rfa_status status = preface_speakers(&self->preface, speakers);
    GstFlowReturn flow = status == RFA_OK ? output_start(self, &self->preface.info, speakers)
                                          : output_error(self, status);
    if (flow == GST_FLOW_OK) {
        rfa_track *tracks = NULL;
        size_t count = 0;
        rfa_cue_fault fault;
        status = preface_tracks(&self->preface, &tracks, &count, &fault);
        describe_tracks(self, status, tracks, count, &fault);
        rfa_free(NULL, tracks);
    }
    return flow;
}

static rfa_status take_event(GstRfaDec *self, const rfa_event *event)
{
    self->stream_ended = event->type == RFA_EVENT_END;
    gboolean metadata = event->type == RFA_EVENT_TAGS || event->type == RFA_EVENT_PICTURE;
    if (metadata && ++self->metadata > self->metadata_taken) {
        self->metadata_taken++;
        if (event->type == RFA_EVENT_TAGS) {
            describe_tags(self, event->tags, event->tag_count);
        } else {
            describe_picture(self, event->picture);
        }
    }
    return self->audio.rate ? RFA_OK : preface_take(&self->preface, event);
}

/* Takes the decoder's output, and sends on the part that lies in the segment. */
static GstFlowReturn play(GstRfaDec *self, const rfa_output *output)
{
    gsize frame_size = (gsize)self->audio.bpf, frames = output->position / frame_size;
    gsize early = (gsize)MIN(self->frame - MIN(self->frame, self->decoded), frames);
    self->decoded += frames;
    GstBuffer *buffer = gst_buffer_new_wrapped(output->data, output->size);
    gst_buffer_resize(buffer, (gssize)(early * frame_size), -1);
    GstFlowReturn flow = output_samples(self, buffer, MIN(frames - early, seek_frames_left(self)));
    return flow == GST_FLOW_OK && seek_frames_left(self) == 0 ? GST_FLOW_EOS : flow;
}

static GstFlowReturn decode(GstRfaDec *self, rfa_input input, gboolean last)
{
    const rfa_info *info = &self->preface.info;
    gsize frame_size =
        info->channels *
        (self->samples == RFA_SAMPLES_STORED ? info->bytes_per_sample : sizeof(gint16));
    gsize size = output_buffer_frames(frame_size) * frame_size;
    GstFlowReturn flow = GST_FLOW_OK;
    while (flow == GST_FLOW_OK && !self->stream_ended) {
        rfa_event event = RFA_INIT(rfa_event);
        rfa_output output = {g_malloc(size), size, 0};
        rfa_status status = rfa_decoder_push(self->decoder, &input, last, &output, &event);
        if (!self->audio.rate && (output.position > 0 || event.type == RFA_EVENT_END)) {
            flow = start(self);
        }
        if (self->audio.rate) {
            flow = play(self, &output);
        } else {
            g_free(output.data);
        }
        status = status == RFA_OK ? take_event(self, &event) : status;
        if (status != RFA_OK && flow == GST_FLOW_OK) {
            flow = output_error(self, status);
        }
        if (event.type == RFA_EVENT_NEED_INPUT) {
            break;
        }
    }
    return flow;
}

static GstFlowReturn take_head(GstRfaDec *self, const guint8 *data, gsize size, gboolean last)
{
    self->head =
        g_byte_array_append(self->head ? self->head : g_byte_array_new(), data, (guint)size);
    rfa_input head = {self->head->data, self->head->len, 0};
    rfa_status status = preface_read_header(&self->preface, head.data, head.size, last);
    if (status == RFA_OK && self->preface.info.channels) {
        rfa_options options = RFA_INIT(rfa_options);
        describe_format(&self->preface.info, &self->samples);
        options.samples = self->samples;
        status = rfa_decoder_open(&options, &self->decoder);
    }
    if (status != RFA_OK) {
        return output_error(self, status);
    }
    return self->decoder ? decode(self, head, last) : GST_FLOW_OK;
}

/* The segment ends here if it stops early, and else with upstream's EOS. */
static GstFlowReturn take(GstRfaDec *self, const guint8 *data, gsize size, gboolean last)
{
    if (self->segment_ended) {
        return GST_FLOW_EOS;
    }
    GstFlowReturn flow = self->decoder ? decode(self, (rfa_input){data, size, 0}, last)
                                       : take_head(self, data, size, last);
    if (flow != GST_FLOW_FLUSHING && (last || flow == GST_FLOW_EOS || flow == GST_FLOW_ERROR)) {
        self->segment_ended = TRUE;
        output_end(self, flow == GST_FLOW_OK ? GST_FLOW_EOS : flow);
    }
    return flow;
}

GstFlowReturn push_buffer(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
    GstRfaDec *self = (GstRfaDec *)parent;
    GstMapInfo map;
    GstFlowReturn flow;
    if (gst_buffer_map(buffer, &map, GST_MAP_READ)) {
        flow = take(self, map.data, map.size, FALSE);
        gst_buffer_unmap(buffer, &map);
    } else {
        flow = output_error(self, RFA_ERROR_IO);
    }
    gst_buffer_unref(buffer);
    return flow;
}

/* A decoder cannot enter a stream midway. So upstream goes back to the first byte, and play drops
 * what comes before the target. That always takes a flush, since upstream may have reached EOS. */
gboolean push_seek(GstRfaDec *self, GstEvent *seek)
{
    GstEvent *rewind = gst_event_new_seek(1.0, GST_FORMAT_BYTES, GST_SEEK_FLAG_FLUSH,
                                          GST_SEEK_TYPE_SET, 0, GST_SEEK_TYPE_SET, -1);
    gst_event_set_seqnum(rewind, gst_event_get_seqnum(seek));
    seek_keep(self, seek);
    gboolean done = gst_pad_push_event(self->sink, rewind);
    if (!done) {
        seek_keep(self, NULL);
    }
    return done;
}

/* Returns whether the flush goes on downstream. */
static gboolean take_flush(GstRfaDec *self, gboolean stop)
{
    GST_OBJECT_LOCK(self);
    gboolean rewinding = self->audio.rate && self->waiting_seek;
    gboolean wanted = !rewinding || seek_flushes(self->waiting_seek);
    GST_OBJECT_UNLOCK(self);
    if (stop && rewinding) {
        close_decoder(self);
        seek_apply_kept(self);
    } else if (stop) {
        push_reset(self);
    }
    return wanted;
}

gboolean push_event(GstPad *pad, GstObject *parent, GstEvent *event)
{
    GstRfaDec *self = (GstRfaDec *)parent;
    gboolean pushing = GST_PAD_MODE(pad) == GST_PAD_MODE_PUSH, forward = TRUE;
    switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_CAPS:
    case GST_EVENT_SEGMENT:
        forward = FALSE; /* the output has its own */
        break;
    case GST_EVENT_TAG:
        describe_outer_tags(self, event);
        forward = FALSE;
        break;
    case GST_EVENT_EOS:
        take(self, NULL, 0, TRUE);
        forward = FALSE;
        break;
    case GST_EVENT_STREAM_START:
        if (pushing) {
            push_reset(self);
        }
        break;
    case GST_EVENT_FLUSH_START:
    case GST_EVENT_FLUSH_STOP:
        forward = !pushing || take_flush(self, GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP);
        break;
    default:
        break;
    }
    if (forward) {
        return gst_pad_push_event(self->source, event);
    }
    gst_event_unref(event);
    return TRUE;
}
