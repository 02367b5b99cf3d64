/* Writes a file's audio: whole, in part, or track by track. */
#include "audiofile/samples.h"
#include "audiofile/tags/cue.h"
#include "cli/paths.h"
#include "cli/terminal.h"
#include "decoder/deliver.h"
#include "decoder/rfdec.h"
#include "transcode/extension.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#define FLAC_MAX_CHANNELS 8
#define FLAC_MAX_RATE 1048575

typedef struct decoding {
    job *current;
    const decode_request *request;
    export_request audio;
    original source; /* with --original, if its kind is known */
    unpacker stream;
    bool is_stream_used;
    delivery *to;
} decoding;

/* ---- Names ---- */

/* "01 - Title.wav". Several albums get a folder each, and so does one with no folder named. */
static char *name_track(const decoding *d, const char *extension)
{
    const job *current = d->current;
    const rfa_track *track = d->audio.track;
    const char *given = current->task->output;
    char text[1024];
    snprintf(text, sizeof text, "%02" PRIu32 "%s%s", track->number, *track->title ? " - " : "",
             track->title);
    bool is_folder_named = current->common->output || current->common->path_count == 2;
    char *stem = path_name_from_text(text);
    char *name = stem ? path_with_extension(stem, extension) : NULL;
    char *path = !name ? NULL
                 : current->task->is_stem && !current->work->is_batch && is_folder_named
                     ? path_beside(given, name)
                     : path_join(given, name);
    free(stem);
    free(name);
    return path;
}

/* A part never takes the name of the whole. */
static char *name_output(const decoding *d, container kind)
{
    bool is_spelt = d->source.kind != CONTAINER_UNKNOWN &&
                    container_family(d->source.kind) == container_family(kind) &&
                    (*d->source.extension || !is_excerpt(&d->audio));
    const char *extension = is_spelt                  ? d->source.extension
                            : kind == d->audio.format ? container_extension(kind)
                                                      : extension_usual(kind);
    if (d->request->split) {
        return name_track(d, extension);
    }
    char ending[EXTENSION_SIZE + 32];
    if (d->audio.track) {
        snprintf(ending, sizeof ending, "%02" PRIu32 ".%s", d->audio.track->number, extension);
    } else {
        snprintf(ending, sizeof ending, "%s%s", is_excerpt(&d->audio) ? "cut." : "", extension);
    }
    return job_output_path(d->current, ending);
}

/* ---- The format ---- */

static bool choose_by_name(decoding *d)
{
    const task *t = d->current->task;
    report *log = &d->current->log;
    container *wanted = &d->audio.format;
    if (*wanted == CONTAINER_UNKNOWN && !t->is_stem && !d->request->split) {
        *wanted = container_from_extension(path_extension(t->output));
    }
    if (container_has(*wanted, IS_LOSSY)) {
        return REFUSE(log, "writing .%s would change the samples, since it is lossy",
                      path_extension(t->output));
    }
    if (*wanted != CONTAINER_UNKNOWN && !sink_can_write(*wanted)) {
        return REFUSE(log, "cannot write .%s; choose " WRITTEN_FORMATS, path_extension(t->output));
    }
    if (d->request->split && path_is_standard(t->output)) {
        return FAIL(log, OUTCOME_USAGE, "--split writes several files; name their folder with -o");
    }
    return *wanted == CONTAINER_RAW || d->audio.raw_layout.bytes_per_sample == 0 ||
           FAIL(log, OUTCOME_USAGE, "--sample-format goes with --raw");
}

static bool fits_flac(const rfa_info *info)
{
    return is_integer(info) && info->channels <= FLAC_MAX_CHANNELS &&
           info->sample_rate <= FLAC_MAX_RATE;
}

/* WavPack and Monkey's Audio keep their tags apart from the header that they stored, so restoring
 * that header would lose them. Only WAV and AIFF hold all tags and pictures. */
static bool choose_substitute(decoding *d)
{
    container head = d->source.head;
    container *format = &d->audio.format;
    bool needs_header = false;
    if (head && !export_finds_tags_outside_head(&d->stream, &needs_header)) {
        return false;
    }
    if (needs_header) {
        d->audio.fresh_header = true;
        *format = container_family(head) == CONTAINER_AIFF ? head : CONTAINER_WAV;
    } else if (d->source.is_ogg && fits_flac(&d->stream.info)) {
        *format = CONTAINER_FLAC;
    }
    report_warning(&d->current->log,
                   "its source, a .%s file, is of a kind that rfdec does not write, so it becomes "
                   ".%s%s",
                   d->source.extension,
                   extension_usual(*format ? *format
                                   : head  ? head
                                           : CONTAINER_WAV),
                   needs_header ? ", with a new header for the tags" : "");
    return true;
}

