#include "encoder/edits.h"

#include "audiofile/tags/cue.h"
#include "audiofile/tags/picture.h"
#include "audiofile/tags/tag_text.h"
#include "cli/paths.h"
#include "cli/terminal.h"
#include "transcode/contents.h"

#include <stdlib.h>

static void print_warning(void *user, const char *text)
{
    terminal_error(user, text);
}

/* Gives a whole file to a function, and puts the file's name before any error. */
static bool with_file(const char *path, size_t limit, bool (*use)(void *, view, report *),
                      void *user, report *log)
{
    report own = {.warn = print_warning, .user = (void *)path};
    input in;
    if (input_open_path(&in, path, &own) && input_view(&in, limit - 1, 1).size > 0) {
        report_error(&own, OUTCOME_USAGE, "too large: the limit is %zu MiB", limit / MIB);
    } else if (report_clean(&own)) {
        view bytes = input_view(&in, 0, limit);
        if (report_clean(&own)) {
            use(user, bytes, &own);
        }
    }
    input_close(&in);
    return report_clean(&own) || FAIL(log, own.outcome, "%s: %s", path, own.error);
}

bool edits_read_tag(tag_edits *edits, const char *pair, report *log)
{
    report own = {.warn = print_warning, .user = "--tag"};
    return tag_text_read_pair(&edits->given, pair, &own) ||
           FAIL(log, own.outcome, "--tag: %s", own.error);
}

static bool use_tag_file(void *user, view bytes, report *log)
{
    return tag_text_read_lines(user, bytes.data, bytes.size, log);
}

bool edits_read_tag_file(tag_edits *edits, const char *path, report *log)
{
    return with_file(path, METADATA_MAX_TEXT, use_tag_file, &edits->given, log);
}

typedef struct new_value {
    metadata *meta;
    const char *key; /* ends at '=' */
} new_value;

static bool use_value(void *user, view bytes, report *log)
{
    const new_value *wanted = user;
    return tag_text_read_value(wanted->meta, wanted->key, bytes.data, bytes.size, log);
}

bool edits_read_value_file(tag_edits *edits, const char *argument, report *log)
{
    const char *equals = strchr(argument, '=');
    if (!equals || equals == argument || !equals[1]) {
        return FAIL(log, OUTCOME_USAGE, "--tag-from-file takes KEY=FILE, not '%s'", argument);
    }
    new_value wanted = {&edits->given, argument};
    return with_file(equals + 1, METADATA_MAX_TEXT, use_value, &wanted, log);
}

static bool use_cue(void *user, view bytes, report *log)
{
    return cue_read_file(user, bytes.data, bytes.size, log);
}

bool edits_read_cue(tag_edits *edits, const char *path, report *log)
{
    edits->cue_path = path;
    return with_file(path, METADATA_MAX_TEXT, use_cue, &edits->given, log);
}

typedef struct new_picture {
    metadata *meta;
    uint32_t type;
} new_picture;

static bool use_picture(void *user, view bytes, report *log)
{
    const new_picture *wanted = user;
    rfa_picture picture = {
        .type = wanted->type, .description = "", .data = bytes.data, .size = bytes.size};
    if (!picture_describe(&picture)) {
        return REFUSE(log, "not a JPEG, PNG, GIF, WebP, AVIF, TIFF or BMP picture");
    }
    metadata_add_picture(wanted->meta, &picture);
    return check_complete(wanted->meta, log);
}

/* FILE, or TYPE:FILE unless a file has that very name. */
bool edits_read_picture(tag_edits *edits, const char *argument, report *log)
{
    new_picture wanted = {&edits->given, FRONT_COVER};
    size_t digits = strspn(argument, "0123456789");
    if (digits > 0 && argument[digits] == ':' && !path_exists(argument)) {
        unsigned long type = strtoul(argument, NULL, 10);
        if (type > LAST_PICTURE_TYPE) {
            return FAIL(log, OUTCOME_USAGE, "picture types run from 0 to %d", LAST_PICTURE_TYPE);
        }
        wanted.type = (uint32_t)type;
        argument += digits + 1;
    }
    return with_file(argument, METADATA_MAX_PICTURE_BYTES, use_picture, &wanted, log);
}

bool edits_remove(const tag_edits *edits, metadata *meta)
{
    size_t count = meta->tag_count + meta->picture_count;
    if (edits->drop_source) {
        metadata kept = {.flac_blocks = meta->flac_blocks};
        meta->flac_blocks = (buffer){0};
        metadata_free(meta);
        *meta = kept;
    }
    metadata_subtract(meta, &edits->given);
    return meta->tag_count + meta->picture_count < count;
}

void edits_add(const tag_edits *edits, metadata *meta)
{
    const metadata *given = &edits->given;
    for (size_t i = 0; i < given->tag_count; i++) {
        if (*given->tags[i].value) {
            metadata_add_tag(meta, given->tags[i].key, given->tags[i].value);
        }
    }
    for (size_t i = 0; i < given->picture_count; i++) {
        metadata_add_picture(meta, &given->pictures[i]);
    }
}

bool edits_check_cue(const tag_edits *edits, const rfa_info *info, report *log)
{
    report own = {0};
    return !edits->cue_path || cue_check(metadata_find(&edits->given, CUE_KEY), info, &own) ||
           FAIL(log, own.outcome, "%s: %s", edits->cue_path, own.error);
}

void note_unfit_cue(const metadata *meta, const rfa_info *info, report *log)
{
    report own = {0};
    const char *sheet = metadata_find(meta, CUE_KEY);
    if (sheet && !cue_check(sheet, info, &own)) {
        report_warning(log, "its " CUE_KEY " tag is kept, but gives no tracks: %s", own.error);
    }
}
