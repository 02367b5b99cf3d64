#include "cli/output.h"

#include "cli/in_place.h"
#include "cli/paths.h"

#include <errno.h>
#include <stdlib.h>

#define WRITE_BACK_STEP (8 * MIB)

bool output_fail(output *out)
{
    return FAIL(out->log, OUTCOME_IO, "cannot write %s: %s", out->name, strerror(errno));
}

bool output_flush_folder(output *out)
{
    return path_flush_folder(out->target) ||
           FAIL(out->log, OUTCOME_IO, "%s is written, but may not be on disk: %s", out->name,
                strerror(errno));
}

static bool fail_exists(output *out)
{
    return FAIL(out->log, OUTCOME_IO, "%s already exists; use -f to overwrite it", out->name);
}

static bool check_not_source(output *out, const file_status *status)
{
    const file_status *source = &out->rules.source->status;
    return status->kind != KIND_FILE || source->kind != KIND_FILE ||
           !is_one_file(status->id, source->id) ||
           FAIL(out->log, OUTCOME_USAGE, "the output, %s, is the same file as the input",
                out->name);
}

/* These two need the lock of the claims. */
static bool check_not_taken(output *out, const char *path)
{
    file_status status;
    const claim *other =
        file_status_at(path, &status) ? claims_find(out->rules.taken, status.id) : NULL;
    if (other && other->is_output) {
        return FAIL(out->log, OUTCOME_IO, RIVAL_ERROR, other->input);
    }
    return !other ||
           FAIL(out->log, OUTCOME_USAGE, "the output, %s, is one of the inputs", out->name);
}

static bool take(output *out)
{
    file_status status;
    return (file_status_at(out->target, &status) || output_fail(out)) &&
           (claims_add(out->rules.taken, (claim){status.id, out->rules.source_name, true}) ||
            FAIL_MEMORY(out->log));
}

/* -f is advised only where it would be obeyed. */
static bool check_replaceable(output *out, const char *path, const file_status *status)
{
    mutex_lock(&out->rules.taken->lock);
    bool is_free = check_not_source(out, status) && check_not_taken(out, path);
    mutex_unlock(&out->rules.taken->lock);
    return is_free && (out->rules.replace || fail_exists(out));
}

static bool open_stream(output *out, int fd)
{
    file_status status;
    uint64_t position;
    out->fd = fd;
    if (!file_status_of(fd, &status)) {
        return output_fail(out);
    }
    if (file_is_terminal(fd)) {
        return FAIL(out->log, OUTCOME_USAGE,
                    "binary data is not written to a terminal; name a file or use a pipe");
    }
    out->seekable = status.kind == KIND_FILE && file_position(fd, &position) && position == 0 &&
                    !file_only_appends(fd);
    return check_not_source(out, &status);
}

static bool open_device(output *out, const char *path)
{
    int fd = file_open_to_write(path);
    out->owns_fd = fd >= 0;
    return fd >= 0 ? open_stream(out, fd) : output_fail(out);
}

static bool open_file(output *out, const char *path, bool exists)
{
    out->target = exists ? path_resolve(path) : strdup(path);
    /* Private until it takes the source's permissions. */
    bool is_private = out->rules.source->status.kind == KIND_FILE;
    if (!out->target || (out->rules.make_folders && !exists && !path_make_folders(path)) ||
        !(out->rules.in_place ? in_place_create(out)
                              : temporary_create(&out->file, out->target, is_private))) {
        return output_fail(out);
    }
    out->fd = out->file.fd;
    out->seekable = true;
    return true;
}

static bool start(output *out, const char *name, const output_rules *rules, report *log)
{
    *out = (output){.name = strdup(name), .rules = *rules, .log = log};
    return out->name || FAIL_MEMORY(log);
}

bool output_open(output *out, const char *path, const output_rules *rules, report *log)
{
    bool standard = path_is_standard(path) || strcmp(path, "/dev/stdout") == 0;
    if (!start(out, standard ? "standard output" : path, rules, log)) {
        return false;
    }
    if (standard) {
        return open_stream(out, STANDARD_OUTPUT);
    }
    file_status status;
    if (!file_status_at(path, &status)) {
        return errno != ENOENT                         ? output_fail(out)
               : !rules->replace && path_is_link(path) ? fail_exists(out)
                                                       : open_file(out, path, false);
    }
    if (status.kind == KIND_FILE) {
        return (rules->in_place || check_replaceable(out, path, &status)) &&
               open_file(out, path, true);
    }
    return status.kind == KIND_DISK && !rules->replace ? fail_exists(out) : open_device(out, path);
}

bool output_write(output *out, const void *data, size_t size)
{
    if (!file_write(out->fd, data, size)) {
        return output_fail(out);
    }
    out->size += size;
    /* The disk works while we compute, so that little is left for the final flush. */
    uint64_t end = out->size / MIB * MIB;
    if (out->target && end - out->flushed >= WRITE_BACK_STEP) {
        file_start_flush(out->fd, out->flushed, end - out->flushed);
        out->flushed = end;
    }
    return true;
}

static bool append(void *user, const void *data, size_t size)
{
    return output_write(user, data, size);
}

static bool overwrite(void *user, uint64_t offset, const void *data, size_t size)
{
    output *out = user;
    return file_write_at(out->fd, offset, data, size) || output_fail(out);
}

writer output_writer(output *out)
{
    return (writer){append, out->seekable ? overwrite : NULL, out};
}

static bool publish(output *out)
{
    if (out->rules.source->status.kind == KIND_FILE) {
        file_set_access(out->fd, &out->rules.source->status);
        file_set_times(out->fd, &out->rules.source->status);
    }
    if (!file_flush(out->fd)) {
        return output_fail(out);
    }
    mutex_lock(&out->rules.taken->lock);
    bool published = check_not_taken(out, out->target) &&
                     (temporary_publish(&out->file, out->target, out->rules.replace) ||
                      (errno == EEXIST ? fail_exists(out) : output_fail(out))) &&
                     take(out);
    mutex_unlock(&out->rules.taken->lock);
    return published && output_flush_folder(out);
}

bool output_commit(output *out)
{
    if (!input_check_unchanged(out->rules.source, out->log)) {
        return false;
    }
    if (!out->target) {
        /* Some file systems report a failed write only on closing, and a duplicate will do. */
        int duplicate = file_duplicate(out->fd);
        return duplicate < 0 || file_close(duplicate) || output_fail(out);
    }
    out->is_on_disk = out->rules.in_place ? in_place_commit(out) : publish(out);
    return out->is_on_disk;
}

bool output_adopt(output *out, const char *path, const output_rules *rules, report *log)
{
    file_status status;
    if (!start(out, path, rules, log)) {
        return false;
    }
    out->target = path_resolve(path);
    if (!out->target || !file_status_at(path, &status)) {
        return output_fail(out);
    }
    out->size = status.size;
    temporary_clear_up(out->target);
    mutex_lock(&rules->taken->lock);
    bool is_ours = check_not_source(out, &status) && check_not_taken(out, path) && take(out);
    mutex_unlock(&rules->taken->lock);
    out->is_on_disk =
        is_ours && (path_flush(out->target) || output_fail(out)) && output_flush_folder(out);
    return out->is_on_disk;
}

void output_close(output *out)
{
    temporary_close(&out->file);
    if (out->owns_fd) {
        file_close(out->fd);
    }
    free(out->name);
    free(out->target);
    *out = (output){0};
}
