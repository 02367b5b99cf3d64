/* rfadec, the GStreamer element. A source with random access is pulled through rfa_reader, and
 * can seek; any other pushes its bytes through rfa_decoder. */
#ifndef RFA_GSTREAMER_ELEMENT_H
#define RFA_GSTREAMER_ELEMENT_H

#include <gst/audio/audio.h>
#include <gst/gst.h>
#include <rfa.h>

enum {
    MAX_POSITIONS = 64 /* the most channels that GStreamer can place */
};

/* The sink pad's stream lock guards all of this. Queries come from other threads, so the object
 * lock also guards writes to audio, frames and frame. */
typedef struct GstRfaDec {
    GstElement parent;
    GstPad *sink, *source;

    GstAudioInfo audio; /* its rate is 0 until the header is read */
    GstAudioChannelPosition stored_order[MAX_POSITIONS];
    gboolean reorder;
    rfa_sample_type samples;
    guint64 frames; /* or RFA_UNKNOWN_FRAMES */
    guint64 frame;  /* the next to leave */

    GstSegment segment;
    gboolean segment_due, discontinuity;
    guint32 seek_number; /* of the seek that began the segment */
    GstTagList *tags;
    gboolean tags_due;

    /* Pulling */
    rfa_reader *reader;
    guint64 offset;
    GstFlowReturn pull_flow;

    /* Pushing */
    GByteArray *head; /* input held until the header is whole */
    rfa_decoder *decoder;
    gboolean ended;
} GstRfaDec;

/* output.c: what leaves by the source pad */
void output_reset(GstRfaDec *self);
GstFlowReturn output_start(GstRfaDec *self, const rfa_info *info);
void output_add_tags(GstRfaDec *self, const rfa_tag *tags, size_t count);
void output_add_picture(GstRfaDec *self, const rfa_picture *picture);
void output_move(GstRfaDec *self, guint64 frame);
GstClockTime output_time(const GstRfaDec *self, guint64 frame);
gsize output_buffer_frames(const GstRfaDec *self);
/* Takes the buffer, of which the first frames are filled. */
GstFlowReturn output_samples(GstRfaDec *self, GstBuffer *buffer, gsize frames);
void output_event(GstRfaDec *self, GstEvent *event);
GstFlowReturn output_error(GstRfaDec *self, rfa_status status);

/* pull.c */
gboolean pull_start(GstRfaDec *self);
gboolean pull_seek(GstRfaDec *self, GstEvent *event);

/* push.c */
GstFlowReturn push_buffer(GstPad *pad, GstObject *parent, GstBuffer *buffer);
gboolean push_event(GstPad *pad, GstObject *parent, GstEvent *event);
void push_reset(GstRfaDec *self);

#endif
