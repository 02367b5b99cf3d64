/* What a seek does to the segment, whichever way the bytes come. */
#include "element.h"

typedef struct request {
    gdouble rate;
    GstFormat format;
    GstSeekFlags flags;
    GstSeekType start_type, stop_type;
    gint64 start, stop;
} request;

static request parse(GstEvent *seek)
{
    request it;
    gst_event_parse_seek(seek, &it.rate, &it.format, &it.flags, &it.start_type, &it.start,
                         &it.stop_type, &it.stop);
    return it;
}

/* A position from the end is negative, and otherwise -1 means none. */
static gboolean to_time(const GstAudioInfo *audio, GstFormat format, GstSeekType type,
                        gint64 *value)
{
    gint64 sign = type == GST_SEEK_TYPE_END && *value < 0 && *value > G_MININT64 ? -1 : 1;
    gboolean done = gst_audio_info_convert(audio, format, sign * *value, GST_FORMAT_TIME, value);
    *value *= sign;
    return done;
}

static guint64 frame_at(const GstRfaDec *self, GstClockTime time)
{
    return time >= self->segment.duration
               ? self->frames
               : gst_util_uint64_scale_round(time, (guint64)self->audio.rate, GST_SECOND);
}

guint64 seek_frames_left(const GstRfaDec *self)
{
    if (self->segment.stop >= self->segment.duration) {
        return G_MAXUINT64;
    }
    guint64 stop = frame_at(self, self->segment.stop);
    return stop - MIN(stop, self->frame);
}

gboolean seek_flushes(GstEvent *seek)
{
    return (parse(seek).flags & GST_SEEK_FLAG_FLUSH) != 0;
}

gboolean seek_apply(GstRfaDec *self, GstEvent *seek)
{
    request it = parse(seek);
    GstSegment *segment = &self->segment;
    GST_OBJECT_LOCK(self);
    gboolean done = to_time(&self->audio, it.format, it.start_type, &it.start) &&
                    to_time(&self->audio, it.format, it.stop_type, &it.stop) &&
                    gst_segment_do_seek(segment, it.rate, GST_FORMAT_TIME, it.flags, it.start_type,
                                        (guint64)it.start, it.stop_type, (guint64)it.stop, NULL);
    /* The segment begins on the nearest frame, so that no sink clips that frame away. */
    self->frame = frame_at(self, segment->position);
    segment->position = output_time(self, self->frame);
    if (segment->position < segment->start) {
        segment->start = segment->time = segment->position;
    }
    GST_OBJECT_UNLOCK(self);
    self->seek_number = gst_event_get_seqnum(seek);
    self->segment_due = self->discontinuity = TRUE;

    /* A bin holds back SEGMENT_DONE until each element that posted this has finished. */
    if (segment->flags & GST_SEGMENT_FLAG_SEGMENT) {
        GstMessage *start = gst_message_new_segment_start(GST_OBJECT(self), GST_FORMAT_TIME,
                                                          (gint64)segment->position);
        gst_message_set_seqnum(start, self->seek_number);
        gst_element_post_message(&self->parent, start);
    }
    return done;
}

void seek_keep(GstRfaDec *self, GstEvent *seek)
{
    GST_OBJECT_LOCK(self);
    gst_event_replace(&self->waiting_seek, seek);
    GST_OBJECT_UNLOCK(self);
}

void seek_apply_kept(GstRfaDec *self)
{
    GST_OBJECT_LOCK(self);
    GstEvent *seek = g_steal_pointer(&self->waiting_seek);
    GST_OBJECT_UNLOCK(self);
    if (seek) {
        seek_apply(self, seek);
        gst_event_unref(seek);
    }
}

gboolean seek_time(GstRfaDec *self, GstEvent *seek)
{
    request it = parse(seek);
    if (it.rate <= 0 || (it.flags & GST_SEEK_FLAG_INSTANT_RATE_CHANGE) ||
        (it.format != GST_FORMAT_TIME && it.format != GST_FORMAT_DEFAULT &&
         it.format != GST_FORMAT_BYTES)) {
        return FALSE;
    }
    GST_OBJECT_LOCK(self);
    gboolean early = !self->audio.rate;
    if (early) {
        gst_event_replace(&self->waiting_seek, seek);
    }
    GST_OBJECT_UNLOCK(self);
    if (early) {
        return TRUE;
    }
    return GST_PAD_MODE(self->sink) == GST_PAD_MODE_PULL
               ? pull_seek(self, seek)
               : query_can_seek(self) && push_seek(self, seek);
}

gboolean seek_track(GstRfaDec *self, GstEvent *select)
{
    gchar *uid = NULL;
    gint64 start = -1;
    gst_event_parse_toc_select(select, &uid);
    GST_OBJECT_LOCK(self);
    GstTocEntry *entry = self->toc && uid ? gst_toc_find_entry(self->toc, uid) : NULL;
    if (entry) {
        gst_toc_entry_get_start_stop_times(entry, &start, NULL);
    }
    GST_OBJECT_UNLOCK(self);
    g_free(uid);
    if (start < 0) {
        return FALSE;
    }
    GstEvent *seek = gst_event_new_seek(1.0, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                        GST_SEEK_TYPE_SET, start, GST_SEEK_TYPE_SET, -1);
    gst_event_set_seqnum(seek, gst_event_get_seqnum(select));
    gboolean done = seek_time(self, seek);
    gst_event_unref(seek);
    return done;
}
