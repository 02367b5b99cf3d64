#include "cli/unpack.h"

#include "audiofile/samples.h"
#include "cli/paths.h"
#include "cli/terminal.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define RFA_MAGIC "\x89RFA"
#define READ_SIZE (256 * KIB)
#define ID3V1_SIZE 128

bool input_is_rfa(input *in)
{
    view start = input_view(in, 0, strlen(RFA_MAGIC));
    return starts_with(start.data, start.size, RFA_MAGIC);
}

bool file_starts_as(const char *path, bool (*test)(input *in))
{
    struct stat status;
    int fd = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? open(path, O_RDONLY) : -1;
    if (fd < 0) {
        return false;
    }
    report ignored = {0};
    input in;
    input_open(&in, fd, &ignored);
    bool passes = test(&in);
    input_close(&in);
    close(fd);
    return passes;
}

bool is_rfa_file(const char *path)
{
    return path_has_rfa_extension(path) || file_starts_as(path, input_is_rfa);
}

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

bool check_status(job *current, rfa_status status, uint64_t frame)
{
    if (status == RFA_OK) {
        return report_clean(&current->log);
    }
    const char *cause = describe_status(status);
    if (status == RFA_ERROR_MEMORY || status == RFA_ERROR_IO) {
        return FAIL(&current->log, OUTCOME_IO, "%s", cause);
    }
    if (frame == RFA_UNKNOWN_FRAMES || status == RFA_ERROR_NOT_RFA || status == RFA_ERROR_VERSION) {
        bool lost_magic = status == RFA_ERROR_NOT_RFA && !current->codec.salvage &&
                          path_has_rfa_extension(current->task->input);
        return REFUSE(&current->log, "%s%s", cause,
                      lost_magic ? "; if its start is damaged, try rfdec --salvage" : "");
    }
    const char *advice = status == RFA_ERROR_DAMAGED     ? "; rfdec --salvage recovers the rest"
                         : status == RFA_ERROR_TRUNCATED ? "; rfdec --salvage saves what is there"
                                                         : "";
    return REFUSE(&current->log, "%s at %s (frame %" PRIu64 ")%s", cause,
                  format_position(frame, current->sample_rate).text, frame,
                  current->codec.salvage ? "" : advice);
}

/* Names what the input is instead, if that can be told. */
static bool check_not_other_audio(job *current)
{
    identity id = input_is_rfa(&current->in) ? (identity){0} : container_identify(&current->in);
    return (!id.name || current->codec.salvage ||
            REFUSE(&current->log, "not an RFA file: it is %s", id.name)) &&
           report_clean(&current->log);
}

static void print_damage(const job *current, const rfa_event *event)
{
    char line[256];
    int length =
        snprintf(line, sizeof line, "%s at %s (frame %" PRIu64 ")", describe_status(event->cause),
                 format_position(event->frame, current->sample_rate).text, event->frame);
    if (event->lost_frames > 0) {
        snprintf(line + length, sizeof line - (size_t)length,
                 "; silence until %s (%" PRIu64 " frames)",
                 format_position(event->frame + event->lost_frames, current->sample_rate).text,
                 event->lost_frames);
    }
    terminal_error(current->name, line);
}

typedef struct unpacker {
    job *current;
    const unpack_handler *handler;
    rfa_decoder *decoder;
    uint8_t *packed;
    rfa_input from;
    bool at_end;
    size_t damaged_spots;
} unpacker;

/* Taggers append ID3v1 to any file. Anything else may be audio that has come adrift. */
static void check_what_follows(unpacker *u)
{
    job *current = u->current;
    size_t size = u->from.size - u->from.position;
    memmove(u->packed, u->packed + u->from.position, size);
    if (size <= ID3V1_SIZE) {
        size += input_read_fully(&current->in, u->packed + size, ID3V1_SIZE + 1 - size);
    }
    if (size == ID3V1_SIZE && starts_with(u->packed, size, "TAG")) {
        report_warning(&current->log, "an ID3v1 tag follows the end of the stream, and is ignored");
    } else if (size > 0) {
        char line[128];
        snprintf(line, sizeof line, "damaged at %s: unknown bytes follow the end of the stream",
                 format_position(current->frames, current->sample_rate).text);
        if (current->codec.salvage) {
            terminal_error(current->name, line);
            u->damaged_spots++;
        } else {
            report_error(&current->log, OUTCOME_BAD_INPUT, "%s", line);
        }
    }
}

static bool handle_event(unpacker *u, const rfa_event *event)
{
    job *current = u->current;
    switch (event->type) {
    case RFA_EVENT_NEED_INPUT:
        job_show_progress(current);
        u->from = (rfa_input){u->packed, input_read(&current->in, u->packed, READ_SIZE), 0};
        u->at_end = u->from.size == 0;
        return report_clean(&current->log);
    case RFA_EVENT_SAMPLES:
        return u->handler->samples(u->handler->user, event->data, event->size);
    case RFA_EVENT_INFO:
        current->sample_rate = event->info->sample_rate;
        break;
    case RFA_EVENT_END:
        check_what_follows(u);
        return false;
    case RFA_EVENT_DAMAGE:
        print_damage(current, event);
        u->damaged_spots++;
        break;
    default:
        break;
    }
    return u->handler->event(u->handler->user, event);
}

