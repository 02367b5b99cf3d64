/* The plugin, its type finder, and the element's pads and states. */
#include "element.h"

#define MEDIA_TYPE "audio/x-rfa"
#define PACKAGE "rfa"

/* Ahead of the finders for ID3 and APE tags, whose demuxers may not be installed. */
#define FINDER_RANK (GST_RANK_PRIMARY + 104)

static const guint8 magic[] = {0x89, 'R', 'F', 'A'};
static GstElementClass *parent_class;

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS(MEDIA_TYPE));
static GstStaticPadTemplate source_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_SOMETIMES,
                            GST_STATIC_CAPS("audio/x-raw, layout = (string) interleaved"));

static gboolean activate(GstPad *pad, G_GNUC_UNUSED GstObject *parent)
{
    GstQuery *query = gst_query_new_scheduling();
    gboolean can_pull = gst_pad_peer_query(pad, query) &&
                        gst_query_has_scheduling_mode_with_flags(query, GST_PAD_MODE_PULL,
                                                                 GST_SCHEDULING_FLAG_SEEKABLE);
    gst_query_unref(query);
    return gst_pad_activate_mode(pad, can_pull ? GST_PAD_MODE_PULL : GST_PAD_MODE_PUSH, TRUE);
}

static gboolean activate_mode(GstPad *pad, GstObject *parent, GstPadMode mode, gboolean active)
{
    if (mode != GST_PAD_MODE_PULL) {
        return TRUE;
    }
    return active ? pull_start((GstRfaDec *)parent) : gst_pad_stop_task(pad);
}

static gboolean source_event(GstPad *pad, GstObject *parent, GstEvent *event)
{
    GstRfaDec *self = (GstRfaDec *)parent;
    GstEventType type = GST_EVENT_TYPE(event);
    if (type != GST_EVENT_SEEK && type != GST_EVENT_TOC_SELECT) {
        return gst_pad_event_default(pad, parent, event);
    }
    gboolean done = type == GST_EVENT_SEEK ? seek_time(self, event) : seek_track(self, event);
    gst_event_unref(event);
    return done;
}

/* A seek may come before there is a source pad to take it. */
static gboolean send_event(GstElement *element, GstEvent *event)
{
    return GST_EVENT_TYPE(event) == GST_EVENT_SEEK ? source_event(NULL, GST_OBJECT(element), event)
                                                   : parent_class->send_event(element, event);
}

/* output_start adds the pad once it has caps. Were it there from the start, the pulling task could
 * push samples before decodebin has linked it. */
static void make_source(GstRfaDec *self)
{
    self->source = gst_object_ref_sink(gst_pad_new_from_static_template(&source_template, "src"));
    gst_pad_set_query_function(self->source, query_source);
    gst_pad_set_event_function(self->source, source_event);
    gst_pad_use_fixed_caps(self->source);
    gst_pad_set_active(self->source, TRUE);
}

static void close_stream(GstRfaDec *self)
{
    if (self->source && GST_PAD_PARENT(self->source)) {
        gst_element_remove_pad(&self->parent, self->source);
    }
    gst_clear_object(&self->source);
    g_clear_pointer(&self->reader, rfa_reader_close);
    seek_keep(self, NULL);
    push_reset(self);
}

static void finalize(GObject *object)
{
    seek_keep((GstRfaDec *)object, NULL);
    G_OBJECT_CLASS(parent_class)->finalize(object);
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange change)
{
    GstRfaDec *self = (GstRfaDec *)element;
    gboolean starting = change == GST_STATE_CHANGE_READY_TO_PAUSED;
    if (starting) {
        make_source(self);
    }
    GstStateChangeReturn result = parent_class->change_state(element, change);
    if (starting ? result == GST_STATE_CHANGE_FAILURE
                 : change == GST_STATE_CHANGE_PAUSED_TO_READY) {
        close_stream(self);
    }
    return result;
}

static void init_element(GTypeInstance *instance, G_GNUC_UNUSED gpointer class)
{
    GstRfaDec *self = (GstRfaDec *)instance;
    output_reset(self);

    self->sink = gst_pad_new_from_static_template(&sink_template, "sink");
    gst_pad_set_activate_function(self->sink, activate);
    gst_pad_set_activatemode_function(self->sink, activate_mode);
    gst_pad_set_chain_function(self->sink, push_buffer);
    gst_pad_set_event_function(self->sink, push_event);
    gst_element_add_pad(&self->parent, self->sink);
}

static void init_class(gpointer class, G_GNUC_UNUSED gpointer data)
{
    GstElementClass *element = class;
    parent_class = g_type_class_peek_parent(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    element->change_state = change_state;
    element->send_event = send_event;
    gst_element_class_add_static_pad_template(element, &sink_template);
    gst_element_class_add_static_pad_template(element, &source_template);
    /* A demuxer, like wavparse: playbin3 puts a queue before decoders, which rules out pulling. */
    gst_element_class_set_static_metadata(element, "RFA decoder", "Codec/Demuxer/Audio",
                                          "Decodes RFA lossless audio", "The RFA authors");
}

/* Passes over ID3v2 tags: ten bytes that end in flags and a size in 4 times 7 bits, the body, and
 * with flag 0x10 a footer of ten bytes. */
static void find_type(GstTypeFind *find, G_GNUC_UNUSED gpointer data)
{
    gint64 offset = 0;
    const guint8 *start;
    while ((start = gst_type_find_peek(find, offset, 10)) && memcmp(start, "ID3", 3) == 0) {
        offset += (start[5] & 0x10 ? 20 : 10) +
                  (start[6] << 21 | start[7] << 14 | start[8] << 7 | start[9]);
    }
    if (start && memcmp(start, magic, sizeof magic) == 0) {
        gst_type_find_suggest_empty_simple(find, GST_TYPE_FIND_MAXIMUM, MEDIA_TYPE);
    }
}

static gboolean init_plugin(GstPlugin *plugin)
{
    GType type =
        g_type_register_static_simple(GST_TYPE_ELEMENT, "GstRfaDec", sizeof(GstElementClass),
                                      init_class, sizeof(GstRfaDec), init_element, 0);
    GstCaps *caps = gst_caps_new_empty_simple(MEDIA_TYPE);
    gboolean done = gst_type_find_register(plugin, MEDIA_TYPE, FINDER_RANK, find_type, "rfa", caps,
                                           NULL, NULL) &&
                    gst_element_register(plugin, "rfadec", GST_RANK_PRIMARY, type);
    gst_caps_unref(caps);
    return done;
}

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, rfa, "RFA lossless audio", init_plugin,
                  RFA_VERSION, "MIT/X11", "RFA", "RFA")
