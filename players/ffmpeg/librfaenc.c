/*
 * RFA muxer, through librfa
 * Copyright (c) The RFA authors
 * SPDX-License-Identifier: MIT
 */

#include "libavcodec/packet_internal.h"
#include "libavutil/avstring.h"
#include "libavutil/opt.h"

#include "id3v2.h"
#include "internal.h"
#include "librfa.h"

#define FRONT_COVER 3
#define MAX_QUEUED (16 << 20)

typedef struct RFAMuxContext {
    const AVClass *class;
    int level, compatible, verify;

    rfa_encoder *encoder;
    rfa_info info;
    int audio_index;

    /* Pictures belong before the audio, where the reader of a pipe needs them. So up to MAX_QUEUED
     * bytes of audio wait for them, and a picture that comes later still goes at the end. */
    int missing_pictures;
    int audio_started;
    PacketList queue;
    int64_t audio_bytes;

    uint8_t buffer[1 << 16];
} RFAMuxContext;

static const char *picture_mime_type(enum AVCodecID id)
{
    const CodecMime *mime = ff_id3v2_mime_tags;
    while (mime->id != AV_CODEC_ID_NONE && mime->id != id) {
        mime++;
    }
    return mime->id == AV_CODEC_ID_NONE ? NULL : mime->str;
}

static int librfa_query_codec(enum AVCodecID id, av_unused int std_compliance)
{
    rfa_info info;
    return picture_mime_type(id) ? MKTAG('A', 'P', 'I', 'C') : ff_rfa_set_layout(&info, id);
}

static uint8_t speaker_of(AVFormatContext *s, const AVChannelLayout *layout, int index)
{
    enum AVChannel channel = av_channel_layout_channel_from_index(layout, index);

    if (channel >= 0 && channel < FF_RFA_SPEAKERS) {
        return channel;
    }
    if (channel == AV_CHAN_STEREO_LEFT || channel == AV_CHAN_STEREO_RIGHT) {
        return channel - AV_CHAN_STEREO_LEFT + AV_CHAN_FRONT_LEFT;
    }
    if (channel == AV_CHAN_AMBISONIC_BASE + index) {
        return RFA_SPEAKER_ACN_SN3D;
    }
    if (channel != AV_CHAN_UNKNOWN && channel != AV_CHAN_UNUSED) {
        av_log(s, AV_LOG_WARNING, "RFA has no name for the speaker of channel %d\n", index);
    }
    return RFA_SPEAKER_NONE;
}

/* Fills in the mask if that can say it all, or else speakers. Returns how many of those. */
static int describe_speakers(AVFormatContext *s, const AVChannelLayout *layout, uint8_t *speakers)
{
    RFAMuxContext *c = s->priv_data;
    uint32_t mask = 0;
    int in_order = 1;

    if (layout->order == AV_CHANNEL_ORDER_UNSPEC) {
        return 0;
    }
    for (int i = 0; i < layout->nb_channels; i++) {
        speakers[i] = speaker_of(s, layout, i);
        in_order = in_order && speakers[i] < FF_RFA_SPEAKERS && !(mask >> speakers[i]);
        mask |= in_order ? 1U << speakers[i] : 0;
    }
    c->info.channel_mask = in_order ? mask : 0;
    return in_order ? 0 : layout->nb_channels;
}

static int open_encoder(AVFormatContext *s, const AVCodecParameters *par)
{
    RFAMuxContext *c = s->priv_data;
    rfa_options options = RFA_INIT(rfa_options);
    uint8_t speakers[RFA_MAX_CHANNELS];
    rfa_status status;
    int count;

    c->info = (rfa_info)RFA_INIT(rfa_info);
    if (!ff_rfa_set_layout(&c->info, par->codec_id)) {
        av_log(s, AV_LOG_ERROR, "RFA takes integer PCM of up to 32 bits or floats, not %s\n",
               avcodec_get_name(par->codec_id));
        return AVERROR(EINVAL);
    }
    if (par->ch_layout.nb_channels > RFA_MAX_CHANNELS) {
        return ff_rfa_error(s, RFA_ERROR_LIMIT);
    }
    if (c->compatible && c->level == RFA_LEVEL_MAX) {
        av_log(s, AV_LOG_ERROR, "The level max cannot be compatible with librfa 1.0\n");
        return AVERROR(EINVAL);
    }
    c->info.frames = RFA_UNKNOWN_FRAMES;
    c->info.sample_rate = par->sample_rate;
    c->info.channels = par->ch_layout.nb_channels;
    if (c->info.encoding <= RFA_ENCODING_UNSIGNED) {
        c->info.bits_per_sample =
            av_clip(par->bits_per_raw_sample, 0, 8 * c->info.bytes_per_sample);
    }
    count = describe_speakers(s, &par->ch_layout, speakers);

    options.level = c->level;
    options.compatible = c->compatible;
    options.verify = c->verify;
    status = rfa_encoder_open(&c->info, &options, &c->encoder);
    if (status == RFA_OK && count) {
        status = rfa_encoder_add_extra(c->encoder, RFA_EXTRA_SPEAKERS, speakers, count);
    }
    return ff_rfa_error(s, status);
}

