/*
 * RFA demuxing through librfa: inputs that cannot seek
 * Copyright (c) The RFA authors
 * SPDX-License-Identifier: MIT
 */

#include "avio_internal.h"
#include "librfadec.h"

#define MAX_EXTRA_BYTES (16 << 20)

/* Any seek drops the packets that were read ahead to find the streams' parameters. If it aims among
 * them, decoding starts again from this much of the input. */
#define REWIND_BYTES (32 << 20)

static int refill(AVFormatContext *s)
{
    RFADemuxContext *c = s->priv_data;
    RFAPipe *p = &c->pipe;
    int ret = avio_read_partial(s->pb, p->buffer, sizeof(p->buffer));

    p->input = (rfa_input){p->buffer, FFMAX(ret, 0), 0};
    p->input_ended = ret == AVERROR_EOF;
    return p->input_ended ? 0 : FFMIN(ret, 0);
}

static int read_rest(AVFormatContext *s)
{
    RFADemuxContext *c = s->priv_data;
    RFAPipe *p = &c->pipe;
    uint32_t skipped = 0;
    int ret = 0;

    while (ret >= 0) {
        ret = ff_rfa_error(s, rfa_decoder_skipped(p->decoder, &p->input, p->input_ended, &skipped));
        if (ret >= 0) {
            ret = p->input_ended ? ff_rfa_judge_end(s, skipped) : refill(s);
        }
    }
    return ret;
}

static int take_event(AVFormatContext *s, const rfa_event *event)
{
    RFADemuxContext *c = s->priv_data;
    RFAPipe *p = &c->pipe;

    switch (event->type) {
    case RFA_EVENT_NEED_INPUT:
        return refill(s);
    case RFA_EVENT_INFO:
        memcpy(&c->info, event->info, FFMIN(sizeof(c->info), event->info->struct_size));
        return ff_rfa_export_audio(s);
    case RFA_EVENT_TAGS:
        if (++p->tag_lists <= p->tag_lists_exported) {
            return 0;
        }
        p->tag_lists_exported++;
        s->event_flags |= p->started ? AVFMT_EVENT_FLAG_METADATA_UPDATED : 0;
        return ff_rfa_export_tags(&s->metadata, event->tags, event->tag_count);
    case RFA_EVENT_PICTURE:
        if (event->frame) {
            av_log(s, AV_LOG_WARNING, "A picture behind the audio needs a seekable input\n");
        }
        return p->started ? 0 : ff_rfa_export_picture(s, event->picture);
    case RFA_EVENT_EXTRA:
    case RFA_EVENT_DETAIL:
        if (event->extra_kind == RFA_EXTRA_SPEAKERS) {
            av_bprint_append_data(&p->speakers, event->data, event->size);
        } else if (event->extra_kind == RFA_EXTRA_FLAC) {
            av_bprint_append_data(&p->flac_blocks, event->data, event->size);
        }
        return 0;
    case RFA_EVENT_SAMPLES:
        p->samples = (rfa_input){event->data, event->size, 0};
        return 0;
    case RFA_EVENT_END:
        return read_rest(s);
    default:
        return 0;
    }
}

/* Runs the decoder until it has lent samples. */
static int decode(AVFormatContext *s)
{
    RFADemuxContext *c = s->priv_data;
    RFAPipe *p = &c->pipe;
    int ret = 0;

    while (ret >= 0 && p->samples.position == p->samples.size) {
        rfa_event event = RFA_INIT(rfa_event);
        rfa_status status = rfa_decoder_push(p->decoder, &p->input, p->input_ended, NULL, &event);
        ret = status == RFA_OK ? take_event(s, &event) : ff_rfa_error(s, status);
    }
    return ret;
}

static size_t held(const AVBPrint *extra)
{
    return FFMIN(extra->len, extra->size - 1);
}

int ff_rfa_pipe_open(AVFormatContext *s)
{
    RFADemuxContext *c = s->priv_data;
    RFAPipe *p = &c->pipe;
    uint8_t speakers[RFA_MAX_CHANNELS];
    const AVDictionaryEntry *sheet;
    rfa_track *tracks = NULL;
    rfa_cue_fault fault;
    rfa_status status;
    size_t count = 0;
    int ret;

    av_bprint_init(&p->speakers, 0, MAX_EXTRA_BYTES);
    av_bprint_init(&p->flac_blocks, 0, MAX_EXTRA_BYTES);
    if ((ret = ffio_ensure_seekback(s->pb, REWIND_BYTES)) < 0 ||
        (ret = ff_rfa_error(s, rfa_decoder_open(NULL, &p->decoder))) < 0) {
        return ret;
    }
    c->end = decode(s);
    p->started = 1;
    if (c->end < 0 && c->end != AVERROR_EOF) {
        return c->end;
    }
    status = rfa_speakers(&c->info, p->speakers.str, held(&p->speakers), speakers);
    if (status != RFA_OK) {
        return ff_rfa_error(s, status);
    }
    ff_rfa_export_speakers(s, speakers);

    sheet = av_dict_get(s->metadata, "CUESHEET", NULL, 0);
    status = rfa_tracks_parse(&c->info, sheet ? sheet->value : NULL, p->flac_blocks.str,
                              held(&p->flac_blocks), NULL, &tracks, &count, &fault);
    ret = ff_rfa_export_tracks(s, status, tracks, count, &fault);
    rfa_free(NULL, tracks);
    return ret;
}

int ff_rfa_pipe_read(AVFormatContext *s, uint8_t *data, size_t *frames)
{
    RFADemuxContext *c = s->priv_data;
    RFAPipe *p = &c->pipe;
    size_t frame_size = s->streams[0]->codecpar->block_align, wanted = *frames;
    int ret = 0;

    for (*frames = 0; !*frames && (ret = decode(s)) >= 0;) {
        size_t count = (p->samples.size - p->samples.position) / frame_size;

        if (p->frame < c->frame) {
            count = FFMIN(count, c->frame - p->frame);
        } else {
            count = *frames = FFMIN(count, wanted);
            memcpy(data, (const uint8_t *)p->samples.data + p->samples.position,
                   count * frame_size);
        }
        p->samples.position += count * frame_size;
        p->frame += count;
    }
    return ret;
}

int ff_rfa_pipe_seek(AVFormatContext *s, uint64_t frame)
{
    RFADemuxContext *c = s->priv_data;
    RFAPipe *p = &c->pipe;
    rfa_decoder *fresh;
    int ret;

    if (frame >= p->frame && !c->end) {
        return 0;
    }
    if ((ret = ff_rfa_error(s, rfa_decoder_open(NULL, &fresh))) < 0) {
        return ret;
    }
    if (avio_seek(s->pb, c->origin, SEEK_SET) < 0) {
        rfa_decoder_close(fresh);
        return AVERROR(ESPIPE);
    }
    rfa_decoder_close(p->decoder);
    p->decoder = fresh;
    p->input = p->samples = (rfa_input){0};
    p->frame = p->tag_lists = p->input_ended = 0;
    return 0;
}

void ff_rfa_pipe_close(RFAPipe *p)
{
    rfa_decoder_close(p->decoder);
    av_bprint_finalize(&p->speakers, NULL);
    av_bprint_finalize(&p->flac_blocks, NULL);
}
