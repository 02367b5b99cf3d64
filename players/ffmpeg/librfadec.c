/*
 * RFA demuxer, through librfa
 * Copyright (c) The RFA authors
 * SPDX-License-Identifier: MIT
 */

#include "libavutil/intreadwrite.h"

#include "demux.h"
#include "internal.h"
#include "librfadec.h"
#include "replaygain.h"

#define PACKET_BYTES 16384

static int librfa_probe(const AVProbeData *p)
{
    return AV_RB32(p->buf) == MKBETAG(0x89, 'R', 'F', 'A') ? AVPROBE_SCORE_MAX : 0;
}

static void reorder_channels(const RFADemuxContext *c, AVPacket *pkt)
{
    size_t bytes = c->info.bytes_per_sample, size = bytes * c->info.channels;
    uint8_t stored[FF_RFA_SPEAKERS * sizeof(double)];

    for (uint8_t *frame = pkt->data; frame < pkt->data + pkt->size; frame += size) {
        memcpy(stored, frame, size);
        for (unsigned i = 0; i < c->info.channels; i++) {
            memcpy(frame + c->place[i] * bytes, stored + i * bytes, bytes);
        }
    }
}

static int read_source(void *user, void *buffer, size_t size, size_t *got)
{
    AVFormatContext *s = user;
    int ret = 1;

    for (*got = 0; *got < size && ret > 0; *got += FFMAX(ret, 0)) {
        ret = avio_read(s->pb, (uint8_t *)buffer + *got, FFMIN(size - *got, INT_MAX));
    }
    return ret < 0 && ret != AVERROR_EOF;
}

static int seek_source(void *user, uint64_t offset)
{
    AVFormatContext *s = user;
    RFADemuxContext *c = s->priv_data;
    return avio_seek(s->pb, c->origin + offset, SEEK_SET) < 0;
}

/* Damaged tags and pictures need not stop the audio. The last read reports them. */
static int read_metadata(AVFormatContext *s)
{
    RFADemuxContext *c = s->priv_data;
    const rfa_track *tracks = NULL;
    const rfa_tag *tags;
    rfa_cue_fault fault;
    rfa_status status;
    size_t count;
    int ret = 0;

    if (ff_rfa_error(s, rfa_reader_tags(c->reader, &tags, &count)) >= 0) {
        ret = ff_rfa_export_tags(&s->metadata, tags, count);
    }
    for (size_t i = 0; i < rfa_reader_picture_count(c->reader) && ret >= 0; i++) {
        rfa_picture picture = RFA_INIT(rfa_picture);
        if (ff_rfa_error(s, rfa_reader_picture(c->reader, i, &picture)) >= 0) {
            ret = ff_rfa_export_picture(s, &picture);
        }
    }
    status = rfa_reader_tracks(c->reader, &tracks, &count, &fault);
    if (ret < 0 || status == RFA_ERROR_DAMAGED) {
        return ret;
    }
    return ff_rfa_export_tracks(s, status, tracks, count, &fault);
}

/* Nor need a damaged extra, which is most often the source file's header or trailer. */
static int read_speakers(AVFormatContext *s)
{
    RFADemuxContext *c = s->priv_data;
    uint8_t speakers[RFA_MAX_CHANNELS];
    rfa_status status = rfa_reader_speakers(c->reader, speakers);

    if (status == RFA_ERROR_DAMAGED) {
        av_log(s, AV_LOG_WARNING, "Damaged metadata: the speakers may be wrong\n");
    } else if (status != RFA_OK) {
        return ff_rfa_error(s, status);
    }
    ff_rfa_export_speakers(s, speakers);
    return 0;
}

static int open_reader(AVFormatContext *s, int64_t size)
{
    RFADemuxContext *c = s->priv_data;
    rfa_source source = {read_source, seek_source, size, s};
    int ret = ff_rfa_error(s, rfa_reader_open(&source, NULL, &c->reader));

    if (ret < 0) {
        return ret;
    }
    c->info = (rfa_info)RFA_INIT(rfa_info);
    rfa_reader_info(c->reader, &c->info);
    if (rfa_reader_damage(c->reader) != RFA_OK) {
        av_log(s, AV_LOG_WARNING, "librfa: %s\n", rfa_status_message(rfa_reader_damage(c->reader)));
    }
    if ((ret = ff_rfa_export_audio(s)) < 0 || (ret = read_speakers(s)) < 0) {
        return ret;
    }
    return read_metadata(s);
}

