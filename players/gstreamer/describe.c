/* Formats, speakers, tags and tracks in GStreamer's terms. */
#include "element.h"

#include <gst/tag/tag.h>

#define AT(speaker) GST_AUDIO_CHANNEL_POSITION_##speaker

/* By rfa_speaker, which is the order of a WAV channel mask's bits. */
static const GstAudioChannelPosition positions[] = {
    AT(FRONT_LEFT),      AT(FRONT_RIGHT),      AT(FRONT_CENTER),         AT(LFE1),
    AT(REAR_LEFT),       AT(REAR_RIGHT),       AT(FRONT_LEFT_OF_CENTER), AT(FRONT_RIGHT_OF_CENTER),
    AT(REAR_CENTER),     AT(SIDE_LEFT),        AT(SIDE_RIGHT),           AT(TOP_CENTER),
    AT(TOP_FRONT_LEFT),  AT(TOP_FRONT_CENTER), AT(TOP_FRONT_RIGHT),      AT(TOP_REAR_LEFT),
    AT(TOP_REAR_CENTER), AT(TOP_REAR_RIGHT)};

/* GStreamer places all channels or none, each speaker once, and has no ambisonic positions. */
gboolean describe_speakers(const uint8_t *speakers, int channels, GstAudioChannelPosition *order)
{
    uint32_t taken = 0;
    for (int i = 0; i < channels; i++) {
        if (speakers[i] >= G_N_ELEMENTS(positions) || (taken >> speakers[i] & 1)) {
            return FALSE;
        }
        taken |= 1U << speakers[i];
        order[i] = positions[speakers[i]];
    }
    return channels > 1 || order[0] != AT(FRONT_CENTER);
}

/* GStreamer has a raw format for every stored layout but G.711, which is expanded. */
GstAudioFormat describe_format(const rfa_info *info, rfa_sample_type *samples)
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

static void add_tags(GstTagList *list, const rfa_tag *tags, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (g_utf8_validate(tags[i].key, -1, NULL) && g_utf8_validate(tags[i].value, -1, NULL)) {
            gst_vorbis_tag_add(list, tags[i].key, tags[i].value);
        }
    }
}

static GstTagList *changing_tags(GstRfaDec *self)
{
    if (!self->tags) {
        self->tags = gst_tag_list_new(GST_TAG_AUDIO_CODEC, "RFA", NULL);
        gst_tag_list_set_scope(self->tags, GST_TAG_SCOPE_GLOBAL);
    }
    self->tags = gst_tag_list_make_writable(self->tags);
    self->tags_due = TRUE;
    return self->tags;
}

void describe_tags(GstRfaDec *self, const rfa_tag *tags, size_t count)
{
    add_tags(changing_tags(self), tags, count);
}

void describe_outer_tags(GstRfaDec *self, GstEvent *event)
{
    GstTagList *tags;
    gst_event_parse_tag(event, &tags);
    tags = gst_tag_list_merge(self->outer_tags, tags, GST_TAG_MERGE_REPLACE);
    gst_clear_tag_list(&self->outer_tags);
    self->outer_tags = tags;
    changing_tags(self);
}

void describe_picture(GstRfaDec *self, const rfa_picture *picture)
{
    if (picture->size > 0 && picture->size <= G_MAXUINT) {
        gst_tag_list_add_id3_image(changing_tags(self), picture->data, (guint)picture->size,
                                   picture->type);
    }
}

static GstTocEntry *track_entry(const GstRfaDec *self, const rfa_track *track)
{
    gchar uid[32];
    g_snprintf(uid, sizeof uid, "track-%02u", (guint)track->number);
    GstTocEntry *entry = gst_toc_entry_new(GST_TOC_ENTRY_TYPE_TRACK, uid);
    guint64 end =
        track->frames == RFA_UNKNOWN_FRAMES ? track->frames : track->start + track->frames;
    gst_toc_entry_set_start_stop_times(entry, (gint64)output_time(self, track->start),
                                       (gint64)output_time(self, end));
    GstTagList *tags = gst_tag_list_new(GST_TAG_TRACK_NUMBER, (guint)track->number, NULL);
    add_tags(tags, track->tags, track->tag_count);
    gst_toc_entry_set_tags(entry, tags);
    return entry;
}

void describe_tracks(GstRfaDec *self, rfa_status status, const rfa_track *tracks, size_t count,
                     const rfa_cue_fault *fault)
{
    if (status == RFA_ERROR_RANGE) {
        GST_ELEMENT_WARNING(self, STREAM, DEMUX,
                            ("No tracks from the cue sheet: %s", fault->reason), (NULL));
    }
    if (status != RFA_OK || count == 0) {
        return;
    }
    GstToc *toc = gst_toc_new(GST_TOC_SCOPE_GLOBAL);
    for (size_t i = 0; i < count; i++) {
        gst_toc_append_entry(toc, track_entry(self, &tracks[i]));
    }
    GST_OBJECT_LOCK(self);
    self->toc = toc;
    GST_OBJECT_UNLOCK(self);
    self->toc_due = TRUE;
}
