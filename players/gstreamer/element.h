/* rfadec, the GStreamer element. A source with random access is pulled through rfa_reader;
 * any other pushes its bytes through rfa_decoder. */
#ifndef RFA_GSTREAMER_ELEMENT_H
#define RFA_GSTREAMER_ELEMENT_H

#include "players/preface.h"

#include <gst/audio/audio.h>
#include <gst/gst.h>
#include <rfa.h>

enum {
    MAX_POSITIONS = 64 /* the most channels that GStreamer can place */
};

/* The sink pad's stream lock guards all of this. Queries and seeks come from other threads, so the
 * object lock also guards writes to audio, frames, frame, segment, toc and waiting_seek. */
typedef struct GstRfaDec {
    GstElement parent;
    GstPad *sink, *source;

    GstAudioInfo audio; /* its rate is 0 until output_start */
    GstAudioChannelPosition stored_order[MAX_POSITIONS];
    gboolean reorder;
    rfa_sample_type samples;
    guint64 frames; /* or RFA_UNKNOWN_FRAMES */
    guint64 frame;  /* the next to leave */

    GstSegment segment;
    gboolean segment_due, discontinuity;
    guint32 seek_number;    /* of the seek that began the segment */
    GstEvent *waiting_seek; /* for the stream to start, or for upstream to rewind */
    GstTagList *tags;
    GstTagList *outer_tags; /* from upstream, as from ID3; the stream's own come first */
    GstToc *toc;
    gboolean tags_due, toc_due;

    /* Pulling */
    rfa_reader *reader;
    guint64 offset;
    GstFlowReturn pull_flow;

    /* Pushing */
    GByteArray *head; /* input held until the header is whole */
    preface preface;
    rfa_decoder *decoder;
    guint64 decoded;                /* frames; those before frame are dropped */
    guint metadata, metadata_taken; /* counts of events, which differ after a rewind */
    gboolean stream_ended, segment_ended;
} GstRfaDec;

/* describe.c: the stream in GStreamer's terms */
GstAudioFormat describe_format(const rfa_info *info, rfa_sample_type *samples);
/* FALSE if the channels have no positions, or the one that GStreamer calls mono. */
gboolean describe_speakers(const uint8_t *speakers, int channels, GstAudioChannelPosition *order);
void describe_tags(GstRfaDec *self, const rfa_tag *tags, size_t count);
void describe_outer_tags(GstRfaDec *self, GstEvent *event);
void describe_picture(GstRfaDec *self, const rfa_picture *picture);
/* Takes the outcome of a search for tracks. Only after output_start. */
void describe_tracks(GstRfaDec *self, rfa_status status, const rfa_track *tracks, size_t count,
                     const rfa_cue_fault *fault);

/* output.c: what leaves by the source pad */
void output_reset(GstRfaDec *self);
GstFlowReturn output_start(GstRfaDec *self, const rfa_info *info, const uint8_t *speakers);
/* GST_CLOCK_TIME_NONE for RFA_UNKNOWN_FRAMES. */
GstClockTime output_time(const GstRfaDec *self, guint64 frame);
gsize output_buffer_frames(gsize frame_size);
/* Takes the buffer, of which the first frames are filled. */
GstFlowReturn output_samples(GstRfaDec *self, GstBuffer *buffer, gsize frames);
/* Sends EOS, or after a segment seek that was played through says that the segment is done. */
void output_end(GstRfaDec *self, GstFlowReturn flow);
GstFlowReturn output_error(GstRfaDec *self, rfa_status status);

/* query.c */
gboolean query_source(GstPad *pad, GstObject *parent, GstQuery *query);
gboolean query_can_seek(GstRfaDec *self);

/* seek.c. None of these takes over the event. */
gboolean seek_time(GstRfaDec *self, GstEvent *seek);
gboolean seek_track(GstRfaDec *self, GstEvent *select);
gboolean seek_flushes(GstEvent *seek);
/* Moves the segment and the frame. The caller holds the stream lock. */
gboolean seek_apply(GstRfaDec *self, GstEvent *seek);
void seek_keep(GstRfaDec *self, GstEvent *seek);
void seek_apply_kept(GstRfaDec *self);
/* How many frames the segment still has. One that reaches the stream's end has no bound, so that
 * reading finds out whether the stream is whole. */
guint64 seek_frames_left(const GstRfaDec *self);

/* pull.c */
gboolean pull_start(GstRfaDec *self);
gboolean pull_seek(GstRfaDec *self, GstEvent *seek);

/* push.c */
GstFlowReturn push_buffer(GstPad *pad, GstObject *parent, GstBuffer *buffer);
gboolean push_event(GstPad *pad, GstObject *parent, GstEvent *event);
gboolean push_seek(GstRfaDec *self, GstEvent *seek);
void push_reset(GstRfaDec *self);

#endif
