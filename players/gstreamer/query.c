/* The source pad's answers, in time, frames or bytes of output. */
#include "element.h"

/* What queries ask about, taken at one moment. */
typedef struct snapshot {
    GstAudioInfo audio;
    GstSegment segment;
    guint64 frames, frame;
} snapshot;

/* Converts a count of frames, or -1 if it is unknown, to the format that a query asks for. */
static gboolean from_frames(const snapshot *now, guint64 frames, GstFormat format, gint64 *value)
{
    *value = -1;
    return frames <= G_MAXINT64 &&
           gst_audio_info_convert(&now->audio, GST_FORMAT_DEFAULT, (gint64)frames, format, value);
}

static gboolean answer_convert(const snapshot *now, GstQuery *query)
{
    GstFormat from, to;
    gint64 value, result;
    gst_query_parse_convert(query, &from, &value, &to, NULL);
    gboolean known = gst_audio_info_convert(&now->audio, from, value, to, &result);
    if (known) {
        gst_query_set_convert(query, from, value, to, result);
    }
    return known;
}

static void answer_segment(const GstSegment *segment, GstQuery *query)
{
    guint64 stop = GST_CLOCK_TIME_IS_VALID(segment->stop) ? segment->stop : segment->duration;
    gst_query_set_segment(query, segment->rate, GST_FORMAT_TIME, (gint64)segment->start,
                          (gint64)stop);
}

gboolean query_can_seek(GstRfaDec *self)
{
    gboolean seekable = GST_PAD_MODE(self->sink) == GST_PAD_MODE_PULL;
    GstQuery *query = gst_query_new_seeking(GST_FORMAT_BYTES);
    if (!seekable && gst_pad_peer_query(self->sink, query)) {
        gst_query_parse_seeking(query, NULL, &seekable, NULL, NULL);
    }
    gst_query_unref(query);
    return seekable;
}

gboolean query_source(GstPad *pad, GstObject *parent, GstQuery *query)
{
    GstRfaDec *self = (GstRfaDec *)parent;
    GST_OBJECT_LOCK(self);
    snapshot now = {self->audio, self->segment, self->frames, self->frame};
    GST_OBJECT_UNLOCK(self);

    GstFormat format;
    gint64 value;
    gboolean known;
    switch (GST_QUERY_TYPE(query)) {
    case GST_QUERY_DURATION:
        gst_query_parse_duration(query, &format, NULL);
        known = from_frames(&now, now.frames, format, &value);
        gst_query_set_duration(query, format, value);
        return known;
    case GST_QUERY_POSITION:
        gst_query_parse_position(query, &format, NULL);
        known = from_frames(&now, now.frame, format, &value);
        gst_query_set_position(query, format, value);
        return known;
    case GST_QUERY_SEEKING:
        gst_query_parse_seeking(query, &format, NULL, NULL, NULL);
        known = from_frames(&now, 0, format, &value);
        from_frames(&now, now.frames, format, &value);
        gst_query_set_seeking(query, format, known && query_can_seek(self), 0, value);
        return TRUE;
    case GST_QUERY_CONVERT:
        return answer_convert(&now, query);
    case GST_QUERY_SEGMENT:
        answer_segment(&now.segment, query);
        return TRUE;
    case GST_QUERY_FORMATS:
        gst_query_set_formats(query, 3, GST_FORMAT_TIME, GST_FORMAT_DEFAULT, GST_FORMAT_BYTES);
        return TRUE;
    default:
        return gst_pad_query_default(pad, parent, query);
    }
}
