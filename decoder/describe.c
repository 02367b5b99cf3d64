/* rfdec --info. */
#include "audiofile/samples.h"
#include "audiofile/tags/cue.h"
#include "cli/terminal.h"
#include "decoder/description.h"
#include "decoder/rfdec.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

void append_format(buffer *out, const char *format, ...)
{
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    buffer_append_text(out, text);
}

static void write_line(buffer *out, const char *label, const char *text)
{
    if (text && *text) {
        append_format(out, "  %-10s", label);
        append_visible(out, text);
        buffer_append_text(out, "\n");
    }
}

static void write_broadcast_text(buffer *out, const description *about)
{
    const broadcast_facts *facts = &about->broadcast;
    if (facts->has_time_reference) {
        uint32_t rate = about->info.sample_rate;
        uint64_t seconds = facts->time_reference / rate;
        append_format(
            out, "  starts    %02" PRIu64 ":%02u:%02u.%03u (time reference %" PRIu64 ")\n",
            seconds / 3600, (unsigned)(seconds / 60 % 60), (unsigned)(seconds % 60),
            (unsigned)(facts->time_reference % rate * 1000 / rate), facts->time_reference);
    }
    write_line(out, "scene", facts->scene);
    write_line(out, "take", facts->take);
    for (uint32_t i = 0; i < about->info.channels; i++) {
        if (facts->track_names[i]) {
            append_format(out, "  channel   %" PRIu32 ": ", i + 1);
            append_visible(out, facts->track_names[i]);
            buffer_append_text(out, "\n");
        }
    }
}

static void write_tracks_text(buffer *out, const description *about)
{
    uint32_t rate = about->info.sample_rate;
    for (size_t i = 0; i < about->track_count; i++) {
        const rfa_track *track = &about->tracks[i];
        append_format(out, "  track     %02" PRIu32 ", %s to %s%s", track->number,
                      format_time(track->start, rate).text,
                      format_time(track->start + track->frames, rate).text,
                      *track->title || *track->performer ? ", " : "");
        append_visible(out, track->performer);
        buffer_append_text(out, *track->title && *track->performer ? ": " : "");
        append_visible(out, track->title);
        buffer_append_text(out, "\n");
    }
}

static void write_metadata_text(buffer *out, const metadata *meta)
{
    for (size_t i = 0; i < meta->tag_count; i++) {
        buffer_append_text(out, "  tag       ");
        append_visible(out, meta->tags[i].key);
        buffer_append_text(out, "=");
        append_visible(out, meta->tags[i].value);
        buffer_append_text(out, "\n");
    }
    for (size_t i = 0; i < meta->picture_count; i++) {
        const rfa_picture *picture = &meta->pictures[i];
        append_format(out, "  picture   type %" PRIu32 "%s, ", picture->type,
                      picture->type == FRONT_COVER ? " (front cover)" : "");
        append_visible(out, picture->mime_type);
        if (picture->width > 0) {
            append_format(out, ", %" PRIu32 "x%" PRIu32, picture->width, picture->height);
        }
        append_format(out, ", %s%s", format_size(picture->size).text,
                      *picture->description ? ", " : "");
        append_visible(out, picture->description);
        buffer_append_text(out, "\n");
    }
    if (meta->flac_blocks.size > 0) {
        append_format(out, "  FLAC      cue sheet or application blocks, %s\n",
                      format_size(meta->flac_blocks.size).text);
    }
}

static void write_text(buffer *out, const description *about)
{
    const rfa_info *info = &about->info;
    append_visible(out, about->name);
    append_format(out, "\n  audio     %" PRIu32 " Hz, %" PRIu32 " channel%s, %" PRIu32 " bits (%s)",
                  info->sample_rate, info->channels, info->channels == 1 ? "" : "s",
                  sample_bits(info), samples_name(info).text);
    if (info->channel_mask != 0) {
        append_format(out, ", channel mask 0x%" PRIX32, info->channel_mask);
    }
    append_format(out, "\n  length    %s, %" PRIu64 " frames in packets of %" PRIu32 "\n",
                  format_time(info->frames, info->sample_rate).text, info->frames,
                  info->packet_frames);
    append_format(out, "  size      %s", format_size(about->size).text);
    if (info->frames > 0) {
        double per_frame = (double)about->size / (double)info->frames;
        append_format(out, ", ratio %.3f, %.0f kbit/s", per_frame / (double)frame_size(info),
                      per_frame * info->sample_rate * 8 / 1000);
    }
    buffer_append_text(out, "\n");
    if (about->source) {
        append_format(out, "  source    %s, restored byte for byte\n", about->source);
    }
    write_line(out, "speakers", about->speakers);
    write_line(out, "MD5", about->md5.text);
    write_broadcast_text(out, about);
    write_metadata_text(out, &about->held.meta);
    write_tracks_text(out, about);
}

/* A cue sheet that does not fit is still a tag. */
static bool find_tracks(description *about, report *log)
{
    report own = {0};
    if (cue_tracks(&about->held.meta, &about->info, &about->tracks, &about->track_count, &own)) {
        return true;
    }
    about->track_count = 0;
    if (own.outcome == OUTCOME_BAD_INPUT) {
        report_warning(log, "it has no tracks, because of %s", own.error);
    }
    return own.outcome == OUTCOME_BAD_INPUT || FAIL(log, own.outcome, "%s", own.error);
}

static bool gather(description *about, unpacker *stream, buffer *speakers)
{
    contents *held = &about->held;
    about->info = stream->info;
    about->size = stream->in->size;
    if (!contents_load(held, stream) ||
        !origin_read(&about->facts, &held->source, &about->info, &held->meta, stream->log) ||
        !origin_broadcast(&about->broadcast, &about->facts, stream->log)) {
        return false;
    }
    if (held->source.head.size > 0) {
        const char *name = contents_source(held).name;
        about->source = name ? name : "unknown";
    }
    if (held->md5.size == MD5_SIZE) {
        about->md5 = format_md5(held->md5.data);
    }
    layout_describe(speakers, &about->facts.layout);
    about->speakers = buffer_text(speakers);
    return (about->speakers || FAIL_MEMORY(stream->log)) && find_tracks(about, stream->log);
}

bool describe_job(job *current, const void *user)
{
    const decode_request *request = user;
    description about = {.name = current->task->input};
    unpacker stream = {0};
    buffer speakers = {0};
    bool done = job_open_rfa(current, &stream, true) && gather(&about, &stream, &speakers);
    if (done) {
        buffer out = {0};
        unpacker_note_foreign_tags(&stream, "which is passed over");
        (request->json ? write_json : write_text)(&out, &about);
        done = print_and_free(&out, &current->log) &&
               unpacker_check(&stream, rfa_reader_damage(stream.reader), about.info.frames);
    }
    buffer_free(&speakers);
    rfa_free(NULL, about.tracks);
    broadcast_facts_free(&about.broadcast);
    origin_facts_free(&about.facts);
    contents_free(&about.held);
    unpacker_close(&stream);
    return done;
}