static int librfa_init(AVFormatContext *s)
{
    RFAMuxContext *c = s->priv_data;

    for (unsigned i = 0; i < s->nb_streams; i++) {
        if (picture_mime_type(s->streams[i]->codecpar->codec_id)) {
            c->missing_pictures++;
        } else {
            c->audio_index = i;
        }
    }
    if (s->nb_streams != c->missing_pictures + 1) {
        av_log(s, AV_LOG_ERROR, "RFA holds exactly one audio stream, and pictures\n");
        return AVERROR(EINVAL);
    }
    return open_encoder(s, s->streams[c->audio_index]->codecpar);
}

/* What librfa refuses to take, such as text that is not UTF-8, need not stop the audio. */
static int leave_out(AVFormatContext *s, rfa_status status, const char *kind, const char *name)
{
    if (status != RFA_ERROR_ARGUMENT && status != RFA_ERROR_LIMIT) {
        return ff_rfa_error(s, status);
    }
    av_log(s, AV_LOG_WARNING, "Leaving out the %s %s, which RFA cannot hold\n", kind, name);
    return 0;
}

static int librfa_write_header(AVFormatContext *s)
{
    RFAMuxContext *c = s->priv_data;
    AVDictionaryEntry *entry = NULL;
    int count = 0, ret = ff_rfa_store_chapters(s, &c->info);
    rfa_tag *tags;

    if (ret < 0) {
        return ret;
    }
    ff_metadata_conv(&s->metadata, ff_rfa_metadata_conv, NULL);
    tags = av_calloc(av_dict_count(s->metadata), sizeof(*tags));
    if (!tags) {
        return AVERROR(ENOMEM);
    }
    while ((entry = av_dict_get(s->metadata, "", entry, AV_DICT_IGNORE_SUFFIX))) {
        for (char *letter = entry->key; *letter; letter++) {
            *letter = av_toupper(*letter);
        }
        tags[count++] = (rfa_tag){entry->key, entry->value};
    }
    if (count && rfa_encoder_add_tags(c->encoder, tags, count) != RFA_OK) {
        for (int i = 0; i < count && ret >= 0; i++) {
            ret = leave_out(s, rfa_encoder_add_tags(c->encoder, &tags[i], 1), "tag", tags[i].key);
        }
    }
    av_free(tags);
    return ret;
}

static int add_picture(AVFormatContext *s, const AVStream *st, const AVPacket *pkt)
{
    RFAMuxContext *c = s->priv_data;
    const AVDictionaryEntry *type = av_dict_get(st->metadata, "comment", NULL, 0);
    const AVDictionaryEntry *title = av_dict_get(st->metadata, "title", NULL, 0);
    rfa_picture picture = RFA_INIT(rfa_picture);

    picture.type = FRONT_COVER;
    for (unsigned i = 0; type && i < FF_ARRAY_ELEMS(ff_id3v2_picture_types); i++) {
        if (!av_strcasecmp(type->value, ff_id3v2_picture_types[i])) {
            picture.type = i;
        }
    }
    picture.width = st->codecpar->width;
    picture.height = st->codecpar->height;
    picture.mime_type = picture_mime_type(st->codecpar->codec_id);
    picture.description = title ? title->value : "";
    picture.data = pkt->data;
    picture.size = pkt->size;
    return leave_out(s, rfa_encoder_add_picture(c->encoder, &picture), "picture",
                     picture.description);
}

/* Adds the pictures that wait in their streams' priv_data. */
static int add_pictures(AVFormatContext *s)
{
    int ret = 0;

    for (unsigned i = 0; i < s->nb_streams && ret >= 0; i++) {
        AVPacket *pkt = s->streams[i]->priv_data;
        if (pkt && pkt->size) {
            ret = add_picture(s, s->streams[i], pkt);
            av_packet_unref(pkt);
        }
    }
    return ret;
}

/* Encodes a packet's samples, or with NULL ends the stream. */
static int encode(AVFormatContext *s, const AVPacket *pkt)
{
    RFAMuxContext *c = s->priv_data;
    rfa_input input = {pkt ? pkt->data : NULL, pkt ? pkt->size : 0, 0};
    rfa_status status = RFA_OK;

    for (int done = 0; status == RFA_OK && !done;) {
        rfa_output output = {c->buffer, sizeof(c->buffer), 0};
        if (pkt) {
            status = rfa_encoder_write(c->encoder, &input, &output);
            done = input.position == input.size && output.position < output.size;
        } else {
            status = rfa_encoder_finish(c->encoder, &output, &done);
        }
        avio_write(s->pb, c->buffer, output.position);
    }
    return ff_rfa_error(s, status);
}

