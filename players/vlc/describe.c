/* Formats, speakers, tags, pictures and tracks in VLC's terms. */
#include "plugin.h"

#include <strings.h>
#include <vlc_aout.h>
#include <vlc_charset.h>
#include <vlc_meta.h>

enum {
    FRONT_COVER = 3
};

/* By rfa_speaker. VLC has none beside the centre, and none above. */
static const uint32_t positions[] = {
    [0] = AOUT_CHAN_LEFT,       [1] = AOUT_CHAN_RIGHT,      [2] = AOUT_CHAN_CENTER,
    [3] = AOUT_CHAN_LFE,        [4] = AOUT_CHAN_REARLEFT,   [5] = AOUT_CHAN_REARRIGHT,
    [8] = AOUT_CHAN_REARCENTER, [9] = AOUT_CHAN_MIDDLELEFT, [10] = AOUT_CHAN_MIDDLERIGHT};

static const struct {
    const char *key;
    vlc_meta_type_t field;
} fields[] = {
    {"TITLE", vlc_meta_Title},
    {"ARTIST", vlc_meta_Artist},
    {"ALBUM", vlc_meta_Album},
    {"ALBUMARTIST", vlc_meta_AlbumArtist},
    {"GENRE", vlc_meta_Genre},
    {"DATE", vlc_meta_Date},
    {"COMMENT", vlc_meta_Description},
    {"DESCRIPTION", vlc_meta_Description},
    {"COPYRIGHT", vlc_meta_Copyright},
    {"LABEL", vlc_meta_Publisher},
    {"LANGUAGE", vlc_meta_Language},
    {"ENCODEDBY", vlc_meta_EncodedBy},
    {"TRACKNUMBER", vlc_meta_TrackNumber},
    {"TRACKTOTAL", vlc_meta_TrackTotal},
    {"TOTALTRACKS", vlc_meta_TrackTotal},
    {"DISCNUMBER", vlc_meta_DiscNumber},
    {"DISCTOTAL", vlc_meta_DiscTotal},
    {"TOTALDISCS", vlc_meta_DiscTotal},
    {"MUSICBRAINZ_TRACKID", vlc_meta_TrackID},
};

/* The narrowest of VLC's working formats that holds every bit. */
void describe_format(demux_sys_t *self)
{
    vlc_fourcc_t codec = VLC_CODEC_S16N;
    self->samples = RFA_SAMPLES_INT16;
    if (self->info.encoding == RFA_ENCODING_FLOAT) {
        bool wide = self->info.bytes_per_sample == sizeof(double);
        codec = wide ? VLC_CODEC_FL64 : VLC_CODEC_FL32;
        self->samples = wide ? RFA_SAMPLES_DOUBLE : RFA_SAMPLES_FLOAT;
    } else if (self->info.bytes_per_sample > sizeof(int16_t)) {
        codec = VLC_CODEC_S32N;
        self->samples = RFA_SAMPLES_INT32;
    }
    es_format_Init(&self->format, AUDIO_ES, codec);
    self->format.audio.i_rate = self->info.sample_rate;
    self->format.audio.i_bitspersample = aout_BitsPerSample(codec);
    self->sample_size = self->format.audio.i_bitspersample / 8;
}

/* Selects the channels whose speakers VLC has, in its order. Returns how many. */
static uint32_t select_by_speaker(demux_sys_t *self, const uint8_t *speakers)
{
    uint32_t count = 0;
    for (const uint32_t *position = pi_vlc_chan_order_wg4; *position; position++) {
        for (uint32_t i = 0; i < self->info.channels; i++) {
            if (speakers[i] < ARRAY_SIZE(positions) && positions[speakers[i]] == *position) {
                self->format.audio.i_physical_channels |= (uint16_t)*position;
                self->selection[count++] = (int)i;
                break;
            }
        }
    }
    return count;
}

/* AmbiX of order n has (n + 1)^2 channels, and VLC renders up to the third. Returns how many. */
static uint32_t select_ambisonic(demux_sys_t *self, const uint8_t *speakers)
{
    uint32_t count = 0, side = 0;
    while (count < self->info.channels && speakers[count] == RFA_SPEAKER_ACN_SN3D) {
        count++;
    }
    while (side < 4 && (side + 1) * (side + 1) <= count) {
        side++;
    }
    if (side < 2) {
        return 0;
    }
    self->format.audio.channel_type = AUDIO_CHANNEL_TYPE_AMBISONICS;
    return side * side;
}

