/*
 * RFA muxing and demuxing through librfa: what both share
 * Copyright (c) The RFA authors
 * SPDX-License-Identifier: MIT
 */

#ifndef AVFORMAT_LIBRFA_H
#define AVFORMAT_LIBRFA_H

#include <rfa.h>

#include "avformat.h"
#include "metadata.h"

/** An rfa_speaker below this is the AVChannel of the same number. */
#define FF_RFA_SPEAKERS (AV_CHAN_TOP_BACK_RIGHT + 1)

extern const AVMetadataConv ff_rfa_metadata_conv[];

/** The PCM codec of a stream's stored layout, or AV_CODEC_ID_NONE. */
enum AVCodecID ff_rfa_codec_id(const rfa_info *info);

/** Fill in the stored layout of a PCM codec. Return 0 if RFA has none. */
int ff_rfa_set_layout(rfa_info *info, enum AVCodecID id);

/** Log a failure of librfa, and return its AVERROR code. RFA_OK gives 0. */
int ff_rfa_error(AVFormatContext *s, rfa_status status);

/** Make the CUESHEET entry of s->metadata agree with the chapters, if there are any. */
int ff_rfa_store_chapters(AVFormatContext *s, const rfa_info *info);

/** Warn if the cue sheet does not fit the audio, once the length of that is known. */
void ff_rfa_check_chapters(AVFormatContext *s, const rfa_info *info);

#endif /* AVFORMAT_LIBRFA_H */
