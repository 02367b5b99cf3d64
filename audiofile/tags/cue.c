/* Cue sheets into and out of the tools. */
#include "audiofile/tags/cue_text.h"

#include <stdio.h>

bool cue_read_file(metadata *meta, const uint8_t *bytes, size_t size, report *log)
{
    buffer copy = {0};
    const char *sheet = text_read_file(&copy, bytes, size, log);
    bool is_text = sheet && (*sheet || REFUSE(log, "the cue sheet is empty"));
    if (is_text) {
        metadata_set(meta, CUE_KEY, sheet);
    }
    buffer_free(&copy);
    return is_text && (!meta->out_of_memory || FAIL_MEMORY(log)) &&
           (!meta->over_limit || REFUSE(log, "beyond the limits (" METADATA_LIMITS ")"));
}

static bool refuse_line(const char *sheet, rfa_cue_fault fault, report *log)
{
    if (!sheet || fault.line == 0) {
        return REFUSE(log, "the FLAC cue sheet: %s", fault.reason);
    }
    for (size_t i = 1; i < fault.line; i++) {
        sheet = text_next_line(sheet);
    }
    sheet += strspn(sheet, " \t");
    return REFUSE(log, "line %zu of the cue sheet, '%.*s': %s", fault.line,
                  (int)smaller(strcspn(sheet, "\r\n"), 80), sheet, fault.reason);
}

static bool parse(const char *sheet, const buffer *blocks, const rfa_info *info, rfa_track **tracks,
                  size_t *count, report *log)
{
    rfa_cue_fault fault;
    rfa_status status =
        rfa_tracks_parse(info, sheet, blocks->data, blocks->size, NULL, tracks, count, &fault);
    if (status == RFA_ERROR_RANGE) {
        return refuse_line(sheet, fault, log);
    }
    return status == RFA_OK || FAIL(log, OUTCOME_IO, "%s", rfa_status_message(status));
}

bool cue_check(const char *sheet, const rfa_info *info, report *log)
{
    rfa_track *tracks = NULL;
    size_t count;
    bool fits = parse(sheet, &(buffer){0}, info, &tracks, &count, log);
    rfa_free(NULL, tracks);
    return fits;
}

bool cue_tracks(const metadata *meta, const rfa_info *info, rfa_track **tracks, size_t *count,
                report *log)
{
    return parse(metadata_find(meta, CUE_KEY), &meta->flac_blocks, info, tracks, count, log);
}

static bool has_block_of_sheet(const metadata *meta, const rfa_info *info, report *log)
{
    rfa_track *both = NULL;
    rfa_track *block = NULL;
    size_t count = 0;
    size_t block_count = 0;
    bool same = parse(NULL, &meta->flac_blocks, info, &block, &block_count, log) &&
                cue_tracks(meta, info, &both, &count, log) && count == block_count;
    for (size_t i = 0; same && i < count; i++) {
        same = both[i].number == block[i].number && both[i].start == block[i].start;
    }
    rfa_free(NULL, both);
    rfa_free(NULL, block);
    return same;
}

void cue_add_block(metadata *meta, const rfa_info *info)
{
    const char *sheet = metadata_find(meta, CUE_KEY);
    report quiet = {0};
    if (sheet && cue_check(sheet, info, &quiet) && !has_block_of_sheet(meta, info, &quiet)) {
        cue_block_from_text(meta, sheet, info);
    }
    meta->out_of_memory |= quiet.outcome == OUTCOME_IO;
}

/* A sheet has no escapes, and a value stays on its line. */
static void append_quoted(buffer *out, const char *text)
{
    buffer_append_text(out, "\"");
    for (; *text; text++) {
        buffer_append(out, *text == '\r' || *text == '\n' ? " " : text, 1);
    }
    buffer_append_text(out, "\"");
}

static void append_file(buffer *out, const char *name)
{
    buffer_append_text(out, "FILE ");
    append_quoted(out, name);
    buffer_append_text(out, " WAVE");
}

void cue_append_track(buffer *sheet, unsigned number, uint64_t frame, uint32_t rate,
                      const char *title)
{
    char line[32];
    snprintf(line, sizeof line, "  TRACK %02u AUDIO\n", number);
    buffer_append_text(sheet, line);
    if (*title) {
        buffer_append_text(sheet, "    TITLE ");
        append_quoted(sheet, title);
        buffer_append_text(sheet, "\n");
    }
    cue_append_index(sheet, 1, frame, rate);
    buffer_append_text(sheet, "\n");
}

/* Players need a FILE before the first track. */
static void append_with_file(buffer *out, const char *sheet, uint32_t rate, const char *file_name)
{
    cue_line line = cue_line_at(sheet, rate);
    while (*line.start && line.command != CUE_TRACK && line.command != CUE_FILE) {
        line = cue_line_at(line.next, rate);
    }
    buffer_append(out, sheet, (size_t)(line.start - sheet));
    if (line.command == CUE_TRACK) {
        append_file(out, file_name ? file_name : "CDImage.wav");
        cue_end_line(out, &line);
    }
    buffer_append_text(out, line.start);
}

const char *cue_find_sheet(buffer *made, const metadata *meta, uint32_t rate)
{
    const char *sheet = metadata_find(meta, CUE_KEY);
    if (sheet) {
        return sheet;
    }
    cue_block_to_text(made, meta, rate);
    return made->size > 0 ? buffer_text(made) : NULL;
}

bool cue_export(buffer *out, const metadata *meta, const rfa_info *info, const char *file_name,
                report *log)
{
    buffer made = {0};
    const char *sheet = cue_find_sheet(&made, meta, info->sample_rate);
    if (!sheet && !made.failed) {
        return REFUSE(log, "it has no cue sheet");
    }
    if (sheet) {
        append_with_file(out, sheet, info->sample_rate, file_name);
    }
    buffer_free(&made);
    return (sheet && !out->failed) || FAIL_MEMORY(log);
}
