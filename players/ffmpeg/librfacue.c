/*
 * RFA muxing through librfa: chapters as a cue sheet
 * Copyright (c) The RFA authors
 * SPDX-License-Identifier: MIT
 */

#include "libavutil/bprint.h"

#include "librfa.h"

#define SECTORS 75 /* a second, in a cue sheet's times */

static int64_t chapter_time(const AVChapter *chapter, int64_t time, int rate)
{
    return av_rescale_q(time, chapter->time_base, av_make_q(1, rate));
}

static const char *chapter_text(const AVChapter *chapter, const char *key)
{
    const AVDictionaryEntry *entry = av_dict_get(chapter->metadata, key, NULL, 0);
    return entry ? entry->value : "";
}

/* A cut at a chapter's edge leaves one that is empty. */
static int is_empty(const AVChapter *chapter)
{
    return chapter_time(chapter, chapter->end, SECTORS) ==
           chapter_time(chapter, FFMAX(chapter->start, 0), SECTORS);
}

static rfa_status parse_sheet(AVFormatContext *s, const rfa_info *info, rfa_track **tracks,
                              size_t *count, rfa_cue_fault *fault)
{
    const AVDictionaryEntry *sheet = av_dict_get(s->metadata, "CUESHEET", NULL, 0);
    return rfa_tracks_parse(info, sheet ? sheet->value : NULL, NULL, 0, NULL, tracks, count, fault);
}

/* A sheet that came with the chapters says more than they do, such as where pregaps lie. But it is
 * stale once the audio is cut or the chapters are edited. */
static int sheet_is_current(AVFormatContext *s, const rfa_info *info)
{
    rfa_track *tracks = NULL;
    size_t count = 0;
    int same = parse_sheet(s, info, &tracks, &count, NULL) == RFA_OK && count == s->nb_chapters;

    for (size_t i = 0; same && i < count; i++) {
        const AVChapter *chapter = s->chapters[i];
        same = chapter_time(chapter, chapter->start, info->sample_rate) == tracks[i].start &&
               !is_empty(chapter) && !strcmp(chapter_text(chapter, "title"), tracks[i].title);
    }
    rfa_free(NULL, tracks);
    return same;
}

static void print_field(AVBPrint *sheet, const char *command, const char *text)
{
    if (*text) {
        av_bprintf(sheet, "    %s \"", command);
        for (; *text; text++) {
            av_bprint_chars(sheet, *text == '\r' || *text == '\n' ? ' ' : *text, 1);
        }
        av_bprintf(sheet, "\"\n");
    }
}

/* Returns whether any chapter had to move. */
static int print_sheet(AVFormatContext *s, int rate, AVBPrint *sheet)
{
    int number = 0, moved = 0;

    av_bprintf(sheet, "FILE \"audio.wav\" WAVE\n");
    for (unsigned i = 0; i < s->nb_chapters; i++) {
        const AVChapter *chapter = s->chapters[i];
        int64_t start = chapter_time(chapter, FFMAX(chapter->start, 0), SECTORS);

        if (is_empty(chapter)) {
            continue;
        }
        moved |= av_rescale(start, rate, SECTORS) != chapter_time(chapter, chapter->start, rate);
        av_bprintf(sheet, "  TRACK %02d AUDIO\n", ++number);
        print_field(sheet, "TITLE", chapter_text(chapter, "title"));
        print_field(sheet, "PERFORMER", chapter_text(chapter, "artist"));
        av_bprintf(sheet, "    INDEX 01 %02" PRId64 ":%02d:%02d\n", start / SECTORS / 60,
                   (int)(start / SECTORS % 60), (int)(start % SECTORS));
    }
    return moved;
}

int ff_rfa_store_chapters(AVFormatContext *s, const rfa_info *info)
{
    rfa_cue_fault fault = {0};
    rfa_track *tracks = NULL;
    rfa_status status;
    AVBPrint sheet;
    size_t count;
    int moved, ret;

    if (!s->nb_chapters || sheet_is_current(s, info)) {
        return 0;
    }
    av_bprint_init(&sheet, 0, AV_BPRINT_SIZE_UNLIMITED);
    moved = print_sheet(s, info->sample_rate, &sheet);
    status = av_bprint_is_complete(&sheet)
                 ? rfa_tracks_parse(info, sheet.str, NULL, 0, NULL, &tracks, &count, &fault)
                 : RFA_ERROR_MEMORY;
    if (status != RFA_OK) {
        av_log(s, AV_LOG_WARNING, "Leaving out the chapters, which make no cue sheet: %s\n",
               fault.reason ? fault.reason : rfa_status_message(status));
    } else if (moved) {
        av_log(s, AV_LOG_WARNING, "Chapters move to the nearest 1/75 s, as in a cue sheet\n");
    }
    ret = av_dict_set(&s->metadata, "CUESHEET", status == RFA_OK ? sheet.str : NULL, 0);
    rfa_free(NULL, tracks);
    av_bprint_finalize(&sheet, NULL);
    return ret;
}

void ff_rfa_check_chapters(AVFormatContext *s, const rfa_info *info)
{
    rfa_track *tracks = NULL;
    rfa_cue_fault fault;
    size_t count;

    if (parse_sheet(s, info, &tracks, &count, &fault) == RFA_ERROR_RANGE) {
        av_log(s, AV_LOG_WARNING, "The cue sheet will give no tracks: %s\n", fault.reason);
    }
    rfa_free(NULL, tracks);
}
