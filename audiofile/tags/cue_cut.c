/* Fits cue sheets to a cut. Tracks keep their numbers, and the lines without a position stay. */
#include "audiofile/tags/chapters.h"
#include "audiofile/tags/cue_text.h"

#define MAX_TRACK 999 /* CUE_TRACKnn tags of a higher number are left alone */

typedef struct cutter {
    uint64_t first, end;
    uint32_t rate;
    bool on_ticks, moved; /* whether positions are to be MM:SS:FF, and whether that moved one */
    uint64_t free_frame;  /* the first one after the last index written */
    size_t track_count;
    bool dropped[MAX_TRACK + 1];
    buffer out;
} cutter;

/* The nearest tick that keeps the indexes in order and within the cut, if there is one. */
static uint64_t place(cutter *c, uint64_t frame)
{
    uint64_t tick = cue_frame_tick(frame, c->rate);
    uint64_t after = cue_tick_frame(tick, c->rate);
    if (!c->on_ticks || after == frame) {
        return frame;
    }
    uint64_t before = cue_tick_frame(tick - 1, c->rate);
    bool after_fits = after < c->end - c->first && after >= c->free_frame;
    bool takes_before = before >= c->free_frame && (!after_fits || frame - before < after - frame);
    c->moved |= takes_before || after_fits;
    return takes_before ? before : after_fits ? after : frame;
}

static void write_index(cutter *c, const cue_line *line, unsigned number)
{
    uint64_t frame = place(c, line->frame > c->first ? line->frame - c->first : 0);
    cue_append_index(&c->out, number, frame, c->rate);
    cue_end_line(&c->out, line);
    c->free_frame = frame + 1;
}

/* Where the next index of an audio track is, from a line on; with is_start, the next INDEX 01. */
static uint64_t next_index(const cutter *c, cue_line line, bool is_start)
{
    for (bool is_data = false; *line.start; line = cue_line_at(line.next, c->rate)) {
        is_data = line.command == CUE_DATA_TRACK || (is_data && line.command != CUE_TRACK);
        if (line.command == CUE_INDEX && !is_data && (!is_start || line.number > 0)) {
            return line.frame;
        }
    }
    return UINT64_MAX;
}

static cue_line next_track(const cutter *c, cue_line line)
{
    while (*line.start && line.command != CUE_TRACK && line.command != CUE_DATA_TRACK) {
        line = cue_line_at(line.next, c->rate);
    }
    return line;
}

/* A track stays if the cut has some of it between its INDEX 01 and the next one's pregap. Returns
 * the line after it. */
static cue_line cut_track(cutter *c, cue_line line)
{
    cue_line after = next_track(c, cue_line_at(line.next, c->rate));
    uint64_t start = line.command == CUE_TRACK ? next_index(c, line, true) : UINT64_MAX;
    bool stays = start < c->end && next_index(c, after, false) > c->first;
    c->track_count += stays;
    if (!stays && line.number <= MAX_TRACK) {
        c->dropped[line.number] = true;
    }
    for (unsigned next = 1; line.start < after.start; line = cue_line_at(line.next, c->rate)) {
        if (line.command == CUE_FILE || (stays && line.command != CUE_INDEX)) {
            buffer_append(&c->out, line.start, (size_t)(line.next - line.start));
        } else if (stays && line.number == 0 && start > c->first) {
            write_index(c, &line, 0);
        } else if (stays && line.number > 0 &&
                   (next == 1 || (line.frame > c->first && line.frame < c->end))) {
            write_index(c, &line, next++);
        }
    }
    return after;
}

/* The sheet for the cut, which lasts until the next call; NULL if no track is left. */
static const char *cut_sheet(cutter *c, const char *sheet, bool on_ticks)
{
    c->on_ticks = on_ticks;
    c->out.size = c->track_count = 0;
    c->free_frame = 0;
    cue_line line = next_track(c, cue_line_at(sheet, c->rate));
    buffer_append(&c->out, sheet, (size_t)(line.start - sheet));
    while (*line.start) {
        line = cut_track(c, line);
    }
    return c->track_count > 0 && c->first < c->end ? buffer_text(&c->out) : NULL;
}

static bool fits(metadata *meta, const char *sheet, const rfa_info *info)
{
    report quiet = {0};
    bool is_sound = sheet && cue_check(sheet, info, &quiet);
    meta->out_of_memory |= quiet.outcome == OUTCOME_IO;
    return is_sound;
}

static bool cut_block(cutter *c, metadata *meta, const rfa_info *whole, const rfa_info *part)
{
    buffer text = {0};
    bool has_block = cue_block_to_text(&text, meta, c->rate);
    const char *sheet =
        has_block && part->frames != RFA_UNKNOWN_FRAMES && fits(meta, buffer_text(&text), whole)
            ? cut_sheet(c, buffer_text(&text), false)
            : NULL;
    cue_remove_block(meta);
    if (sheet) {
        cue_block_from_text(meta, sheet, part);
    }
    meta->out_of_memory |= text.failed;
    buffer_free(&text);
    return sheet || !has_block;
}

static bool cut_tag(cutter *c, metadata *meta, const rfa_info *whole, const rfa_info *part)
{
    const char *old = metadata_find(meta, CUE_KEY);
    if (!old) {
        return true;
    }
    const char *sheet = fits(meta, old, whole) ? cut_sheet(c, old, true) : NULL;
    if (sheet && !fits(meta, sheet, part)) { /* indexes lie closer than a tick */
        c->moved = false;
        sheet = cut_sheet(c, old, false);
    }
    metadata_set(meta, CUE_KEY, sheet);
    return sheet != NULL;
}

static bool is_outdated(const rfa_tag *tag, const void *user)
{
    const cutter *c = user;
    const char *name;
    long track = cue_track_of_key(tag->key, &name);
    return track >= 0 && track <= MAX_TRACK && c->dropped[track];
}

void cue_cut(metadata *meta, const rfa_info *info, uint64_t first, uint64_t end, report *log)
{
    end = smaller(end, info->frames);
    if (first == 0 && end == info->frames) {
        return;
    }
    rfa_info part = *info;
    part.frames = end == RFA_UNKNOWN_FRAMES ? end : end - first;
    cutter c = {.first = first, .end = end, .rate = info->sample_rate};
    bool kept_block = cut_block(&c, meta, info, &part);
    if (!cut_tag(&c, meta, info, &part) || !kept_block) {
        report_loss(log, "a cue sheet is left out, since it cannot be fitted to the cut");
    }
    if (c.moved) {
        report_warning(log, "the times in the CUESHEET tag are rounded to 1/75 s");
    }
    metadata_remove_if(meta, is_outdated, &c);
    chapters_cut(meta, c.rate, first, end, log);
    /* These state the length of the whole. */
    metadata_set(meta, "TLEN", NULL);
    metadata_set(meta, "ITUNSMPB", NULL);
    meta->out_of_memory |= c.out.failed;
    buffer_free(&c.out);
}
