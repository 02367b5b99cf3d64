/* Playing and seeking a source that has random access. */
#include "element.h"

static int read_source(void *user, void *data, size_t size, size_t *got)
{
    GstRfaDec *self = user;
    for (*got = 0; *got < size;) {
        GstBuffer *buffer = NULL;
        guint wanted = (guint)MIN(size - *got, G_MAXINT);
        self->pull_flow = gst_pad_pull_range(self->sink, self->offset, wanted, &buffer);
        if (self->pull_flow != GST_FLOW_OK) {
            return self->pull_flow != GST_FLOW_EOS;
        }
        gsize count = gst_buffer_extract(buffer, 0, (guint8 *)data + *got, wanted);
        gst_buffer_unref(buffer);
        if (count == 0) {
            break;
        }
        self->offset += count;
        *got += count;
    }
    return 0;
}

static int seek_source(void *user, uint64_t offset)
{
    ((GstRfaDec *)user)->offset = offset;
    return 0;
}

/* A read that a seek or a stop interrupted is no error.
 *
 * decodebin discards an element's errors until just after it lets that element's task run. With no
 * source pad to carry EOS either, the player would wait for ever, so such an error waits a little.
 */
static GstFlowReturn flow_of(GstRfaDec *self, rfa_status status)
{
    if (status == RFA_ERROR_IO && self->pull_flow == GST_FLOW_FLUSHING) {
        return GST_FLOW_FLUSHING;
    }
    if (status != RFA_OK && !self->audio.rate) {
        g_usleep(G_USEC_PER_SEC / 10);
    }
    return status == RFA_OK ? GST_FLOW_OK : output_error(self, status);
}

/* Damaged tags or pictures are left out: they need not stop the music. */
static void read_metadata(GstRfaDec *self)
{
    const rfa_tag *tags;
    size_t count;
    if (rfa_reader_tags(self->reader, &tags, &count) == RFA_OK) {
        describe_tags(self, tags, count);
    }
    for (size_t i = 0; i < rfa_reader_picture_count(self->reader); i++) {
        rfa_picture picture = RFA_INIT(rfa_picture);
        if (rfa_reader_picture(self->reader, i, &picture) == RFA_OK) {
            describe_picture(self, &picture);
        }
    }
    const rfa_track *tracks = NULL;
    rfa_cue_fault fault;
    rfa_status status = rfa_reader_tracks(self->reader, &tracks, &count, &fault);
    describe_tracks(self, status, tracks, count, &fault);
}

/* Nor need a damaged extra, which is most often the source file's header or trailer. */
static rfa_status read_speakers(GstRfaDec *self, uint8_t *speakers)
{
    rfa_status status = rfa_reader_speakers(self->reader, speakers);
    if (status != RFA_ERROR_DAMAGED) {
        return status;
    }
    GST_ELEMENT_WARNING(self, STREAM, DECODE, ("Damaged metadata: the speakers may be wrong"),
                        (NULL));
    return RFA_OK;
}

static GstFlowReturn open_stream(GstRfaDec *self)
{
    gchar *id = gst_pad_create_stream_id(self->source, &self->parent, NULL);
    GstEvent *start = gst_event_new_stream_start(id);
    gst_event_set_group_id(start, gst_util_group_id_next());
    gst_pad_push_event(self->source, start);
    g_free(id);

    gint64 size;
    self->pull_flow = GST_FLOW_OK;
    if (!gst_pad_peer_query_duration(self->sink, GST_FORMAT_BYTES, &size) || size < 0) {
        return flow_of(self, RFA_ERROR_IO);
    }
    self->offset = 0;
    rfa_source source = {read_source, seek_source, (uint64_t)size, self};
    GstFlowReturn flow = flow_of(self, rfa_reader_open(&source, NULL, &self->reader));
    uint8_t speakers[RFA_MAX_CHANNELS];
    if (flow == GST_FLOW_OK) {
        flow = flow_of(self, read_speakers(self, speakers));
    }
    if (flow == GST_FLOW_OK) {
        rfa_info info = RFA_INIT(rfa_info);
        rfa_reader_info(self->reader, &info);
        flow = output_start(self, &info, speakers);
    }
    if (flow == GST_FLOW_OK) {
        read_metadata(self);
    }
    return flow;
}

static GstFlowReturn play_buffer(GstRfaDec *self)
{
    guint64 left = seek_frames_left(self);
    if (left == 0) {
        return GST_FLOW_EOS;
    }
    size_t frames = (size_t)MIN(left, output_buffer_frames((gsize)self->audio.bpf)), got = 0;
    gsize size = frames * (gsize)self->audio.bpf;
    void *samples = g_malloc(size);
    rfa_status status = self->discontinuity ? rfa_reader_seek(self->reader, self->frame) : RFA_OK;
    if (status == RFA_OK) {
        status = rfa_reader_read(self->reader, self->samples, samples, frames, &got);
    }
    GstFlowReturn flow = output_samples(self, gst_buffer_new_wrapped(samples, size), got);
    if (flow == GST_FLOW_OK) {
        flow = flow_of(self, status);
    }
    return flow == GST_FLOW_OK && got == 0 ? GST_FLOW_EOS : flow;
}

static void run_task(gpointer user)
{
    GstRfaDec *self = user;
    GstFlowReturn flow = self->reader ? play_buffer(self) : open_stream(self);
    if (flow == GST_FLOW_OK) {
        return;
    }
    gst_pad_pause_task(self->sink);
    if (flow != GST_FLOW_FLUSHING) {
        /* Whoever returns GST_FLOW_ERROR has posted the reason. */
        if (flow != GST_FLOW_EOS && flow != GST_FLOW_ERROR) {
            GST_ELEMENT_FLOW_ERROR(self, flow);
        }
        output_end(self, flow);
    }
}

gboolean pull_start(GstRfaDec *self)
{
    return gst_pad_start_task(self->sink, run_task, self, NULL);
}

static void flush_both_ways(GstRfaDec *self, GstEvent *flush, GstEvent *seek)
{
    gst_event_set_seqnum(flush, gst_event_get_seqnum(seek));
    gst_pad_push_event(self->sink, gst_event_ref(flush));
    gst_pad_push_event(self->source, flush);
}

gboolean pull_seek(GstRfaDec *self, GstEvent *seek)
{
    if (seek_flushes(seek)) {
        flush_both_ways(self, gst_event_new_flush_start(), seek);
    }
    gst_pad_pause_task(self->sink);
    GST_PAD_STREAM_LOCK(self->sink);
    if (seek_flushes(seek)) {
        flush_both_ways(self, gst_event_new_flush_stop(TRUE), seek);
    }
    gboolean done = seek_apply(self, seek);
    pull_start(self);
    GST_PAD_STREAM_UNLOCK(self->sink);
    return done;
}
