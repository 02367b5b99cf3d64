#include "cli/others.h"

#include "cli/paths.h"

#include <errno.h>
#include <stdlib.h>

#define BLOCK_SIZE (64 * KIB)

/* Whether a file is the input's start or all of it. */
static bool is_start_of_input(job *current, const char *path, bool *is_whole)
{
    file_status status;
    *is_whole = false;
    if (!file_status_at(path, &status) || status.kind != KIND_FILE ||
        status.size > current->in.size) {
        return false;
    }
    report unreadable = {0};
    input copy;
    bool same = input_open_path(&copy, path, &unreadable);
    for (uint64_t offset = 0; same && offset < status.size; offset += BLOCK_SIZE) {
        size_t size = (size_t)smaller(BLOCK_SIZE, status.size - offset);
        view ours = input_view(&current->in, offset, size);
        view theirs = input_view(&copy, offset, size);
        same = ours.size > 0 && ours.size == theirs.size &&
               memcmp(ours.data, theirs.data, ours.size) == 0;
    }
    input_close(&copy);
    *is_whole = same && status.size == current->in.size;
    return same;
}

/* Skips the job, or readies it to write. What is in the way may be anything, so -f is not
 * advised. */
static bool look_at_old_copy(job *current, const char *path)
{
    const settings *common = current->common;
    bool is_whole = false;
    bool is_start =
        (common->skip_existing || !common->force) && is_start_of_input(current, path, &is_whole);
    if (common->skip_existing && is_whole) {
        return job_skip(current, path);
    }
    current->replace = common->skip_existing && is_start;
    if (current->replace) {
        report_warning(&current->log, "%s is not whole, and is made again", path);
    }
    return current->replace || common->force || !path_exists(path) ||
           FAIL(&current->log, OUTCOME_IO, "%s already exists%s", path,
                is_whole ? "; --skip-existing passes over it" : ", and differs");
}

static bool write_copy(job *current)
{
    uint8_t block[BLOCK_SIZE];
    current->in.position = 0;
    for (size_t got; (got = input_read(&current->in, block, sizeof block)) > 0;) {
        if (!output_write(&current->out, block, got)) {
            return false;
        }
        job_show_progress(current);
    }
    return report_clean(&current->log) && output_commit(&current->out);
}

bool copy_file(job *current)
{
    char *path = path_beside(current->task->output, path_base(current->task->input));
    if (!path) {
        return FAIL_MEMORY(&current->log);
    }
    current->is_copy = true;
    bool done = look_at_old_copy(current, path) &&
                (current->skipped || (job_open_output_at(current, path) && write_copy(current)));
    free(path);
    return done;
}

/* Only a link gives way to a link. */
static bool write_link(job *current, const char *target)
{
    const char *path = current->task->output;
    char *present = link_read(path);
    current->skipped = present && current->common->skip_existing && strcmp(present, target) == 0;
    bool replaces = present && current->common->force;
    free(present);
    return current->skipped || (path_make_folders(path) && (!replaces || path_remove(path)) &&
                                link_make(path, target) && path_flush_folder(path));
}

bool copy_link(job *current)
{
    const task *t = current->task;
    file_status status;
    char *target = link_status_at(t->input, &status) ? link_read(t->input) : NULL;
    current->is_copy = true;
    if (target && write_link(current, target)) {
        path_set_time(t->output, status.modified);
    } else {
        report_error(&current->log, OUTCOME_IO, "cannot copy the link to %s: %s", t->output,
                     strerror(errno));
    }
    free(target);
    return report_clean(&current->log);
}

bool copy_folder(const plan_folder *folder, report *log)
{
    char *inside = path_join(folder->output, "");
    bool made = (inside && path_make_folders(inside)) ||
                FAIL(log, OUTCOME_IO, "cannot make the folder: %s", strerror(errno));
    free(inside);
    if (made) {
        path_set_time(folder->output, folder->modified);
    }
    return made;
}
