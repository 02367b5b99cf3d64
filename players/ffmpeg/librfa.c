/*
 * RFA muxing and demuxing through librfa: what both share
 * Copyright (c) The RFA authors
 * SPDX-License-Identifier: MIT
 */

#include "librfa.h"
#include "internal.h"

/* ff_vorbiscomment_metadata_conv would turn COMMENT into DESCRIPTION, and leave TITLE in capitals.
 */
const AVMetadataConv ff_rfa_metadata_conv[] = {
    {"ALBUM", "album"},
    {"ALBUMARTIST", "album_artist"},
    {"ARTIST", "artist"},
    {"COMMENT", "comment"},
    {"COMPOSER", "composer"},
    {"COPYRIGHT", "copyright"},
    {"DATE", "date"},
    {"DISCNUMBER", "disc"},
    {"ENCODEDBY", "encoded_by"},
    {"ENCODER", "encoder"},
    {"GENRE", "genre"},
    {"PERFORMER", "performer"},
    {"TITLE", "title"},
    {"TRACKNUMBER", "track"},
    {0},
};

enum AVCodecID ff_rfa_codec_id(const rfa_info *info)
{
    switch (info->encoding) {
    case RFA_ENCODING_ALAW:
        return AV_CODEC_ID_PCM_ALAW;
    case RFA_ENCODING_ULAW:
        return AV_CODEC_ID_PCM_MULAW;
    default:
        return ff_get_pcm_codec_id(info->bytes_per_sample * 8, info->encoding == RFA_ENCODING_FLOAT,
                                   info->big_endian,
                                   info->encoding == RFA_ENCODING_SIGNED ? 0xF : 0);
    }
}

int ff_rfa_set_layout(rfa_info *info, enum AVCodecID id)
{
    info->bytes_per_sample = av_get_exact_bits_per_sample(id) / 8;
    if (!info->bytes_per_sample) {
        return 0;
    }
    for (int encoding = RFA_ENCODING_SIGNED; encoding <= RFA_ENCODING_ULAW; encoding++) {
        info->encoding = encoding;
        for (info->big_endian = 0; info->big_endian <= 1; info->big_endian++) {
            if (ff_rfa_codec_id(info) == id) {
                return 1;
            }
        }
    }
    return 0;
}

int ff_rfa_error(AVFormatContext *s, rfa_status status)
{
    if (status == RFA_OK) {
        return 0;
    }
    av_log(s, AV_LOG_ERROR, "librfa: %s\n", rfa_status_message(status));
    switch (status) {
    case RFA_ERROR_MEMORY:
    case RFA_ERROR_MEMORY_LIMIT:
        return AVERROR(ENOMEM);
    case RFA_ERROR_IO:
        return s->pb->error < 0 ? s->pb->error : AVERROR(EIO);
    case RFA_ERROR_VERSION:
    case RFA_ERROR_UNSUPPORTED:
        return AVERROR(ENOSYS);
    case RFA_ERROR_NOT_RFA:
    case RFA_ERROR_DAMAGED:
    case RFA_ERROR_TRUNCATED:
        return AVERROR_INVALIDDATA;
    default:
        return AVERROR(EINVAL);
    }
}
