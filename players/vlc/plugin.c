/* The module, its blocks of samples and its answers to the player. */
#define VLC_MODULE_COPYRIGHT "Copyright (C) The RFA authors"
#define VLC_MODULE_LICENSE "MIT"

#include "plugin.h"

#include <vlc_aout.h>
#include <vlc_dialog.h>
#include <vlc_interrupt.h>
#include <vlc_meta.h>
#include <vlc_plugin.h>

enum {
    BLOCKS_A_SECOND = 25,
    MOST_BLOCK_FRAMES = 16384
};

static void report(demux_t *demux, rfa_status status)
{
    const char *cause = rfa_status_message(status);
    msg_Err(demux, "cannot decode %s at frame %" PRIu64 ": %s", demux->psz_location,
            demux->p_sys->frame, cause);
    vlc_dialog_display_error(demux, "Cannot decode RFA", "%s", cause);
}

static void update_chapter(demux_t *demux)
{
    const demux_sys_t *self = demux->p_sys;
    int64_t now = time_of(self, self->frame);
    int chapter = 0;
    while (chapter + 1 < self->title->i_seekpoint &&
           self->title->seekpoint[chapter + 1]->i_time_offset <= now) {
        chapter++;
    }
    if (chapter != demux->info.i_seekpoint) {
        demux->info.i_seekpoint = chapter;
        demux->info.i_update |= INPUT_UPDATE_SEEKPOINT;
    }
}

static void send_block(demux_t *demux, block_t *block)
{
    const demux_sys_t *self = demux->p_sys;
    block->i_pts = block->i_dts = VLC_TS_0 + time_of(self, self->frame);
    es_out_SetPCR(demux->out, block->i_pts);
    es_out_Send(demux->out, self->track, block);
}

static bool send_samples(demux_t *demux, const void *samples, size_t frames)
{
    demux_sys_t *self = demux->p_sys;
    const audio_format_t *audio = &self->format.audio;
    block_t *block = block_Alloc(frames * audio->i_blockalign);
    if (!block) {
        return false;
    }
    aout_ChannelExtract(block->p_buffer, audio->i_channels, samples, (int)self->info.channels,
                        (int)frames, self->selection, (int)audio->i_bitspersample);
    block->i_nb_samples = (unsigned)frames;
    update_chapter(demux);
    send_block(demux, block);
    self->frame += frames;
    return true;
}

/* When VLC converts, it holds each block until the next comes, and so would lose the last. It
 * ignores an empty block, and plays nothing of one that is shorter than a frame. */
static void send_end(demux_t *demux)
{
    block_t *block = block_Alloc(1);
    if (block) {
        block->p_buffer[0] = 0;
        send_block(demux, block);
    }
}

static int play_block(demux_t *demux)
{
    demux_sys_t *self = demux->p_sys;
    size_t frames = VLC_CLIP(self->info.sample_rate / BLOCKS_A_SECOND, 1, MOST_BLOCK_FRAMES);
    size_t got = 0;
    void *samples = vlc_alloc(frames, self->sample_size * self->info.channels);
    rfa_status status = samples ? source_read(demux, samples, frames, &got) : RFA_ERROR_MEMORY;
    if (got > 0 && !send_samples(demux, samples, got)) {
        status = RFA_ERROR_MEMORY;
    }
    bool ended = status != RFA_OK || got == 0;
    if (ended) {
        send_end(demux);
    }
    free(samples);
    /* A fault ends the input as its end would, since an error would drop the sound audio that VLC
     * still holds. */
    if (status != RFA_OK && !vlc_killed()) {
        report(demux, status);
    }
    return ended ? VLC_DEMUXER_EOF : VLC_DEMUXER_SUCCESS;
}

static int seek(demux_t *demux, double target)
{
    demux_sys_t *self = demux->p_sys;
    uint64_t frame = target > 0 ? self->info.frames : 0;
    if (target > 0 && target < (double)self->info.frames) {
        frame = (uint64_t)(target + 0.5);
    }
    if (!self->reader || rfa_reader_seek(self->reader, frame) != RFA_OK) {
        return VLC_EGENERIC;
    }
    self->frame = frame;
    update_chapter(demux);
    return VLC_SUCCESS;
}

static int seek_time(demux_t *demux, int64_t time)
{
    return seek(demux, (double)time * demux->p_sys->info.sample_rate / CLOCK_FREQ);
}

static int seek_chapter(demux_t *demux, int chapter)
{
    const input_title_t *title = demux->p_sys->title;
    return chapter >= 0 && chapter < title->i_seekpoint
               ? seek_time(demux, title->seekpoint[chapter]->i_time_offset)
               : VLC_EGENERIC;
}

static int copy_titles(const demux_sys_t *self, va_list args)
{
    input_title_t **titles = self->title->i_seekpoint ? malloc(sizeof(input_title_t *)) : NULL;
    if (titles) {
        titles[0] = vlc_input_title_Duplicate(self->title);
    }
    if (!titles || !titles[0]) {
        free(titles);
        return VLC_EGENERIC;
    }
    *va_arg(args, input_title_t ***) = titles;
    *va_arg(args, int *) = 1;
    *va_arg(args, int *) = 0; /* what to add to the numbers of titles, */
    *va_arg(args, int *) = 0; /* and of chapters */
    return VLC_SUCCESS;
}