static bool step(unpacker *u)
{
    rfa_event event = RFA_INIT(rfa_event);
    rfa_status status = rfa_decoder_push(u->decoder, &u->from, u->at_end, NULL, &event);
    u->current->frames = event.frame;
    return check_status(u->current, status, event.frame) && handle_event(u, &event);
}

bool unpack_stream(job *current, const unpack_handler *handler, size_t *damaged_spots)
{
    unpacker u = {.current = current, .handler = handler, .packed = malloc(READ_SIZE)};
    if ((u.packed || FAIL_MEMORY(&current->log)) && check_not_other_audio(current) &&
        check_status(current, rfa_decoder_open(&current->codec, &u.decoder), RFA_UNKNOWN_FRAMES)) {
        while (step(&u)) {
        }
    }
    rfa_decoder_close(u.decoder);
    free(u.packed);
    *damaged_spots = u.damaged_spots;
    return report_clean(&current->log);
}

static void add_tags(metadata *meta, const rfa_tag *tags, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        metadata_add_tag(meta, tags[i].key, tags[i].value);
    }
}

void metadata_add_event(metadata *meta, const rfa_event *event)
{
    if (event->type == RFA_EVENT_TAGS) {
        add_tags(meta, event->tags, event->tag_count);
    } else if (event->type == RFA_EVENT_PICTURE) {
        metadata_add_picture(meta, event->picture);
    } else if (event->type == RFA_EVENT_EXTRA && event->extra_kind == RFA_EXTRA_FLAC) {
        meta->over_limit |= meta->flac_blocks.size + event->size > METADATA_MAX_FLAC_BYTES;
        buffer_append(&meta->flac_blocks, event->data, meta->over_limit ? 0 : event->size);
    }
}

bool check_complete(const metadata *meta, report *log)
{
    if (meta->out_of_memory || meta->flac_blocks.failed) {
        return FAIL_MEMORY(log);
    }
    return !meta->over_limit || REFUSE(log, "the tags are beyond the limits (" METADATA_LIMITS ")");
}

static int read_source(void *user, void *data, size_t size, size_t *got)
{
    input *in = user;
    *got = input_read_fully(in, data, size);
    return !report_clean(in->log);
}

static int seek_source(void *user, uint64_t offset)
{
    input *in = user;
    in->position = smaller(offset, in->size);
    return 0;
}

rfa_status job_reader_open(job_reader *random, job *current, report *log)
{
    const input *in = &current->in;
    *random = (job_reader){
        .info = RFA_INIT(rfa_info),
        .salvages = current->codec.salvage,
        .in = {.fd = in->fd, .log = log, .seekable = true, .origin = in->origin, .size = in->size}};
    rfa_source source = {read_source, seek_source, in->size, &random->in};
    rfa_status status = rfa_reader_open(&source, &current->codec, &random->reader);
    return status == RFA_OK ? rfa_reader_info(random->reader, &random->info) : status;
}

bool job_reader_require(job_reader *random, job *current)
{
    *random = (job_reader){0};
    if (!check_not_other_audio(current) ||
        !check_status(current, input_is_rfa(&current->in) ? RFA_OK : RFA_ERROR_NOT_RFA, 0) ||
        !input_make_seekable(&current->in) ||
        !check_status(current, job_reader_open(random, current, &current->log), 0)) {
        return false;
    }
    current->sample_rate = random->info.sample_rate;
    return true;
}

rfa_status job_reader_extra(job_reader *random, rfa_extra_kind kind, buffer *bytes, size_t limit)
{
    for (size_t got = 1; got > 0 && bytes->size < limit; bytes->size += got) {
        size_t room = (size_t)smaller(limit - bytes->size, READ_SIZE + bytes->size);
        rfa_status status = !buffer_reserve(bytes, room)
                                ? RFA_ERROR_MEMORY
                                : rfa_reader_extra(random->reader, kind, bytes->size,
                                                   bytes->data + bytes->size, room, &got);
        if (status != RFA_OK) {
            return status;
        }
    }
    return RFA_OK;
}

/* Salvage does without a part that is damaged. */
static rfa_status forgive(const job_reader *random, rfa_status status)
{
    bool is_damage = status == RFA_ERROR_DAMAGED || status == RFA_ERROR_TRUNCATED;
    return random->salvages && is_damage ? RFA_OK : status;
}

rfa_status job_reader_metadata(job_reader *random, metadata *meta)
{
    const rfa_tag *tags;
    size_t count;
    rfa_status status = rfa_reader_tags(random->reader, &tags, &count);
    if (status == RFA_OK) {
        add_tags(meta, tags, count);
    }
    for (size_t i = 0; i < rfa_reader_picture_count(random->reader) && status == RFA_OK; i++) {
        rfa_picture picture = RFA_INIT(rfa_picture);
        status = rfa_reader_picture(random->reader, i, &picture);
        if (status == RFA_OK) {
            metadata_add_picture(meta, &picture);
        }
        status = forgive(random, status);
    }
    if (status == RFA_OK) {
        status = job_reader_extra(random, RFA_EXTRA_FLAC, &meta->flac_blocks,
                                  METADATA_MAX_FLAC_BYTES + 1);
        meta->over_limit |= meta->flac_blocks.size > METADATA_MAX_FLAC_BYTES;
    }
    if (status != RFA_OK) {
        buffer_free(&meta->flac_blocks);
    }
    return forgive(random, status);
}
