/*
 * RFA demuxing through librfa: format, speakers, tags, pictures and tracks
 * Copyright (c) The RFA authors
 * SPDX-License-Identifier: MIT
 */

#include "libavutil/avstring.h"

#include "demux.h"
#include "id3v2.h"
#include "internal.h"
#include "librfadec.h"

int ff_rfa_export_audio(AVFormatContext *s)
{
    RFADemuxContext *c = s->priv_data;
    AVStream *st = s->streams[0];
    AVCodecParameters *par = st->codecpar;

    if (c->info.sample_rate > INT_MAX) {
        return ff_rfa_error(s, RFA_ERROR_RANGE);
    }
    par->codec_type = AVMEDIA_TYPE_AUDIO;
    par->codec_id = ff_rfa_codec_id(&c->info);
    par->sample_rate = c->info.sample_rate;
    par->block_align = c->info.channels * c->info.bytes_per_sample;
    par->bits_per_coded_sample = 8 * c->info.bytes_per_sample;
    if (c->info.encoding <= RFA_ENCODING_UNSIGNED) {
        par->bits_per_raw_sample = c->info.bits_per_sample;
    }
    avpriv_set_pts_info(st, 64, 1, par->sample_rate);
    st->start_time = 0;
    if (c->info.frames <= INT64_MAX) {
        st->duration = c->info.frames;
    }
    return 0;
}

/* Few filters and muxers take a custom order, so channels are sorted into the native one. */
void ff_rfa_export_speakers(AVFormatContext *s, const uint8_t *speakers)
{
    RFADemuxContext *c = s->priv_data;
    AVChannelLayout *layout = &s->streams[0]->codecpar->ch_layout;
    int channels = c->info.channels, ambisonic = 0, unnamed = 0, sorted = 1;
    uint32_t mask = 0;

    for (int i = 0; i < channels; i++) {
        if (speakers[i] < FF_RFA_SPEAKERS) {
            sorted &= !(mask >> speakers[i]);
            mask |= 1U << speakers[i];
        }
        ambisonic += speakers[i] == RFA_SPEAKER_ACN_SN3D && ambisonic == i;
        unnamed += speakers[i] == RFA_SPEAKER_NONE;
    }
    *layout = (AVChannelLayout){.order = AV_CHANNEL_ORDER_UNSPEC, .nb_channels = channels};
    if (ambisonic + av_popcount(mask) != channels || (ambisonic && !sorted)) {
        if (unnamed < channels) {
            av_log(s, AV_LOG_WARNING, "No channel layout describes this stream's speakers\n");
        }
        return;
    }
    layout->order = ambisonic ? AV_CHANNEL_ORDER_AMBISONIC : AV_CHANNEL_ORDER_NATIVE;
    layout->u.mask = mask;
    c->reorder = !sorted;
    for (int i = 0; c->reorder && i < channels; i++) {
        c->place[i] = av_channel_layout_index_from_channel(layout, speakers[i]);
    }
}

static const char *generic_key(const char *key)
{
    for (const AVMetadataConv *name = ff_rfa_metadata_conv; name->native; name++) {
        if (!av_strcasecmp(key, name->native)) {
            return name->generic;
        }
    }
    return key;
}

int ff_rfa_export_tags(AVDictionary **metadata, const rfa_tag *tags, size_t count)
{
    int ret = 0;

    for (size_t i = 0; i < count && ret >= 0; i++) {
        const char *key = generic_key(tags[i].key);

        if (av_dict_get(*metadata, key, NULL, 0)) {
            ret = av_dict_set(metadata, key, ";", AV_DICT_APPEND);
        }
        if (ret >= 0) {
            ret = av_dict_set(metadata, key, tags[i].value, AV_DICT_APPEND);
        }
    }
    return ret;
}

int ff_rfa_export_picture(AVFormatContext *s, const rfa_picture *picture)
{
    const CodecMime *mime = ff_id3v2_mime_tags;
    AVBufferRef *data;
    AVStream *st;
    int ret;

    while (mime->id != AV_CODEC_ID_NONE && av_strcasecmp(mime->str, picture->mime_type)) {
        mime++;
    }
    if (mime->id == AV_CODEC_ID_NONE || !picture->size ||
        picture->size > INT_MAX - AV_INPUT_BUFFER_PADDING_SIZE || s->nb_streams >= s->max_streams) {
        av_log(s, AV_LOG_WARNING, "Leaving out a picture of type %s\n", picture->mime_type);
        return 0;
    }
    data = av_buffer_allocz(picture->size + AV_INPUT_BUFFER_PADDING_SIZE);
    if (!data) {
        return AVERROR(ENOMEM);
    }
    memcpy(data->data, picture->data, picture->size);
    ret = ff_add_attached_pic(s, NULL, NULL, &data, 0);
    av_buffer_unref(&data);
    if (ret < 0) {
        return ret;
    }

    st = s->streams[s->nb_streams - 1];
    st->codecpar->codec_id = mime->id;
    st->codecpar->width = FFMIN(picture->width, INT_MAX);
    st->codecpar->height = FFMIN(picture->height, INT_MAX);
    if (picture->type < FF_ARRAY_ELEMS(ff_id3v2_picture_types)) {
        ret = av_dict_set(&st->metadata, "comment", ff_id3v2_picture_types[picture->type], 0);
    }
    if (ret >= 0 && *picture->description) {
        ret = av_dict_set(&st->metadata, "title", picture->description, 0);
    }
    return ret;
}

int ff_rfa_export_tracks(AVFormatContext *s, rfa_status status, const rfa_track *tracks,
                         size_t count, const rfa_cue_fault *fault)
{
    int ret;

    if (status == RFA_ERROR_RANGE) {
        av_log(s, AV_LOG_WARNING, "No chapters from the cue sheet: %s\n", fault->reason);
        return 0;
    }
    ret = ff_rfa_error(s, status);
    for (size_t i = 0; i < count && ret >= 0; i++) {
        const rfa_track *track = &tracks[i];
        int64_t end =
            track->frames == RFA_UNKNOWN_FRAMES ? AV_NOPTS_VALUE : track->start + track->frames;
        AVChapter *chapter =
            avpriv_new_chapter(s, track->number, s->streams[0]->time_base, track->start, end, NULL);

        ret = chapter ? ff_rfa_export_tags(&chapter->metadata, track->tags, track->tag_count)
                      : AVERROR(ENOMEM);
    }
    return ret;
}

/* Unknown bytes behind the stream may be audio, as from cat. */
int ff_rfa_judge_end(AVFormatContext *s, uint32_t skipped)
{
    if (skipped & RFA_SKIPPED_BYTES) {
        av_log(s, AV_LOG_ERROR, "Unknown bytes follow the end of the stream\n");
        return AVERROR_INVALIDDATA;
    }
    return AVERROR_EOF;
}
