/* Output other than the source's own bytes: another container, or a cut. */
#include "audiofile/samples.h"
#include "cli/terminal.h"
#include "decoder/rfdec.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#define PULL_SIZE (256 * KIB)

static bool refuse_beyond_end(conversion *c, uint64_t frames)
{
    return FAIL(&c->current->log, OUTCOME_USAGE,
                "%s lies beyond the end, which is at %s (frame %" PRIu64 ")",
                c->first > frames ? "--skip" : "--until",
                format_position(frames, c->current->sample_rate).text, frames);
}

/* A file that is cut short ends early through no fault of the user's. */
static bool choose_range(conversion *c, const rfa_info *info, rfa_status damage)
{
    const decode_request *request = c->request;
    c->first = position_frame(&request->skip, info->sample_rate);
    c->end =
        request->until.is_given ? position_frame(&request->until, info->sample_rate) : info->frames;
    if (c->first > info->frames || c->end > info->frames) {
        return check_status(c->current, damage, info->frames) && refuse_beyond_end(c, info->frames);
    }
    return c->first <= c->end ||
           FAIL(&c->current->log, OUTCOME_USAGE, "--until lies before --skip");
}

/* Headers overstate how many low bits are unused, and FLAC would drop them. */
static bool depth_is_true(job_reader *random)
{
    const rfa_info *info = &random->info;
    uint8_t samples[16 * KIB];
    int32_t values[sizeof samples];
    size_t got;
    while (rfa_reader_read(random->reader, RFA_SAMPLES_STORED, samples,
                           sizeof samples / frame_size(info), &got) == RFA_OK &&
           got > 0) {
        if (!samples_unpack(values, samples, got * info->channels, info, sample_bits(info))) {
            return false;
        }
    }
    return true;
}

static bool consult_reader(conversion *c, job_reader *random)
{
    rfa_info *info = &c->to.info;
    metadata meta = {0};
    rfa_status status = c->to.kind == CONTAINER_RAW ? RFA_OK : job_reader_metadata(random, &meta);
    if (status == RFA_OK) {
        if (meta.flac_blocks.size == 0) {
            /* Damage elsewhere can stop the reader short of blocks that the decoder has met. */
            buffer met = c->meta.flac_blocks;
            c->meta.flac_blocks = meta.flac_blocks;
            meta.flac_blocks = met;
        }
        metadata_free(&c->meta);
        c->meta = meta;
    } else {
        metadata_free(&meta);
    }
    if (info->frames == RFA_UNKNOWN_FRAMES && rfa_reader_damage(random->reader) == RFA_OK) {
        info->frames = random->info.frames;
    }
    if (c->to.kind == CONTAINER_FLAC && is_integer(info) &&
        sample_bits(info) < 8 * info->bytes_per_sample && !depth_is_true(random)) {
        info->bits_per_sample = 0;
    }
    return c->current->codec.salvage || check_status(c->current, status, RFA_UNKNOWN_FRAMES);
}

bool conversion_open(conversion *c, container kind, const rfa_info *info, job_reader *random)
{
    job *current = c->current;
    const rfa_info *raw_layout = &c->request->raw_layout;
    char extension[32]; /* a cut never takes the name of the whole */
    snprintf(extension, sizeof extension, "%s%s", is_cut(c->request) ? "cut." : "",
             container_extension(kind));
    c->to = (sink){.kind = kind,
                   .info = *info,
                   .raw_layout = raw_layout->bytes_per_sample ? raw_layout : NULL,
                   .meta = &c->meta,
                   .log = &current->log};
    if ((random && !consult_reader(c, random)) || !check_complete(&c->meta, &current->log) ||
        !choose_range(c, &c->to.info, random ? rfa_reader_damage(random->reader) : RFA_OK) ||
        !job_open_output(current, extension)) {
        return false;
    }
    if (is_cut(c->request) && c->meta.flac_blocks.size > 0) {
        report_warning(&current->log, "a cut leaves out the FLAC cue sheet and application blocks");
        buffer_free(&c->meta.flac_blocks);
    }
    c->to.info.frames = c->end == RFA_UNKNOWN_FRAMES ? c->end : c->end - c->first;
    c->to.out = output_writer(&current->out);
    if (!sink_open(&c->to)) {
        return false;
    }
    if (kind == CONTAINER_RAW) {
        snprintf(current->remark, sizeof current->remark, " (%s, %" PRIu32 " Hz, %" PRIu32 " ch)",
                 samples_name(&c->to.stored).text, info->sample_rate, info->channels);
    }
    return true;
}

bool conversion_write(conversion *c, const uint8_t *samples, size_t size)
{
    size_t frame = frame_size(&c->to.info);
    uint64_t start = c->next;
    c->next += size / frame;
    uint64_t from = start > c->first ? start : c->first;
    uint64_t to = smaller(c->next, c->end);
    if (from < to) {
        c->samples.size = 0;
        buffer_append(&c->samples, samples + (from - start) * frame, (size_t)(to - from) * frame);
        if (c->samples.failed) {
            return FAIL_MEMORY(&c->current->log);
        }
        if (!sink_write(&c->to, c->samples.data, c->samples.size)) {
            return false;
        }
    }
    return c->next < c->end || !c->request->until.is_given;
}

bool conversion_pull(conversion *c, job_reader *random)
{
    job *current = c->current;
    size_t frame = frame_size(&random->info);
    uint8_t *samples = malloc(PULL_SIZE);
    rfa_status status = samples ? rfa_reader_seek(random->reader, c->first) : RFA_ERROR_MEMORY;
    c->next = c->first;
    while (status == RFA_OK && c->next < c->end && report_clean(&current->log)) {
        size_t got = 0;
        status = rfa_reader_read(random->reader, RFA_SAMPLES_STORED, samples,
                                 (size_t)smaller(PULL_SIZE / frame, c->end - c->next), &got);
        status = status == RFA_OK && got == 0 ? RFA_ERROR_TRUNCATED : status;
        conversion_write(c, samples, got * frame);
        current->in.position = random->in.position;
        job_show_progress(current);
    }
    free(samples);
    if (status == RFA_OK && !c->request->until.is_given) {
        status = rfa_reader_damage(random->reader);
    }
    return check_status(current, status, c->next);
}

bool conversion_finish(conversion *c)
{
    if (c->next < c->first || (c->request->until.is_given && c->next < c->end)) {
        return refuse_beyond_end(c, c->next);
    }
    c->current->frames = c->to.data_size / frame_size(&c->to.info);
    return sink_finish(&c->to);
}

void conversion_close(conversion *c)
{
    sink_close(&c->to);
    buffer_free(&c->samples);
    metadata_free(&c->meta);
}