static int start_audio(AVFormatContext *s)
{
    RFAMuxContext *c = s->priv_data;
    AVPacket *pkt = ffformatcontext(s)->pkt;
    int ret = add_pictures(s);

    c->audio_started = 1;
    while (ret >= 0 && avpriv_packet_list_get(&c->queue, pkt) >= 0) {
        ret = encode(s, pkt);
        av_packet_unref(pkt);
    }
    return ret;
}

static int librfa_write_packet(AVFormatContext *s, AVPacket *pkt)
{
    RFAMuxContext *c = s->priv_data;
    AVStream *st = s->streams[pkt->stream_index];
    int ret = 0;

    if (st->index == c->audio_index) {
        c->audio_bytes += pkt->size;
        if (c->audio_started) {
            return encode(s, pkt);
        }
        ret = avpriv_packet_list_put(&c->queue, pkt, av_packet_ref, 0);
    } else if (!st->priv_data) {
        c->missing_pictures--;
        st->priv_data = av_packet_clone(pkt);
        ret = st->priv_data ? 0 : AVERROR(ENOMEM);
    } else if (st->nb_frames == 1) {
        av_log(s, AV_LOG_WARNING, "Keeping only the first picture of stream %d\n", st->index);
    }
    if (ret >= 0 && !c->audio_started && (!c->missing_pictures || c->audio_bytes > MAX_QUEUED)) {
        ret = start_audio(s);
    }
    return ret;
}

static int librfa_write_trailer(AVFormatContext *s)
{
    RFAMuxContext *c = s->priv_data;
    int ret = c->audio_started ? add_pictures(s) : start_audio(s);

    if (c->missing_pictures) {
        av_log(s, AV_LOG_WARNING, "No packet came for %d of the pictures\n", c->missing_pictures);
    }
    c->info.frames = c->audio_bytes / c->info.bytes_per_sample / c->info.channels;
    ff_rfa_check_chapters(s, &c->info);
    return ret < 0 ? ret : encode(s, NULL);
}

static void librfa_deinit(AVFormatContext *s)
{
    RFAMuxContext *c = s->priv_data;

    rfa_encoder_close(c->encoder);
    avpriv_packet_list_free(&c->queue);
    for (unsigned i = 0; i < s->nb_streams; i++) {
        av_packet_free((AVPacket **)&s->streams[i]->priv_data);
    }
}

/* clang-format off */
#define OFFSET(x) offsetof(RFAMuxContext, x)
#define E AV_OPT_FLAG_ENCODING_PARAM
static const AVOption librfa_options[] = {
    /* Not "level", which ffmpeg would also give to the encoder. */
    { "rfa_level", "compression level", OFFSET(level), AV_OPT_TYPE_INT, {.i64 = RFA_LEVEL_DEFAULT}, 0, RFA_LEVEL_MAX, E, "level" },
        { "fast",    "the quickest",                 0, AV_OPT_TYPE_CONST, {.i64 = RFA_LEVEL_FAST},    0, 0, E, "level" },
        { "default", "small and quick",              0, AV_OPT_TYPE_CONST, {.i64 = RFA_LEVEL_DEFAULT}, 0, 0, E, "level" },
        { "best",    "smaller and slower",           0, AV_OPT_TYPE_CONST, {.i64 = RFA_LEVEL_BEST},    0, 0, E, "level" },
        { "max",     "the smallest and the slowest", 0, AV_OPT_TYPE_CONST, {.i64 = RFA_LEVEL_MAX},     0, 0, E, "level" },
    { "compatible", "write only what librfa 1.0 reads", OFFSET(compatible), AV_OPT_TYPE_BOOL, {.i64 = 0}, 0, 1, E, NULL },
    { "verify", "decode each packet and compare it", OFFSET(verify), AV_OPT_TYPE_BOOL, {.i64 = 0}, 0, 1, E, NULL },
    { NULL },
};
/* clang-format on */

static const AVClass librfa_muxer_class = {
    .class_name = "RFA muxer",
    .item_name = av_default_item_name,
    .option = librfa_options,
    .version = LIBAVUTIL_VERSION_INT,
};

const AVOutputFormat ff_librfa_muxer = {
    .name = "rfa",
    .long_name = NULL_IF_CONFIG_SMALL("RFA lossless audio (librfa)"),
    .mime_type = "audio/x-rfa",
    .extensions = "rfa",
    .priv_data_size = sizeof(RFAMuxContext),
    .audio_codec = AV_CODEC_ID_PCM_S16LE,
    .video_codec = AV_CODEC_ID_PNG,
    .init = librfa_init,
    .write_header = librfa_write_header,
    .write_packet = librfa_write_packet,
    .write_trailer = librfa_write_trailer,
    .deinit = librfa_deinit,
    .query_codec = librfa_query_codec,
    .flags = AVFMT_NOTIMESTAMPS | AVFMT_NODIMENSIONS | AVFMT_KEEP_SOURCE,
    .priv_class = &librfa_muxer_class,
};
