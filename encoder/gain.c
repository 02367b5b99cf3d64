/* ReplayGain 2.0. An album's gain is known only once all its tracks are, so a first pass over the
 * plan measures them. The inputs that share a folder are an album. */
#include "cli/paths.h"
#include "encoder/loudness.h"
#include "encoder/rfenc.h"
#include "system/threads.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define REFERENCE_LUFS (-18.0)

typedef struct album {
    meter **meters; /* one a track, in the plan's order so that threads change no sum; or NULL */
    size_t count, unmeasured;
    loudness whole;
    removal_group sources;
} album;

typedef struct track {
    file_id folder;
    album *of;
    size_t place; /* in it */
    bool is_measured;
    loudness own;
} track;

struct gains {
    track *tracks; /* one a task */
    album *albums;
    size_t count; /* of each */
    meter **meters;
    mutex lock; /* for the albums */
};

static int compare_folders(const void *a, const void *b)
{
    const track *first = *(track *const *)a;
    const track *second = *(track *const *)b;
    int order = memcmp(&first->folder, &second->folder, sizeof first->folder);
    return order ? order : (first > second) - (first < second);
}

static bool group_by_folder(gains *all, const plan *work)
{
    track **sorted = calloc(work->count + 1, sizeof(track *));
    size_t count = 0;
    bool has_memory = sorted != NULL;
    for (size_t i = 0; has_memory && i < work->count; i++) {
        char *folder = path_beside(work->tasks[i].input, ".");
        file_status status;
        has_memory = folder != NULL;
        if (folder && work->tasks[i].kind == TASK_TOOL && file_status_at(folder, &status)) {
            all->tracks[i].folder = status.id;
            sorted[count++] = &all->tracks[i];
        }
        free(folder);
    }
    if (has_memory) {
        qsort((void *)sorted, count, sizeof(track *), compare_folders);
    }
    for (size_t i = 0, first = 0; has_memory && i < count; i++) {
        first = is_one_file(sorted[i]->folder, sorted[first]->folder) ? first : i;
        sorted[i]->of = &all->albums[first];
        sorted[i]->of->meters = all->meters + first;
        sorted[i]->place = sorted[i]->of->count++;
        sorted[i]->of->unmeasured++;
        sorted[i]->of->sources = (removal_group){.lock = MUTEX_INIT};
    }
    free((void *)sorted);
    return has_memory;
}

static void finish_album(album *a)
{
    size_t count = 0;
    for (size_t i = 0; i < a->count; i++) {
        if (a->meters[i]) {
            a->meters[count++] = a->meters[i];
        }
    }
    a->whole.lufs = count > 0 ? loudness_join(a->meters, count) : NAN;
    for (size_t i = 0; i < count; i++) {
        loudness_free(a->meters[i]);
    }
    a->unmeasured = 0;
}

/* Leaves the input as it was, and keeps its notes for the pass that writes. */
static meter *measure(job *current, const encode_request *request, loudness *found)
{
    void (*warn)(void *, const char *) = current->log.warn;
    feed from;
    current->log.warn = NULL;
    meter *done = open_feed(&from, current, request)
                      ? loudness_measure(&from, &current->watcher, found)
                      : NULL;
    feed_close(&from);
    current->log.warn = warn;
    current->in.position = 0;
    return done;
}

static track *find_track(const gains *all, const job *current)
{
    return &all->tracks[current->task - current->work->tasks];
}

static bool measure_job(job *current, const void *user)
{
    const encode_request *request = user;
    gains *all = request->measured;
    track *t = find_track(all, current);
    if (!t->of || !current->in.seekable) {
        return true;
    }
    meter *done = measure(current, request, &t->own);
    t->is_measured = report_clean(&current->log);
    mutex_lock(&all->lock);
    album *a = t->of;
    a->sources.unfinished += t->is_measured;
    if (done) {
        a->meters[t->place] = done;
        a->whole.peak = t->own.peak > a->whole.peak ? t->own.peak : a->whole.peak;
    }
    if (--a->unmeasured == 0) {
        finish_album(a);
    }
    mutex_unlock(&all->lock);
    return t->is_measured;
}

bool gains_measure(encode_request *request, plan *work, const settings *common, report *log)
{
    gains *all = request->measured = malloc(sizeof *all);
    if (!all) {
        return FAIL_MEMORY(log);
    }
    *all = (gains){.tracks = calloc(work->count + 1, sizeof(track)),
                   .albums = calloc(work->count + 1, sizeof(album)),
                   .count = work->count,
                   .meters = (meter **)calloc(work->count + 1, sizeof(meter *)),
                   .lock = MUTEX_INIT};
    if (!all->tracks || !all->albums || !all->meters || !group_by_folder(all, work)) {
        return FAIL_MEMORY(log);
    }
    batch_run_plan(work, common, measure_job, request, JOB_MUTE);
    for (size_t i = 0; i < work->count; i++) {
        if (all->albums[i].unmeasured > 0) {
            finish_album(&all->albums[i]);
        }
    }
    return true;
}

void gains_free(gains *all)
{
    if (all) {
        for (size_t i = 0; all->albums && i < all->count; i++) {
            removal_group_free(&all->albums[i].sources);
        }
        free(all->tracks);
        free(all->albums);
        free((void *)all->meters);
        free(all);
    }
}

removal_group *gains_album_sources(const gains *all, const job *current)
{
    const track *t = all ? find_track(all, current) : NULL;
    return t && t->is_measured ? &t->of->sources : NULL;
}

/* What is not known gets an empty value, which removes an old one. */
static void add_tags(metadata *tags, const char *gain_key, const char *peak_key, loudness level)
{
    char gain[64] = "";
    char peak[64] = "";
    if (isfinite(level.lufs)) {
        snprintf(gain, sizeof gain, "%+.2f dB", REFERENCE_LUFS - level.lufs);
    }
    if (isfinite(level.lufs) && level.peak < 1e30) {
        snprintf(peak, sizeof peak, "%.6f", level.peak);
    }
    metadata_add_tag(tags, gain_key, gain);
    metadata_add_tag(tags, peak_key, peak);
}

bool gains_as_edits(job *current, const encode_request *request, tag_edits *edits)
{
    if (!request->measured) {
        return true;
    }
    const track *t = find_track(request->measured, current);
    loudness own = t->own;
    /* A pipe is an album of its own. A file that failed the first pass now says why. */
    if (!t->is_measured && input_make_seekable(&current->in)) {
        loudness_free(measure(current, request, &own));
    }
    if (!report_clean(&current->log)) {
        return false;
    }
    if (!isfinite(own.lufs)) {
        report_warning(&current->log, "it gets no track gain, since %s",
                       isnan(own.peak) ? "libebur128 does not take its rate or so many channels"
                                       : "it is silent or shorter than 0.4 s");
    }
    add_tags(&edits->given, "REPLAYGAIN_TRACK_GAIN", "REPLAYGAIN_TRACK_PEAK", own);
    add_tags(&edits->given, "REPLAYGAIN_ALBUM_GAIN", "REPLAYGAIN_ALBUM_PEAK",
             t->is_measured ? t->of->whole : own);
    metadata_add_tag(&edits->given, "REPLAYGAIN_REFERENCE_LOUDNESS", "");
    return check_complete(&edits->given, &current->log);
}