void describe_speakers(demux_t *demux, const uint8_t *speakers)
{
    demux_sys_t *self = demux->p_sys;
    for (int i = 0; i < INPUT_CHAN_MAX; i++) {
        self->selection[i] = i;
    }
    uint32_t count = select_ambisonic(self, speakers);
    count = count ? count : select_by_speaker(self, speakers);
    count = count ? count : __MIN(self->info.channels, INPUT_CHAN_MAX);
    if (count < self->info.channels) {
        msg_Warn(demux, "VLC has a place for only %u of %u channels", count, self->info.channels);
    }
    self->format.audio.i_channels = (uint8_t)count;
    self->format.audio.i_blockalign = count * (unsigned)self->sample_size;
}

static void describe_tag(vlc_meta_t *meta, const rfa_tag *tag)
{
    size_t i = 0;
    while (i < ARRAY_SIZE(fields) && strcasecmp(tag->key, fields[i].key) != 0) {
        i++;
    }
    bool named = i < ARRAY_SIZE(fields);
    const char *earlier =
        named ? vlc_meta_Get(meta, fields[i].field) : vlc_meta_GetExtra(meta, tag->key);
    char *joined = NULL;
    if (earlier && strcmp(earlier, tag->value) != 0 &&
        asprintf(&joined, "%s, %s", earlier, tag->value) < 0) {
        return;
    }
    if (named) {
        vlc_meta_Set(meta, fields[i].field, joined ? joined : tag->value);
    } else {
        vlc_meta_AddExtra(meta, tag->key, joined ? joined : tag->value);
    }
    free(joined);
}

void describe_tags(demux_sys_t *self, const rfa_tag *tags, size_t count)
{
    audio_replay_gain_t *replay = &self->format.audio_replay_gain;
    static const char *const gains[] = {[AUDIO_REPLAY_GAIN_TRACK] = "REPLAYGAIN_TRACK_GAIN",
                                        [AUDIO_REPLAY_GAIN_ALBUM] = "REPLAYGAIN_ALBUM_GAIN"};
    static const char *const peaks[] = {[AUDIO_REPLAY_GAIN_TRACK] = "REPLAYGAIN_TRACK_PEAK",
                                        [AUDIO_REPLAY_GAIN_ALBUM] = "REPLAYGAIN_ALBUM_PEAK"};
    for (const rfa_tag *tag = tags; count--; tag++) {
        describe_tag(self->meta, tag);
        for (size_t i = 0; i < ARRAY_SIZE(gains); i++) {
            if (strcasecmp(tag->key, gains[i]) == 0) {
                replay->pb_gain[i] = true;
                replay->pf_gain[i] = us_strtof(tag->value, NULL);
            } else if (strcasecmp(tag->key, peaks[i]) == 0) {
                replay->pb_peak[i] = true;
                replay->pf_peak[i] = us_strtof(tag->value, NULL);
            }
        }
    }
}

/* The artwork is the first front cover, or else the first picture. */
void describe_picture(demux_sys_t *self, const rfa_picture *picture)
{
    static const char scheme[] = "attachment://";
    char url[48];
    snprintf(url, sizeof url, "%spicture%d", scheme, self->picture_count);
    input_attachment_t **grown =
        realloc(self->pictures, ((size_t)self->picture_count + 1) * sizeof(input_attachment_t *));
    if (!grown) {
        return;
    }
    self->pictures = grown;
    grown[self->picture_count] =
        vlc_input_attachment_New(url + strlen(scheme), picture->mime_type, picture->description,
                                 picture->data, picture->size);
    if (!grown[self->picture_count]) {
        return;
    }
    if (self->picture_count++ == 0 || (picture->type == FRONT_COVER && !self->has_front_cover)) {
        vlc_meta_Set(self->meta, vlc_meta_ArtworkURL, url);
        self->has_front_cover = picture->type == FRONT_COVER;
    }
}

void describe_tracks(demux_t *demux, rfa_status status, const rfa_track *tracks, size_t count,
                     const rfa_cue_fault *fault)
{
    demux_sys_t *self = demux->p_sys;
    if (status == RFA_ERROR_RANGE) {
        msg_Warn(demux, "no chapters from the cue sheet: %s", fault->reason);
    }
    if (status != RFA_OK || count == 0) {
        return;
    }
    input_title_t *title = self->title;
    title->seekpoint = vlc_alloc(count, sizeof(seekpoint_t *));
    for (size_t i = 0; title->seekpoint && i < count; i++) {
        seekpoint_t *point = vlc_seekpoint_New();
        if (point) {
            point->i_time_offset = time_of(self, tracks[i].start);
            point->psz_name = *tracks[i].title ? strdup(tracks[i].title) : NULL;
            title->seekpoint[title->i_seekpoint++] = point;
        }
    }
}
