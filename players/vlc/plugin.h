/* The VLC 3 plugin: a demuxer that gives PCM. A seekable stream is read through rfa_reader, and any
 * other through rfa_decoder. */
#ifndef RFA_VLC_PLUGIN_H
#define RFA_VLC_PLUGIN_H

#include "players/preface.h"

#include <vlc_common.h>

#include <vlc_demux.h>
#include <vlc_input.h>

struct demux_sys_t {
    rfa_info info;
    rfa_sample_type samples;
    size_t sample_size;
    uint64_t frame; /* the next to leave */

    es_format_t format;
    es_out_id_t *track;
    int selection[INPUT_CHAN_MAX]; /* the stored channel behind each of the format's */

    vlc_meta_t *meta;
    input_title_t *title; /* its seekpoints are the tracks */
    input_attachment_t **pictures;
    int picture_count;
    bool has_front_cover;

    rfa_reader *reader;

    preface preface;
    rfa_decoder *decoder;
    rfa_input input;
    bool input_ended, stream_ended;
    uint8_t buffer[1 << 16];
};

/* Rounds to the nearest microsecond, which below 1 MHz leads back to the same frame. */
static inline int64_t time_of(const demux_sys_t *self, uint64_t frame)
{
    uint64_t rate = self->info.sample_rate;
    return (int64_t)(frame / rate * CLOCK_FREQ + (frame % rate * CLOCK_FREQ + rate / 2) / rate);
}

/* describe.c: the stream in VLC's terms. Metadata for which memory is short is left out. */
void describe_format(demux_sys_t *self);
void describe_speakers(demux_t *demux, const uint8_t *speakers);
void describe_tags(demux_sys_t *self, const rfa_tag *tags, size_t count);
void describe_picture(demux_sys_t *self, const rfa_picture *picture);
/* Takes the outcome of a search for tracks. */
void describe_tracks(demux_t *demux, rfa_status status, const rfa_track *tracks, size_t count,
                     const rfa_cue_fault *fault);

/* source.c */
rfa_status source_open(demux_t *demux);
/* As rfa_reader_read, in the stored order of channels. */
rfa_status source_read(demux_t *demux, void *samples, size_t frames, size_t *got);
void source_close(demux_sys_t *self);

#endif
