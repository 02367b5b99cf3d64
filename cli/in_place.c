/* Where a new file can be given all that the old one has, it is renamed over it. Otherwise the old
 * one is overwritten. That cannot be done in one step, so a whole copy of the new bytes stands on
 * disk meanwhile, under a name that ends in RESCUE. */
#include "cli/in_place.h"

#include "cli/paths.h"

#include <errno.h>
#include <stdlib.h>

#define RESCUE "rescue"
#define COPY_SIZE (64 * KIB)

static char *rescue_path(const output *out)
{
    char *stem = out->is_elsewhere ? path_join(scratch_folder(), path_base(out->target))
                                   : strdup(out->target);
    if (stem) {
        path_shorten_base(stem);
    }
    char *path = stem ? path_with_extension(stem, RESCUE) : NULL;
    free(stem);
    return path;
}

bool in_place_create(output *out)
{
    if (!path_is_writable(out->target)) {
        return false;
    }
    if (temporary_create(&out->file, out->target, true)) {
        return true;
    }
    out->is_elsewhere = errno == EACCES || errno == EPERM || errno == EROFS;
    char *path = out->is_elsewhere ? rescue_path(out) : NULL;
    bool created = path && temporary_create(&out->file, path, true);
    free(path);
    return created;
}

static bool copy_range(int to, int from, uint64_t start, uint64_t end)
{
    uint8_t block[COPY_SIZE];
    while (start < end) {
        errno = EIO;
        ptrdiff_t got = file_read_at(from, start, block, (size_t)smaller(end - start, COPY_SIZE));
        if (got <= 0 || !file_write_at(to, start, block, (size_t)got)) {
            return false;
        }
        start += (uint64_t)got;
    }
    return true;
}

/* The file grows first, so that a full disk is met while the old bytes are still there. */
static bool overwrite(output *out, int fd, const char *rescue)
{
    const file_status *old = &out->rules.source->status;
    if (!path_flush_folder(rescue) || !copy_range(fd, out->fd, old->size, out->size) ||
        !file_flush(fd)) {
        output_fail(out);
        file_resize(fd, old->size);
        file_set_times(fd, old);
    } else if (!copy_range(fd, out->fd, 0, smaller(old->size, out->size)) ||
               !file_resize(fd, out->size) || !file_flush(fd)) {
        return FAIL(out->log, OUTCOME_IO, "cannot write %s: %s; copy %s over it, which is whole",
                    out->name, strerror(errno), rescue);
    } else if (out->rules.keeps_time) {
        file_set_times(fd, old);
    }
    temporary_close(&out->file);
    path_remove(rescue);
    return report_clean(out->log);
}

static bool overwrite_behind_rescue(output *out)
{
    char *rescue = rescue_path(out);
    int fd = rescue ? file_open_to_write(out->target) : -1;
    temporary_hold_signals();
    if (fd >= 0 && temporary_publish(&out->file, rescue, false)) {
        overwrite(out, fd, rescue);
    } else if (errno == EEXIST) {
        report_error(out->log, OUTCOME_IO,
                     "%s is in the way; an interrupted change leaves a whole copy under that name",
                     rescue);
    } else {
        output_fail(out);
    }
    temporary_release_signals();
    if (fd >= 0) {
        file_close(fd);
    }
    free(rescue);
    return report_clean(out->log);
}

bool in_place_commit(output *out)
{
    input *source = out->rules.source;
    bool can_rename = source->status.links <= 1 && !out->is_elsewhere &&
                      file_copy_attributes(out->fd, source->fd);
    if (out->rules.keeps_time) {
        file_set_times(out->fd, &source->status);
    }
    if (!(file_flush(out->fd) || output_fail(out)) || !input_check_in_place(source, out->log)) {
        return false;
    }
    input_release(source); /* Windows renames nothing over an open file */
    if (can_rename && temporary_publish(&out->file, out->target, true)) {
        return output_flush_folder(out);
    }
    return overwrite_behind_rescue(out);
}
