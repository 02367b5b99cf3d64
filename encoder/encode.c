/* Compresses an audio file, or an RFA file anew, and decides what becomes of the source. */
#include "cli/guard.h"
#include "cli/paths.h"
#include "encoder/match.h"
#include "encoder/rfenc.h"
#include "transcode/extension.h"
#include "transcode/packer.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct encoding {
    job *current;
    const encode_request *request;
    tag_edits gain;
    removal_group *album; /* with --replay-gain, or NULL */
    feed from;
    bool dropped_tags;
} encoding;

/* As extension_to_store takes it. */
static const char *spelt_extension(const job *current)
{
    const char *path = current->in.path;
    return !path ? NULL : path_has_audio_extension(path) ? path_extension(path) : "";
}

bool open_feed(feed *from, job *current, const encode_request *request)
{
    feed_request wanted = {.raw_layout = request->raw ? &request->raw_layout : NULL,
                           .extension = spelt_extension(current),
                           .codec = current->codec};
    return feed_open(from, &current->in, &wanted);
}

/* The next piece, less what the options drop or replace. */
static bool next_piece(encoding *e, piece *next)
{
    const tag_edits *edits = &e->request->edits;
    report *log = &e->current->log;
    job_show_progress(e->current);
    if (!feed_next(&e->from, next)) {
        return false;
    }
    if (next->meta) {
        e->dropped_tags |=
            edits->drop_source && (next->meta->left_out[0] || next->meta->over_limit);
        e->dropped_tags |= edits_remove(edits, next->meta);
        edits_remove(&e->gain, next->meta);
        metadata_report(next->meta, feed_is_verbatim(&e->from), log);
    }
    return report_clean(log);
}

/* ---- Writing ---- */

static bool pack_pieces(encoding *e, packer *out)
{
    for (piece next; next_piece(e, &next);) {
        if (next.type == PIECE_EARLY_METADATA) {
            edits_add(&e->request->edits, next.meta);
            edits_remove(&e->gain, next.meta);
            edits_add(&e->gain, next.meta);
        }
        if (!packer_add(out, &next)) {
            return false;
        }
    }
    rfa_info whole = e->from.info;
    whole.frames = out->frames;
    if (!report_clean(out->log) || !edits_check_cue(&e->request->edits, &whole, out->log)) {
        return false;
    }
    note_unfit_cue(&e->from.early, &whole, out->log);
    note_unfit_cue(&e->from.audio.meta, &whole, out->log);
    return packer_finish(out);
}

static bool keep_old_file(job *current, const char *reason)
{
    output_close(&current->out);
    current->packed_size = current->plain_size;
    snprintf(current->remark, sizeof current->remark, " (left as it is: %s)", reason);
    return true;
}

/* --compatible asks for another kind of file, and not for a smaller one. */
static bool commit(encoding *e)
{
    job *current = e->current;
    if (e->request->recompress && current->log.loss[0]) {
        return keep_old_file(current, "recoding would lose something");
    }
    if (e->request->recompress && current->out.size >= current->in.size &&
        !current->codec.compatible) {
        return keep_old_file(current, "no smaller at this level");
    }
    return output_commit(&current->out);
}

static bool pack(encoding *e)
{
    job *current = e->current;
    const rfa_info *info = &e->from.info;
    packer out = {0};
    bool done = edits_check_cue(&e->request->edits, info, &current->log) &&
                packer_open(&out, info, &current->codec, e->request->md5 || e->from.audio.wants_md5,
                            &current->log) &&
                open_guarded_as(current, "rfa", PRODUCT_RFA);
    out.out = output_writer(&current->out);
    done = done && pack_pieces(e, &out);
    packer_close(&out);
    current->sample_rate = info->sample_rate;
    current->frames = out.frames;
    current->plain_size = current->in.seekable ? current->in.size : current->in.position;
    current->packed_size = current->out.size;
    return done && commit(e);
}

/* ---- Resuming ---- */

