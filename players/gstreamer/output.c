/* Caps, tags, segments and samples for the source pad. */
#include "element.h"

#include <gst/tag/tag.h>

#define AT(speaker) GST_AUDIO_CHANNEL_POSITION_##speaker

/* In the order of a WAV channel mask's bits. */
static const GstAudioChannelPosition speakers[] = {
    AT(FRONT_LEFT),      AT(FRONT_RIGHT),      AT(FRONT_CENTER),         AT(LFE1),
    AT(REAR_LEFT),       AT(REAR_RIGHT),       AT(FRONT_LEFT_OF_CENTER), AT(FRONT_RIGHT_OF_CENTER),
    AT(REAR_CENTER),     AT(SIDE_LEFT),        AT(SIDE_RIGHT),           AT(TOP_CENTER),
    AT(TOP_FRONT_LEFT),  AT(TOP_FRONT_CENTER), AT(TOP_FRONT_RIGHT),      AT(TOP_REAR_LEFT),
    AT(TOP_REAR_CENTER), AT(TOP_REAR_RIGHT)};

/* For files without a mask, by channel count: FLAC's layouts. */
static const uint32_t usual_masks[] = {0, 0x4, 0x3, 0x7, 0x33, 0x37, 0x3F, 0x70F, 0x63F};

static gboolean place_speakers(uint32_t mask, uint32_t channels, GstAudioChannelPosition *order)
{
    uint32_t placed = 0;
    for (size_t bit = 0; bit < G_N_ELEMENTS(speakers) && placed < channels; bit++) {
        if (mask >> bit & 1) {
            order[placed++] = speakers[bit];
        }
    }
    return placed == channels;
}

static gboolean place_channels(const rfa_info *info, GstAudioChannelPosition *order)
{
    uint32_t channels = info->channels;
    uint32_t usual = channels < G_N_ELEMENTS(usual_masks) ? usual_masks[channels] : 0;
    return channels > 1 && (place_speakers(info->channel_mask, channels, order) ||
                            place_speakers(usual, channels, order));
}

/* GStreamer has a raw format for every stored layout but G.711, which is expanded. */
static GstAudioFormat choose_format(const rfa_info *info, rfa_sample_type *samples)
{
    int bits = (int)info->bytes_per_sample * 8;
    *samples = RFA_SAMPLES_STORED;
    switch (info->encoding) {
    case RFA_ENCODING_SIGNED:
    case RFA_ENCODING_UNSIGNED:
        return gst_audio_format_build_integer(info->encoding == RFA_ENCODING_SIGNED,
                                              info->big_endian ? G_BIG_ENDIAN : G_LITTLE_ENDIAN,
                                              bits, bits);
    case RFA_ENCODING_FLOAT:
        if (info->big_endian) {
            return bits == 32 ? GST_AUDIO_FORMAT_F32BE : GST_AUDIO_FORMAT_F64BE;
        }
        return bits == 32 ? GST_AUDIO_FORMAT_F32LE : GST_AUDIO_FORMAT_F64LE;
    default:
        *samples = RFA_SAMPLES_INT16;
        return GST_AUDIO_FORMAT_S16;
    }
}

void output_reset(GstRfaDec *self)
{
    GST_OBJECT_LOCK(self);
    gst_audio_info_init(&self->audio);
    self->frames = RFA_UNKNOWN_FRAMES;
    self->frame = 0;
    GST_OBJECT_UNLOCK(self);
    gst_segment_init(&self->segment, GST_FORMAT_TIME);
    gst_clear_tag_list(&self->tags);
    self->seek_number = GST_SEQNUM_INVALID;
}

GstFlowReturn output_start(GstRfaDec *self, const rfa_info *info)
{
    if (info->sample_rate == 0 || info->sample_rate > G_MAXINT) {
        return output_error(self, RFA_ERROR_RANGE);
    }
    int channels = (int)info->channels;
    GstAudioChannelPosition order[MAX_POSITIONS] = {0};
    gboolean placed = place_channels(info, order);
    memcpy(self->stored_order, order, sizeof order);
    self->reorder = placed && gst_audio_channel_positions_to_valid_order(order, channels) &&
                    memcmp(self->stored_order, order, sizeof order) != 0;

    GST_OBJECT_LOCK(self);
    gst_audio_info_set_format(&self->audio, choose_format(info, &self->samples),
                              (int)info->sample_rate, channels, placed ? order : NULL);
    self->frames = info->frames;
    GST_OBJECT_UNLOCK(self);

    self->tags = gst_tag_list_new(GST_TAG_AUDIO_CODEC, "RFA", NULL);
    gst_tag_list_set_scope(self->tags, GST_TAG_SCOPE_GLOBAL);
    self->tags_due = TRUE;
    output_move(self, 0);

    GstCaps *caps = gst_audio_info_to_caps(&self->audio);
    gst_pad_push_event(self->source, gst_event_new_caps(caps));
    gst_caps_unref(caps);
    if (!GST_PAD_PARENT(self->source)) {
        gst_element_add_pad(&self->parent, self->source);
        gst_element_no_more_pads(&self->parent);
    }
    return GST_FLOW_OK;
}

static GstTagList *changing_tags(GstRfaDec *self)
{
    self->tags = gst_tag_list_make_writable(self->tags);
    self->tags_due = TRUE;
    return self->tags;
}

void output_add_tags(GstRfaDec *self, const rfa_tag *tags, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (g_utf8_validate(tags[i].key, -1, NULL) && g_utf8_validate(tags[i].value, -1, NULL)) {
            gst_vorbis_tag_add(changing_tags(self), tags[i].key, tags[i].value);
        }
    }
}

void output_add_picture(GstRfaDec *self, const rfa_picture *picture)
{
    if (picture->size > 0 && picture->size <= G_MAXUINT) {
        gst_tag_list_add_id3_image(changing_tags(self), picture->data, (guint)picture->size,
                                   picture->type);
    }
}

static void set_frame(GstRfaDec *self, guint64 frame)
{
    GST_OBJECT_LOCK(self);
    self->frame = frame;
    GST_OBJECT_UNLOCK(self);
    self->segment.position = output_time(self, frame);
}

void output_move(GstRfaDec *self, guint64 frame)
{
    set_frame(self, frame);
    self->segment.duration =
        self->frames == RFA_UNKNOWN_FRAMES ? GST_CLOCK_TIME_NONE : output_time(self, self->frames);
    self->segment_due = self->discontinuity = TRUE;
}

GstClockTime output_time(const GstRfaDec *self, guint64 frame)
{
    return gst_util_uint64_scale_int_round(frame, GST_SECOND, self->audio.rate);
}

gsize output_buffer_frames(const GstRfaDec *self)
{
    return MAX(16384 / (gsize)self->audio.bpf, 256);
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
    if (self->tags_due && self->tags) {
        gst_pad_push_event(self->source, gst_event_new_tag(gst_tag_list_ref(self->tags)));
    }
    self->segment_due = self->tags_due = FALSE;
}

void output_event(GstRfaDec *self, GstEvent *event)
{
    if (self->audio.rate) {
        push_due_events(self);
    }
    push_numbered(self, event);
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
    set_frame(self, buffer->offset_end);
    return gst_pad_push(self->source, buffer);
}

GstFlowReturn output_error(GstRfaDec *self, rfa_status status)
{
    GST_ELEMENT_ERROR(self, STREAM, DECODE, ("Cannot decode RFA: %s", rfa_status_message(status)),
                      ("at frame %" G_GUINT64_FORMAT, self->frame));
    return GST_FLOW_ERROR;
}