static bool choose_original(decoding *d)
{
    if (!extension_load(&d->stream, &d->source)) {
        return false;
    }
    if (d->source.kind == CONTAINER_UNKNOWN) {
        return choose_substitute(d);
    }
    if (d->source.kind == CONTAINER_FLAC && !fits_flac(&d->stream.info)) {
        d->source.kind = CONTAINER_UNKNOWN;
        report_warning(&d->current->log, "what its source was is not known, so it becomes WAV");
    }
    d->audio.format = d->source.kind;
    return true;
}

/* ---- Writing ---- */

static bool open_stream(decoding *d)
{
    const decode_request *request = d->request;
    job *current = d->current;
    /* A FLAC file needs all its tags and its true depth before the first frame. */
    bool needs_reader =
        request->original || request->split || request->track > 0 ||
        current->common->skip_existing ||
        (d->audio.format == CONTAINER_FLAC && !path_is_standard(current->task->output));
    return job_open_rfa(current, &d->stream, needs_reader);
}

static bool open_output(void *user, container kind, writer *out)
{
    decoding *d = user;
    return delivery_open(d->to, name_output(d, kind),
                         kind == CONTAINER_RAW ? PRODUCT_RAW : PRODUCT_AUDIO, out);
}

static bool produce_audio(delivery *to, void *user)
{
    decoding *d = user;
    job *current = d->current;
    if (d->is_stream_used) {
        unpacker_close(&d->stream);
        current->in.position = 0;
        if (!open_stream(d)) {
            return false;
        }
    }
    d->is_stream_used = !d->audio.track;
    d->to = to;
    export_result result;
    if (!export_audio(&d->stream, &d->audio, &result)) {
        return false;
    }
    current->frames = result.frames;
    if (d->audio.format == CONTAINER_RAW) {
        uint32_t channels = d->audio.channels ? d->audio.channels->count : d->stream.info.channels;
        snprintf(current->remark, sizeof current->remark, " (%s, %" PRIu32 " Hz, %" PRIu32 " ch)",
                 samples_name(&result.stored).text, d->stream.info.sample_rate, channels);
    }
    return true;
}

static bool write_each_track(decoding *d)
{
    job *current = d->current;
    export_request *audio = &d->audio;
    uint64_t frames = 0;
    for (size_t i = 0; i < audio->track_count; i++) {
        if (!d->request->split && audio->tracks[i].number != d->request->track) {
            continue;
        }
        if (audio->track && !current->common->quiet) {
            /* The last one has the closing line. */
            terminal_say("%s -> %s%s", current->name, current->out.name,
                         current->skipped ? ": skipped, already done" : "");
        }
        audio->track = &audio->tracks[i];
        if (!deliver(current, produce_audio, d)) {
            return false;
        }
        frames += current->frames;
    }
    current->frames = frames;
    return audio->track ||
           FAIL(&current->log, OUTCOME_USAGE,
                "there is no track %" PRIu32 ": they run from %" PRIu32 " to %" PRIu32,
                d->request->track, audio->tracks[0].number,
                audio->tracks[audio->track_count - 1].number);
}

static bool write_tracks(decoding *d)
{
    unpacker *stream = &d->stream;
    metadata meta = {0};
    rfa_track *tracks = NULL;
    bool found =
        (stream->salvages ||
         unpacker_check(stream, rfa_reader_damage(stream->reader), stream->info.frames)) &&
        metadata_load(&meta, stream) &&
        cue_tracks(&meta, &stream->info, &tracks, &d->audio.track_count, stream->log) &&
        (d->audio.track_count > 0 ||
         REFUSE(stream->log, "it has no tracks; rfenc --retag --cue FILE adds a cue sheet"));
    metadata_free(&meta);
    d->audio.tracks = tracks;
    bool done = found && write_each_track(d);
    rfa_free(NULL, tracks);
    return done && (rfa_reader_damage(stream->reader) == RFA_OK ||
                    REFUSE(stream->log, "damaged, and saved with silence in its place; rfdec -t "
                                        "--salvage lists where"));
}

static bool write_audio(decoding *d)
{
    const decode_request *request = d->request;
    job *current = d->current;
    bool by_tracks = request->split || request->track > 0;
    if (!choose_by_name(d) || !open_stream(d) ||
        (request->original && d->audio.format == CONTAINER_UNKNOWN && !choose_original(d)) ||
        !(by_tracks ? write_tracks(d) : deliver(current, produce_audio, d))) {
        return false;
    }
    current->sample_rate = d->stream.info.sample_rate;
    if (!is_excerpt(&d->audio)) {
        current->plain_size = current->out.size;
        current->packed_size = input_length(&current->in);
    }
    unpacker_note_foreign_tags(&d->stream, "which is passed over");
    size_t spots = d->stream.damaged_spots;
    return spots == 0 || REFUSE(&current->log, "damaged in %zu place%s; the rest is saved in %s",
                                spots, spots == 1 ? "" : "s", current->out.name);
}

bool decode_job(job *current, const void *user)
{
    const decode_request *request = user;
    decoding d = {.current = current, .request = request, .audio = request->audio};
    d.audio.open = open_output;
    d.audio.user = &d;
    bool done = write_audio(&d);
    unpacker_close(&d.stream);
    return done;
}
