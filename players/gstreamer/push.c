/* Playing a source that only streams, such as a pipe. */
#include "element.h"

void push_reset(GstRfaDec *self)
{
    g_clear_pointer(&self->head, g_byte_array_unref);
    g_clear_pointer(&self->decoder, rfa_decoder_close);
    self->ended = FALSE;
    output_reset(self);
}

/* A decoder's sample type is fixed when it opens, yet the right one depends on the header. So a
 * first decoder reads only that. self->decoder stays NULL until the header is whole. */
static GstFlowReturn open_decoder(GstRfaDec *self, rfa_input input, gboolean last)
{
    rfa_decoder *probe = NULL;
    rfa_output none = {0};
    rfa_event event = RFA_INIT(rfa_event);
    rfa_status status = rfa_decoder_open(NULL, &probe);
    if (status == RFA_OK) {
        status = rfa_decoder_push(probe, &input, last, &none, &event);
    }
    GstFlowReturn flow = GST_FLOW_OK;
    if (status == RFA_OK && event.type == RFA_EVENT_INFO) {
        flow = output_start(self, event.info);
    }
    rfa_decoder_close(probe);
    if (self->audio.rate) {
        rfa_options options = RFA_INIT(rfa_options);
        options.samples = self->samples;
        status = rfa_decoder_open(&options, &self->decoder);
    }
    return status == RFA_OK ? flow : output_error(self, status);
}

static GstFlowReturn decode(GstRfaDec *self, rfa_input input, gboolean last)
{
    gsize frame_size = (gsize)self->audio.bpf, size = output_buffer_frames(self) * frame_size;
    while (!self->ended) {
        rfa_event event = RFA_INIT(rfa_event);
        rfa_output output = {g_malloc(size), size, 0};
        rfa_status status = rfa_decoder_push(self->decoder, &input, last, &output, &event);
        GstBuffer *buffer = gst_buffer_new_wrapped(output.data, size);
        GstFlowReturn flow = output_samples(self, buffer, output.position / frame_size);
        if (status != RFA_OK) {
            return output_error(self, status);
        }
        if (event.type == RFA_EVENT_TAGS) {
            output_add_tags(self, event.tags, event.tag_count);
        } else if (event.type == RFA_EVENT_PICTURE) {
            output_add_picture(self, event.picture);
        }
        self->ended = event.type == RFA_EVENT_END;
        if (flow != GST_FLOW_OK || event.type == RFA_EVENT_NEED_INPUT) {
            return flow;
        }
    }
    return GST_FLOW_OK;
}

static GstFlowReturn take(GstRfaDec *self, const guint8 *data, gsize size, gboolean last)
{
    if (self->decoder) {
        return decode(self, (rfa_input){data, size, 0}, last);
    }
    self->head =
        g_byte_array_append(self->head ? self->head : g_byte_array_new(), data, (guint)size);
    rfa_input head = {self->head->data, self->head->len, 0};
    GstFlowReturn flow = open_decoder(self, head, last);
    return self->decoder ? decode(self, head, last) : flow;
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

gboolean push_event(GstPad *pad, GstObject *parent, GstEvent *event)
{
    GstRfaDec *self = (GstRfaDec *)parent;
    switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_CAPS:
    case GST_EVENT_SEGMENT:
        gst_event_unref(event); /* the output has its own */
        return TRUE;
    case GST_EVENT_EOS:
        take(self, NULL, 0, TRUE);
        output_event(self, event);
        return TRUE;
    case GST_EVENT_STREAM_START:
    case GST_EVENT_FLUSH_STOP:
        if (GST_PAD_MODE(pad) == GST_PAD_MODE_PUSH) {
            push_reset(self);
        }
        break;
    default:
        break;
    }
    return gst_pad_push_event(self->source, event);
}
