#include "transcode/unpack.h"

#include "audiofile/container.h"
#include "transcode/position.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#define RFA_MAGIC "\x89RFA"
#define READ_SIZE (256 * KIB)

/* ---- Messages ---- */

typedef struct phrase {
    char text[160];
} phrase;

static const char *describe_status(rfa_status status)
{
    switch (status) {
    case RFA_ERROR_VERSION:
        return "written in a newer version of the RFA format; update these tools";
    case RFA_ERROR_UNSUPPORTED:
        return "uses an unknown method or chunk from a newer release; update these tools";
    case RFA_ERROR_DAMAGED:
        return "damaged";
    case RFA_ERROR_TRUNCATED:
        return "truncated";
    case RFA_ERROR_MEMORY:
        return "out of memory";
    default:
        return rfa_status_message(status);
    }
}

bool check_status(report *log, rfa_status status)
{
    bool is_ours = status == RFA_ERROR_MEMORY || status == RFA_ERROR_IO;
    return status == RFA_OK
               ? report_clean(log)
               : FAIL(log, is_ours ? OUTCOME_IO : OUTCOME_BAD_INPUT, "%s", describe_status(status));
}

bool unpacker_check(unpacker *u, rfa_status status, uint64_t frame)
{
    if (status == RFA_ERROR_NOT_RFA && !u->salvages) {
        return REFUSE(u->log, "%s; if it is one whose start is damaged, try rfdec --salvage",
                      describe_status(status));
    }
    if (frame == RFA_UNKNOWN_FRAMES || status < RFA_ERROR_UNSUPPORTED) {
        return check_status(u->log, status);
    }
    const char *advice = status == RFA_ERROR_DAMAGED     ? "; rfdec --salvage recovers the rest"
                         : status == RFA_ERROR_TRUNCATED ? "; rfdec --salvage saves what is there"
                                                         : "";
    return REFUSE(u->log, "%s at %s (frame %" PRIu64 ")%s", describe_status(status),
                  format_time(frame, u->info.sample_rate).text, frame, u->salvages ? "" : advice);
}

static void count_damage(unpacker *u, const char *line)
{
    u->damaged_spots++;
    if (u->watcher) {
        u->watcher->damage(u->watcher->user, line);
    }
}

static void tell_of_damage(unpacker *u, const rfa_event *event)
{
    phrase line;
    uint32_t rate = u->info.sample_rate;
    int length =
        snprintf(line.text, sizeof line.text, "%s at %s (frame %" PRIu64 ")",
                 describe_status(event->cause), format_time(event->frame, rate).text, event->frame);
    if (event->lost_frames > 0) {
        snprintf(line.text + length, sizeof line.text - (size_t)length,
                 "; silence until %s (%" PRIu64 " frames)",
                 format_time(event->frame + event->lost_frames, rate).text, event->lost_frames);
    }
    count_damage(u, line.text);
}

static phrase describe_foreign_tags(uint32_t skipped)
{
    static const struct {
        uint32_t bits;
        const char *name;
    } kinds[] = {{RFA_SKIPPED_ID3V2_IN_FRONT | RFA_SKIPPED_ID3V2_BEHIND, "an ID3v2 tag"},
                 {RFA_SKIPPED_APE, "an APEv2 tag"},
                 {RFA_SKIPPED_ID3V1, "an ID3v1 tag"}};
    phrase names = {""};
    for (size_t i = 0; i < LENGTH(kinds); i++) {
        size_t length = strlen(names.text);
        if (skipped & kinds[i].bits) {
            snprintf(names.text + length, sizeof names.text - length, "%s%s",
                     length > 0 ? " and " : "", kinds[i].name);
        }
    }
    return names;
}

void unpacker_note_foreign_tags(unpacker *u, const char *fate)
{
    phrase names = describe_foreign_tags(unpacker_skipped(u));
    if (*names.text) {
        report_loss(u->log, "another program has put %s around the stream, %s", names.text, fate);
    }
}

/* ---- Opening ---- */

bool input_is_rfa(input *in)
{
    view start = input_view(in, container_identify(in).start, strlen(RFA_MAGIC));
    return starts_with(start.data, start.size, RFA_MAGIC);
}

static int read_source(void *user, void *data, size_t size, size_t *got)
{
    unpacker *u = user;
    uint64_t progress = u->in->position;
    u->in->position = u->offset;
    *got = input_read_fully(u->in, data, size);
    u->offset += *got;
    u->in->position = progress;
    return !report_clean(u->log);
}

static int seek_source(void *user, uint64_t offset)
{
    unpacker *u = user;
    u->offset = smaller(offset, u->in->size);
    return 0;
}