static int copy_pictures(const demux_sys_t *self, va_list args)
{
    input_attachment_t **copies =
        self->picture_count ? vlc_alloc((size_t)self->picture_count, sizeof(input_attachment_t *))
                            : NULL;
    if (!copies) {
        return VLC_EGENERIC;
    }
    int count = 0;
    for (int i = 0; i < self->picture_count; i++) {
        copies[count] = vlc_input_attachment_Duplicate(self->pictures[i]);
        count += copies[count] != NULL;
    }
    *va_arg(args, input_attachment_t ***) = copies;
    *va_arg(args, int *) = count;
    return VLC_SUCCESS;
}

static int control(demux_t *demux, int query, va_list args)
{
    demux_sys_t *self = demux->p_sys;
    int64_t length = self->title->i_length, now = time_of(self, self->frame);
    switch (query) {
    case DEMUX_CAN_SEEK:
        *va_arg(args, bool *) = self->reader != NULL;
        return VLC_SUCCESS;
    case DEMUX_GET_LENGTH:
        *va_arg(args, int64_t *) = length;
        return VLC_SUCCESS;
    case DEMUX_GET_TIME:
        *va_arg(args, int64_t *) = now;
        return VLC_SUCCESS;
    case DEMUX_GET_POSITION:
        *va_arg(args, double *) = length > 0 ? (double)now / (double)length : 0;
        return VLC_SUCCESS;
    case DEMUX_SET_TIME:
        return seek_time(demux, va_arg(args, int64_t));
    case DEMUX_SET_POSITION:
        return seek(demux, va_arg(args, double) * (double)self->info.frames);
    case DEMUX_SET_TITLE:
        return va_arg(args, int) == 0 ? seek(demux, 0) : VLC_EGENERIC;
    case DEMUX_SET_SEEKPOINT:
        return seek_chapter(demux, va_arg(args, int));
    case DEMUX_GET_TITLE_INFO:
        return copy_titles(self, args);
    case DEMUX_GET_META:
        vlc_meta_Merge(va_arg(args, vlc_meta_t *), self->meta);
        return VLC_SUCCESS;
    case DEMUX_HAS_UNSUPPORTED_META:
        *va_arg(args, bool *) = false;
        return VLC_SUCCESS;
    case DEMUX_GET_ATTACHMENTS:
        return copy_pictures(self, args);
    case DEMUX_CAN_PAUSE:
    case DEMUX_SET_PAUSE_STATE:
    case DEMUX_CAN_CONTROL_PACE:
    case DEMUX_GET_PTS_DELAY:
        return demux_vaControlHelper(demux->s, 0, -1, 0, 1, query, args);
    default:
        return VLC_EGENERIC;
    }
}

static void close_demux(vlc_object_t *object)
{
    demux_sys_t *self = ((demux_t *)object)->p_sys;
    source_close(self);
    for (int i = 0; i < self->picture_count; i++) {
        vlc_input_attachment_Delete(self->pictures[i]);
    }
    free(self->pictures);
    vlc_input_title_Delete(self->title);
    if (self->meta) {
        vlc_meta_Delete(self->meta);
    }
    free(self);
}

/* VLC has already passed over any ID3v2 tag. */
static int open_demux(vlc_object_t *object)
{
    static const uint8_t magic[] = {0x89, 'R', 'F', 'A'};
    demux_t *demux = (demux_t *)object;
    const uint8_t *start;
    if (vlc_stream_Peek(demux->s, &start, sizeof magic) < (ssize_t)sizeof magic ||
        memcmp(start, magic, sizeof magic) != 0) {
        return VLC_EGENERIC;
    }
    demux_sys_t *self = demux->p_sys = calloc(1, sizeof *self);
    if (!self) {
        return VLC_ENOMEM;
    }
    self->meta = vlc_meta_New();
    self->title = vlc_input_title_New();
    rfa_status status = self->meta && self->title ? source_open(demux) : RFA_ERROR_MEMORY;
    if (status == RFA_OK) {
        self->track = es_out_Add(demux->out, &self->format);
        status = self->track ? RFA_OK : RFA_ERROR_MEMORY;
    }
    if (status != RFA_OK) {
        report(demux, status);
        close_demux(object);
        return VLC_ETIMEOUT; /* which keeps other demuxers from making noise of the file */
    }
    if (self->info.frames != RFA_UNKNOWN_FRAMES) {
        self->title->i_length = time_of(self, self->info.frames);
    }
    demux->pf_demux = play_block;
    demux->pf_control = control;
    return VLC_SUCCESS;
}

/* clang-format off */
vlc_module_begin()
    set_shortname("RFA")
    set_description("RFA lossless audio")
    set_category(CAT_INPUT)
    set_subcategory(SUBCAT_INPUT_DEMUX)
    set_capability("demux", 150)
    set_callbacks(open_demux, close_demux)
vlc_module_end()
