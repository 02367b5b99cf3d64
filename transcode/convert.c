#include "transcode/convert.h"

#include "audiofile/samples.h"
#include "audiofile/tags/cue.h"

#include <inttypes.h>
#include <stdlib.h>

#define PULL_SIZE (256 * KIB)

static bool has_end(const export_request *request)
{
    return request->until.is_given || request->track;
}

static bool refuse_beyond_end(conversion *c, uint64_t frames)
{
    return FAIL(c->from->log, OUTCOME_USAGE,
                "%s lies beyond the end, which is at %s (frame %" PRIu64 ")",
                c->first > frames ? "--skip" : "--until",
                format_time(frames, c->from->info.sample_rate).text, frames);
}

/* A file that is cut short ends early through no fault of the user's. */
static bool check_not_cut_short(unpacker *from)
{
    return !from->reader || from->salvages ||
           unpacker_check(from, rfa_reader_damage(from->reader), from->info.frames);
}

static bool choose_range(conversion *c)
{
    const export_request *request = c->request;
    const rfa_info *info = &c->from->info;
    c->first = position_frame(&request->skip, info->sample_rate);
    c->end =
        request->until.is_given ? position_frame(&request->until, info->sample_rate) : info->frames;
    if (request->track) {
        c->first = request->track->start;
        c->end = c->first + request->track->frames;
    }
    if (c->first > info->frames || c->end > info->frames) {
        return check_not_cut_short(c->from) && refuse_beyond_end(c, info->frames);
    }
    return c->first <= c->end || FAIL(c->from->log, OUTCOME_USAGE, "--until lies before --skip");
}

static bool check_selection(const conversion *c)
{
    uint32_t channels = c->from->info.channels;
    const channel_list *list = c->request->channels;
    for (uint32_t i = 0; list && i < list->count; i++) {
        if (list->channels[i] >= channels) {
            return FAIL(c->from->log, OUTCOME_USAGE, "there is no channel %d: it has %" PRIu32,
                        list->channels[i] + 1, channels);
        }
    }
    return true;
}

/* Headers overstate how many low bits are unused, and FLAC would drop them. */
static bool depth_is_true(const conversion *c)
{
    const rfa_info *info = &c->from->info;
    uint8_t samples[16 * KIB];
    int32_t values[sizeof samples];
    size_t got = rfa_reader_seek(c->from->reader, c->first) == RFA_OK;
    for (uint64_t frame = c->first; frame < c->end && got > 0; frame += got) {
        size_t wanted = (size_t)smaller(sizeof samples / frame_size(info), c->end - frame);
        rfa_reader_read(c->from->reader, RFA_SAMPLES_STORED, samples, wanted, &got);
        if (!samples_unpack(values, samples, got * info->channels, info, sample_bits(info))) {
            return false;
        }
    }
    return true;
}

/* Tags, chunks and the length may stand after the samples. */
static bool consult_reader(conversion *c)
{
    rfa_info *info = &c->to.info;
    if (c->to.kind == CONTAINER_FLAC && is_integer(info) &&
        sample_bits(info) < 8 * info->bytes_per_sample && !depth_is_true(c)) {
        info->bits_per_sample = 0;
    }
    if (c->to.kind == CONTAINER_RAW) {
        return true;
    }
    contents_free(&c->held);
    return contents_load(&c->held, c->from);
}

/* Other containers hold a cue sheet only as a tag. */
static void turn_block_into_tag(metadata *meta, const rfa_info *whole)
{
    buffer sheet = {0};
    report quiet = {0};
    if (meta->flac_blocks.size > 0 && cue_export(&sheet, meta, whole, NULL, &quiet) &&
        buffer_text(&sheet)) {
        metadata_set(meta, CUE_KEY, buffer_text(&sheet));
        cue_remove_block(meta);
    }
    meta->out_of_memory |= sheet.failed || quiet.outcome == OUTCOME_IO;
    buffer_free(&sheet);
}

static bool fit_metadata(conversion *c)
{
    const export_request *request = c->request;
    const rfa_info *whole = &c->from->info;
    metadata *meta = &c->held.meta;
    report *log = c->from->log;
    if (request->track) {
        cue_make_track(meta, request->tracks, request->track_count,
                       (size_t)(request->track - request->tracks));
        return check_complete(meta, log);
    }
    if (container_has(c->to.kind, HOLDS_FLAC_BLOCKS)) {
        cue_add_block(meta, whole);
    } else if (container_has(c->to.kind, HOLDS_TAGS)) {
        turn_block_into_tag(meta, whole);
    }
    if (is_cut(request)) {
        cue_cut(meta, whole, c->first, c->end, log);
    }
    return contents_check(&c->held, log) && check_complete(meta, log);
}

bool conversion_open(conversion *c, container kind)
{
    const export_request *request = c->request;
    if (!choose_range(c) || !check_selection(c)) {
        return false;
    }
    c->to = (sink){.kind = kind,
                   .info = c->from->info,
                   .raw_layout = request->raw_layout.bytes_per_sample ? &request->raw_layout : NULL,
                   .meta = &c->held.meta,
                   .log = c->from->log,
                   .from = &c->held.source,
                   .is_cut = is_cut(request),
                   .first_frame = c->first,
                   .selection = request->channels ? request->channels->channels : NULL,
                   .selected = request->channels ? request->channels->count : 0};
    c->to.info.frames = c->end == RFA_UNKNOWN_FRAMES ? c->end : c->end - c->first;
    return (!c->from->reader || consult_reader(c)) && fit_metadata(c) &&
           request->open(request->user, kind, &c->to.out) && sink_open(&c->to);
}

bool conversion_write(conversion *c, const uint8_t *samples, size_t size)
{
    size_t frame = frame_size(&c->to.info);
    uint64_t start = c->next;
    c->next += size / frame;
    uint64_t from = start > c->first ? start : c->first;
    uint64_t to = has_end(c->request) ? smaller(c->next, c->end) : c->next;
    if (from < to &&
        !sink_write(&c->to, samples + (from - start) * frame, (size_t)(to - from) * frame)) {
        return false;
    }
    return c->next < c->end || !has_end(c->request);
}

bool conversion_pull(conversion *c)
{
    size_t frame = frame_size(&c->to.info);
    uint8_t *samples = malloc(PULL_SIZE);
    bool goes_on = samples || FAIL_MEMORY(c->from->log);
    for (c->next = c->first; goes_on && c->next < c->end;) {
        size_t got;
        goes_on = unpacker_read(c->from, c->next, samples,
                                (size_t)smaller(PULL_SIZE / frame, c->end - c->next), &got) &&
                  conversion_write(c, samples, got * frame);
    }
    free(samples);
    bool may_lack_end = !c->request->until.is_given && c->end == c->from->info.frames;
    return report_clean(c->from->log) && (!may_lack_end || check_not_cut_short(c->from));
}

bool conversion_finish(conversion *c)
{
    if (c->next < c->first || (has_end(c->request) && c->next < c->end)) {
        return refuse_beyond_end(c, c->next);
    }
    return contents_check(&c->held, c->from->log) && sink_finish(&c->to);
}

void conversion_close(conversion *c)
{
    sink_close(&c->to);
    contents_free(&c->held);
}
