#include "encoder/removal.h"

#include "cli/paths.h"
#include "cli/terminal.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct removal {
    const char *path; /* the plan's */
    char *companion;
    file_status was; /* when it was read */
} removal;

void removal_decline(const char *name, const char *reason)
{
    char line[sizeof(report){0}.loss + 32];
    snprintf(line, sizeof line, "note: the source is kept: %s", reason);
    terminal_error(name, line);
}

/* File managers keep ratings, labels and comments there. */
static bool hand_over_attributes(const job *current)
{
    if (!file_has_attributes(current->in.fd)) {
        return true;
    }
    int fd = file_open_to_write(current->out.target);
    bool copied = fd >= 0 && file_copy_attributes(fd, current->in.fd) && file_flush(fd);
    return fd >= 0 && file_close(fd) && copied;
}

static const char *find_obstacle(const job *current)
{
    const input *in = &current->in;
    return !in->path || in->status.kind != KIND_FILE ? "it is not a file"
           : !current->out.is_on_disk                ? "the output is not a file on disk"
           : current->task->in_place                 ? "it is the output"
           : current->task->is_link         ? "it is a link, and the audio belongs to another name"
           : in->status.links > 1           ? "it has other names too, as hard links"
           : !hand_over_attributes(current) ? "the output cannot take its extended attributes"
                                            : NULL;
}

static bool remove_input(input *in, const char *companion)
{
    if (file_has_writer(in->fd)) {
        removal_decline(in->path, "a program has it open for writing");
        return true;
    }
    if (!input_check_in_place(in, in->log)) {
        return false;
    }
    /* No flush follows: a name that comes back after a loss of power does no harm. */
    input_release(in);
    return (path_remove(in->path) && (!companion || path_remove(companion))) ||
           FAIL(in->log, OUTCOME_IO, "cannot remove the source: %s", strerror(errno));
}

bool removal_request(removal_group *group, job *current, const char *companion)
{
    const char *obstacle = find_obstacle(current);
    if (obstacle) {
        removal_decline(current->name, obstacle);
        return true;
    }
    if (!group) {
        return remove_input(&current->in, companion);
    }
    input_release(&current->in); /* Windows removes no open file */
    removal later = {current->in.path, companion ? strdup(companion) : NULL, current->in.status};
    mutex_lock(&group->lock);
    bool has_memory =
        (later.companion || !companion) && buffer_reserve(&group->waiting, sizeof later);
    if (has_memory) {
        buffer_append(&group->waiting, &later, sizeof later);
    } else {
        free(later.companion);
    }
    mutex_unlock(&group->lock);
    return has_memory || FAIL_MEMORY(&current->log);
}

static void remove_waiting(const removal *source, report *log)
{
    report own = {0};
    input in;
    if (input_open_path(&in, source->path, &own)) {
        in.status = source->was;
        remove_input(&in, source->companion);
    }
    input_close(&in);
    if (!report_clean(&own)) {
        report_error(log, own.outcome, "%s, of the same album: %s", source->path, own.error);
    }
}

static removal *list_waiting(const removal_group *group, size_t *count)
{
    *count = group->waiting.size / sizeof(removal);
    return (removal *)(void *)group->waiting.data;
}

void removal_finish(removal_group *group, job *current)
{
    mutex_lock(&group->lock);
    group->has_failed |= !report_clean(&current->log);
    bool is_last = --group->unfinished == 0;
    mutex_unlock(&group->lock);
    if (!is_last) {
        return;
    }
    size_t count;
    const removal *waiting = list_waiting(group, &count);
    for (size_t i = 0; i < count; i++) {
        if (group->has_failed) {
            removal_decline(waiting[i].path, "the rest of its album needs it for the album gain");
        } else {
            remove_waiting(&waiting[i], &current->log);
        }
    }
    removal_group_free(group);
}

void removal_group_free(removal_group *group)
{
    size_t count;
    removal *waiting = list_waiting(group, &count);
    for (size_t i = 0; i < count; i++) {
        free(waiting[i].companion);
    }
    buffer_free(&group->waiting);
}