static int librfa_read_header(AVFormatContext *s)
{
    RFADemuxContext *c = s->priv_data;
    int64_t size = s->pb->seekable & AVIO_SEEKABLE_NORMAL ? avio_size(s->pb) : -1;
    AVStream *st = avformat_new_stream(s, NULL);
    int ret;

    if (!st) {
        return AVERROR(ENOMEM);
    }
    c->origin = avio_tell(s->pb);
    ret = size > c->origin ? open_reader(s, size - c->origin) : ff_rfa_pipe_open(s);
    return ret < 0 ? ret : ff_replaygain_export(st, s->metadata);
}

/* Reads up to *frames frames, and sets how many. An end or an error lies behind them. */
static int read_frames(AVFormatContext *s, uint8_t *data, size_t *frames)
{
    RFADemuxContext *c = s->priv_data;
    rfa_status status = rfa_reader_read(c->reader, RFA_SAMPLES_STORED, data, *frames, frames);

    if (status != RFA_OK || *frames) {
        return ff_rfa_error(s, status);
    }
    status = rfa_reader_damage(c->reader);
    return status == RFA_OK ? ff_rfa_judge_end(s, rfa_reader_skipped(c->reader))
                            : ff_rfa_error(s, status);
}

static int librfa_read_packet(AVFormatContext *s, AVPacket *pkt)
{
    RFADemuxContext *c = s->priv_data;
    size_t frame_size = s->streams[0]->codecpar->block_align;
    size_t frames = PACKET_BYTES / frame_size;
    int ret = c->end < 0 ? c->end : av_new_packet(pkt, frames * frame_size);

    if (ret < 0) {
        return ret;
    }
    c->end = (c->reader ? read_frames : ff_rfa_pipe_read)(s, pkt->data, &frames);
    if (!frames) {
        return c->end;
    }
    av_shrink_packet(pkt, frames * frame_size);
    if (c->reorder) {
        reorder_channels(c, pkt);
    }
    pkt->pts = pkt->dts = c->frame;
    pkt->duration = frames;
    c->frame += frames;
    return 0;
}

static int librfa_read_seek(AVFormatContext *s, int stream_index, int64_t timestamp,
                            av_unused int flags)
{
    RFADemuxContext *c = s->priv_data;
    AVStream *st = s->streams[0];
    int64_t frame = av_rescale_q(timestamp, s->streams[stream_index]->time_base, st->time_base);
    int ret;

    frame = FFMIN((uint64_t)FFMAX(frame, 0), c->info.frames);
    ret =
        c->reader ? ff_rfa_error(s, rfa_reader_seek(c->reader, frame)) : ff_rfa_pipe_seek(s, frame);
    if (ret < 0) {
        return ret;
    }
    c->frame = frame;
    c->end = 0;
    avpriv_update_cur_dts(s, st, frame);
    return 0;
}

static int librfa_read_close(AVFormatContext *s)
{
    RFADemuxContext *c = s->priv_data;

    rfa_reader_close(c->reader);
    ff_rfa_pipe_close(&c->pipe);
    return 0;
}

const AVInputFormat ff_librfa_demuxer = {
    .name = "rfa",
    .long_name = NULL_IF_CONFIG_SMALL("RFA lossless audio (librfa)"),
    .mime_type = "audio/x-rfa",
    .extensions = "rfa",
    .priv_data_size = sizeof(RFADemuxContext),
    .flags = AVFMT_NOBINSEARCH | AVFMT_NOGENSEARCH | AVFMT_NO_BYTE_SEEK,
    .flags_internal = FF_FMT_INIT_CLEANUP,
    .read_probe = librfa_probe,
    .read_header = librfa_read_header,
    .read_packet = librfa_read_packet,
    .read_seek = librfa_read_seek,
    .read_close = librfa_read_close,
};
