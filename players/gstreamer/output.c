/* Caps, tags, segments and samples for the source pad. */
#include "element.h"

void output_reset(GstRfaDec *self)
{
    GST_OBJECT_LOCK(self);
    gst_audio_info_init(&self->audio);
    self->frames = RFA_UNKNOWN_FRAMES;
    self->frame = 0;
    gst_segment_init(&self->segment, GST_FORMAT_TIME);
    if (self->toc) {
        gst_toc_unref(g_steal_pointer(&self->toc));
    }
    GST_OBJECT_UNLOCK(self);
    self->tags_due = self->toc_due = FALSE;
    gst_clear_tag_list(&self->tags);
    gst_clear_tag_list(&self->outer_tags);
    self->seek_number = GST_SEQNUM_INVALID;
}

GstFlowReturn output_start(GstRfaDec *self, const rfa_info *info, const uint8_t *speakers)
{
    if (info->sample_rate == 0 || info->sample_rate > G_MAXINT) {
        return output_error(self, RFA_ERROR_RANGE);
    }
    int channels = (int)info->channels;
    GstAudioChannelPosition order[MAX_POSITIONS] = {0};
    gboolean placed = describe_speakers(speakers, channels, order);
    memcpy(self->stored_order, order, sizeof order);
    self->reorder = placed && gst_audio_channel_positions_to_valid_order(order, channels) &&
                    memcmp(self->stored_order, order, sizeof order) != 0;
    /* Given no positions, GStreamer would take two channels for left and right. */
    if (!placed && channels == 2) {
        order[0] = order[1] = GST_AUDIO_CHANNEL_POSITION_NONE;
        placed = TRUE;
    }

    GST_OBJECT_LOCK(self);
    gst_audio_info_set_format(&self->audio, describe_format(info, &self->samples),
                              (int)info->sample_rate, channels, placed ? order : NULL);
    self->frames = info->frames;
    self->segment.duration = output_time(self, self->frames);
    GST_OBJECT_UNLOCK(self);
    self->segment_due = self->discontinuity = TRUE;
    describe_tags(self, NULL, 0);
    seek_apply_kept(self);

    GstCaps *caps = gst_audio_info_to_caps(&self->audio);
    gst_pad_push_event(self->source, gst_event_new_caps(caps));
    gst_caps_unref(caps);
    if (!GST_PAD_PARENT(self->source)) {
        gst_element_add_pad(&self->parent, self->source);
        gst_element_no_more_pads(&self->parent);
    }
    return GST_FLOW_OK;
}

GstClockTime output_time(const GstRfaDec *self, guint64 frame)
{
    return frame == RFA_UNKNOWN_FRAMES
               ? GST_CLOCK_TIME_NONE
               : gst_util_uint64_scale_int_round(frame, GST_SECOND, self->audio.rate);
}

gsize output_buffer_frames(gsize frame_size)
{
    return MAX(16384 / frame_size, 256);
}

static void push_numbered(GstRfaDec *self, GstEvent *event)
{
    if (self->seek_number != GST_SEQNUM_INVALID) {
        gst_event_set_seqnum(event, self->seek_number);
    }
    gst_pad_push_event(self->source, event);
}

static void push_due_events(GstRfaDec *self)
{
    if (self->segment_due) {
        push_numbered(self, gst_event_new_segment(&self->segment));
    }
    if (self->tags_due) {
        GstTagList *tags = gst_tag_list_merge(self->tags, self->outer_tags, GST_TAG_MERGE_KEEP);
        gst_pad_push_event(self->source, gst_event_new_tag(tags));
    }
    if (self->toc_due) {
        gst_pad_push_event(self->source, gst_event_new_toc(self->toc, FALSE));
    }
    self->segment_due = self->tags_due = self->toc_due = FALSE;
}

void output_end(GstRfaDec *self, GstFlowReturn flow)
{
    if (self->audio.rate) {
        push_due_events(self);
    }
    if (flow != GST_FLOW_EOS || !(self->segment.flags & GST_SEGMENT_FLAG_SEGMENT)) {
        push_numbered(self, gst_event_new_eos());
        return;
    }
    GST_OBJECT_LOCK(self);
    if (GST_CLOCK_TIME_IS_VALID(self->segment.stop)) {
        self->segment.position = self->segment.stop;
    }
    GST_OBJECT_UNLOCK(self);
    gint64 end = (gint64)self->segment.position;
    GstMessage *done = gst_message_new_segment_done(GST_OBJECT(self), GST_FORMAT_TIME, end);
    gst_message_set_seqnum(done, self->seek_number);
    push_numbered(self, gst_event_new_segment_done(GST_FORMAT_TIME, end));
    gst_element_post_message(&self->parent, done);
}

GstFlowReturn output_samples(GstRfaDec *self, GstBuffer *buffer, gsize frames)
{
    if (frames == 0) {
        gst_buffer_unref(buffer);
        return GST_FLOW_OK;
    }
    push_due_events(self);
    gst_buffer_set_size(buffer, (gssize)frames * self->audio.bpf);
    if (self->reorder) {
        gst_audio_buffer_reorder_channels(buffer, GST_AUDIO_INFO_FORMAT(&self->audio),
                                          self->audio.channels, self->stored_order,
                                          self->audio.position);
    }
    if (self->discontinuity) {
        GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
        self->discontinuity = FALSE;
    }
    buffer->offset = self->frame;
    buffer->offset_end = self->frame + frames;
    buffer->pts = output_time(self, buffer->offset);
    buffer->duration = output_time(self, buffer->offset_end) - buffer->pts;
    GST_OBJECT_LOCK(self);
    self->frame = buffer->offset_end;
    self->segment.position = buffer->pts + buffer->duration;
    GST_OBJECT_UNLOCK(self);
    return gst_pad_push(self->source, buffer);
}

GstFlowReturn output_error(GstRfaDec *self, rfa_status status)
{
    GST_ELEMENT_ERROR(self, STREAM, DECODE, ("Cannot decode RFA: %s", rfa_status_message(status)),
                      ("at frame %" G_GUINT64_FORMAT, self->frame));
    return GST_FLOW_ERROR;
}