static verdict compare_with(encoding *e, const char *path)
{
    job *current = e->current;
    void (*warn)(void *, const char *) = current->log.warn;
    matcher m;
    current->log.warn = NULL; /* the notes were given when the output was made, or soon will be */
    bool opened = open_feed(&e->from, current, e->request);
    if (opened) {
        matcher_open(&m, path, &e->from, &current->codec);
        for (piece next; next_piece(e, &next) && matcher_add(&m, &next);) {
        }
    }
    current->log.warn = warn;
    return opened ? matcher_close(&m, path) : MATCH_UNREADABLE;
}

/* Skips the job, or readies it to replace the output, or refuses. */
static bool resume(encoding *e, const char *path)
{
    static const char *const faults[] = {[MATCH_OTHER_TAGS] = "lacks some of its tags",
                                         [MATCH_OTHER_AUDIO] = "holds something else",
                                         [MATCH_UNREADABLE] = "cannot be read as RFA"};
    job *current = e->current;
    if (!guard_output(current, path, PRODUCT_RFA) || !input_make_seekable(&current->in)) {
        return false;
    }
    verdict found = compare_with(e, path);
    if (!report_clean(&current->log) || found == MATCH_SAME) {
        return report_clean(&current->log) && job_skip(current, path);
    }
    feed_close(&e->from);
    e->from = (feed){0};
    current->in.position = 0;
    if (found == MATCH_BROKEN) {
        report_warning(&current->log, "%s is not whole, and is made again", path);
        current->replace = true;
    }
    return current->replace || current->common->force ||
           FAIL(&current->log, OUTCOME_IO, "%s already exists, but %s; both are left as they are",
                path, faults[found]);
}

/* An earlier run may have turned a.flac into this file and removed it, and a.wav is next. */
static bool check_not_only_copy(job *current, const char *path)
{
    report own = {0};
    input in;
    unpacker stream = {0};
    original was;
    bool is_known = input_open_path(&in, path, &own) &&
                    unpacker_open(&stream, &in, &current->codec) && extension_load(&stream, &was);
    unpacker_close(&stream);
    input_close(&in);
    if (own.outcome == OUTCOME_IO) {
        return FAIL(&current->log, OUTCOME_IO, "%s: %s", path, own.error);
    }
    const char *spelt = spelt_extension(current);
    return !is_known || !spelt || strcmp(spelt, was.extension) == 0 ||
           FAIL(
               &current->log, OUTCOME_IO,
               "%s was made from another file, and may be its only copy; both are left as they are",
               path);
}

static bool look_at_old_output(encoding *e)
{
    job *current = e->current;
    const settings *common = current->common;
    char *path =
        common->skip_existing || common->delete_source ? job_output_path(current, "rfa") : NULL;
    if (path && is_other_file(current, path) && (!common->skip_existing || resume(e, path)) &&
        common->delete_source && !current->skipped && (common->force || current->replace) &&
        !input_is_rfa(&current->in)) {
        check_not_only_copy(current, path);
    }
    free(path);
    return report_clean(&current->log);
}

/* ---- The source ---- */

static bool delete_source(const encoding *e)
{
    job *current = e->current;
    if (current->log.loss[0]) {
        removal_decline(current->name, current->log.loss);
    } else if (e->dropped_tags && !feed_is_verbatim(&e->from)) {
        removal_decline(current->name, "the options drop or replace some of its tags");
    } else {
        return removal_request(e->album, current, e->from.audio.companion);
    }
    return true;
}

static bool encode(encoding *e)
{
    job *current = e->current;
    const encode_request *request = e->request;
    if (request->recompress && !input_is_rfa(&current->in)) {
        return REFUSE(&current->log, "not an RFA file, and --recompress takes no other");
    }
    current->keeps_time = request->recompress;
    return gains_as_edits(current, request, &e->gain) && look_at_old_output(e) &&
           (current->skipped || (open_feed(&e->from, current, request) && pack(e))) &&
           (!current->common->delete_source || delete_source(e));
}

bool encode_job(job *current, const void *user)
{
    encoding e = {.current = current, .request = user};
    e.album = gains_album_sources(e.request->measured, current);
    bool done = encode(&e);
    current->took_companion = e.from.audio.companion != NULL;
    feed_close(&e.from);
    if (e.album) {
        removal_finish(e.album, current);
    }
    metadata_free(&e.gain.given);
    return done || (current->log.outcome == OUTCOME_BAD_INPUT && job_copy_instead(current));
}