bool unpacker_open(unpacker *u, input *in, const rfa_options *options)
{
    *u = (unpacker){
        .in = in, .log = in->log, .salvages = options->salvage != 0, .info = RFA_INIT(rfa_info)};
    const char *other = u->salvages || input_is_rfa(in) ? NULL : container_identify(in).name;
    if (other) {
        return REFUSE(u->log, "not an RFA file: it is %s", other);
    }
    if (!in->seekable) {
        u->packed = malloc(READ_SIZE);
        return check_status(u->log,
                            u->packed ? rfa_decoder_open(options, &u->decoder) : RFA_ERROR_MEMORY);
    }
    rfa_source file = {read_source, seek_source, in->size, u};
    return unpacker_check(u, rfa_reader_open(&file, options, &u->reader), 0) &&
           check_status(u->log, rfa_reader_info(u->reader, &u->info));
}

bool unpacker_open_reader(unpacker *u, input *in, const rfa_options *options)
{
    /* A pipe of something else may never end. */
    bool is_worth_copying = options->salvage || input_is_rfa(in);
    return (!is_worth_copying || input_make_seekable(in)) && unpacker_open(u, in, options) &&
           (u->reader || unpacker_check(u, RFA_ERROR_NOT_RFA, 0));
}

void unpacker_close(unpacker *u)
{
    rfa_reader_close(u->reader);
    rfa_decoder_close(u->decoder);
    free(u->packed);
}

/* ---- Reading ---- */

static void reach(unpacker *u, uint64_t frame)
{
    u->frame = frame;
    if (u->reader && u->info.frames > 0 && frame <= u->info.frames) {
        u->in->position = (uint64_t)((double)frame / (double)u->info.frames * (double)u->in->size);
    }
    if (u->watcher) {
        u->watcher->advance(u->watcher->user);
    }
}

static void refill(unpacker *u)
{
    u->from = (rfa_input){u->packed, input_read(u->in, u->packed, READ_SIZE), 0};
    u->is_drained = u->from.size == 0;
}

static rfa_status push(unpacker *u, rfa_event *event)
{
    rfa_status status;
    while ((status = rfa_decoder_push(u->decoder, &u->from, u->is_drained, NULL, event)) ==
               RFA_OK &&
           event->type == RFA_EVENT_NEED_INPUT && report_clean(u->log)) {
        refill(u);
    }
    return status;
}

uint32_t unpacker_skipped(unpacker *u)
{
    uint32_t skipped = 0;
    if (u->reader) {
        return rfa_reader_skipped(u->reader);
    }
    check_status(u->log, rfa_decoder_skipped(u->decoder, NULL, 0, &skipped));
    return skipped;
}

/* What is not a tag may be audio that has come adrift. */
static void check_what_follows(unpacker *u)
{
    uint32_t skipped = 0;
    while (
        u->decoder &&
        check_status(u->log, rfa_decoder_skipped(u->decoder, &u->from, u->is_drained, &skipped)) &&
        !u->is_drained && !(skipped & RFA_SKIPPED_BYTES)) {
        refill(u);
    }
    if (unpacker_skipped(u) & RFA_SKIPPED_BYTES) {
        phrase line;
        snprintf(line.text, sizeof line.text,
                 "damaged at %s: unknown bytes follow the end of the stream",
                 format_time(u->frame, u->info.sample_rate).text);
        if (u->salvages) {
            count_damage(u, line.text);
        } else {
            report_error(u->log, OUTCOME_BAD_INPUT, "%s", line.text);
        }
    }
}

bool unpacker_next(unpacker *u, rfa_event *event)
{
    *event = (rfa_event)RFA_INIT(rfa_event);
    if (u->has_ended) {
        return false;
    }
    rfa_status status = u->reader ? rfa_reader_pull(u->reader, NULL, event) : push(u, event);
    reach(u, event->frame);
    if (!unpacker_check(u, status, event->frame)) {
        return false;
    }
    if (event->type == RFA_EVENT_INFO && !u->reader) {
        u->info = *event->info;
    } else if (event->type == RFA_EVENT_DETAIL) {
        event->type = RFA_EVENT_EXTRA; /* the tools go by its kind */
    } else if (event->type == RFA_EVENT_DAMAGE) {
        tell_of_damage(u, event);
    } else if (event->type == RFA_EVENT_END) {
        u->has_ended = true;
        check_what_follows(u);
    }
    return !u->has_ended;
}

bool unpacker_read(unpacker *u, uint64_t frame, uint8_t *samples, size_t frames, size_t *got)
{
    rfa_status status = rfa_reader_seek(u->reader, frame);
    *got = 0;
    if (status == RFA_OK) {
        status = rfa_reader_read(u->reader, RFA_SAMPLES_STORED, samples, frames, got);
    }
    reach(u, frame + *got);
    return unpacker_check(u, status == RFA_OK && *got == 0 ? RFA_ERROR_TRUNCATED : status,
                          u->frame);
}
