/*
 * RFA demuxer, through librfa
 * Copyright (c) The RFA authors
 * SPDX-License-Identifier: MIT
 */

/**
 * @file
 * A seekable input is read through rfa_reader, and any other through rfa_decoder. Either way the
 * packets are PCM in the stored layout, in stream 0.
 */

#ifndef AVFORMAT_LIBRFADEC_H
#define AVFORMAT_LIBRFADEC_H

#include "libavutil/bprint.h"

#include "librfa.h"

typedef struct RFAPipe {
    rfa_decoder *decoder;
    rfa_input input;
    int input_ended;
    rfa_input samples; /**< lent by the decoder */
    uint64_t frame;    /**< the one at samples.position */
    int started;       /**< whether all that precedes the audio has been exported */
    unsigned tag_lists, tag_lists_exported; /**< they differ after a rewind */
    AVBPrint speakers, flac_blocks;
    uint8_t buffer[1 << 16];
} RFAPipe;

typedef struct RFADemuxContext {
    rfa_info info;
    int64_t origin; /**< of the stream in the input, which may begin with an ID3v2 tag */
    uint64_t frame; /**< the next to leave */
    int end;        /**< once negative, what each read returns until a seek */
    int reorder;    /**< whether stored channel i goes to place[i] */
    uint8_t place[FF_RFA_SPEAKERS];
    rfa_reader *reader; /**< NULL for a pipe */
    RFAPipe pipe;
} RFADemuxContext;

/** Describe stream 0 from the context's info. */
int ff_rfa_export_audio(AVFormatContext *s);

/** Set the channel layout from an rfa_speaker a channel. */
void ff_rfa_export_speakers(AVFormatContext *s, const uint8_t *speakers);

/** Add tags under FFmpeg's names. The values of one key are joined with semicolons. */
int ff_rfa_export_tags(AVDictionary **metadata, const rfa_tag *tags, size_t count);

/** Add a picture as a stream of its own. */
int ff_rfa_export_picture(AVFormatContext *s, const rfa_picture *picture);

/** Add chapters from the outcome of a search for tracks. */
int ff_rfa_export_tracks(AVFormatContext *s, rfa_status status, const rfa_track *tracks,
                         size_t count, const rfa_cue_fault *fault);

/** What the last read returns, given the rfa_skipped bits. */
int ff_rfa_judge_end(AVFormatContext *s, uint32_t skipped);

int ff_rfa_pipe_open(AVFormatContext *s);

/** Read up to *frames frames from the context's frame on, and set how many. */
int ff_rfa_pipe_read(AVFormatContext *s, uint8_t *data, size_t *frames);

/** Make a frame reachable by ff_rfa_pipe_read(). */
int ff_rfa_pipe_seek(AVFormatContext *s, uint64_t frame);

void ff_rfa_pipe_close(RFAPipe *p);

#endif /* AVFORMAT_LIBRFADEC_H */
