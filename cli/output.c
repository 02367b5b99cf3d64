#include "cli/output.h"

#include "cli/paths.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#define WRITE_BACK_STEP (8 * MIB)

#ifdef __APPLE__
#define st_atim st_atimespec
#define st_mtim st_mtimespec
#endif

static bool fail_write(output *out)
{
    if (errno == EEXIST) {
        return FAIL(out->log, OUTCOME_IO, "%s already exists; use -f to overwrite it", out->name);
    }
    return FAIL(out->log, OUTCOME_IO, "cannot write %s: %s", out->name, strerror(errno));
}

static bool check_not_source(output *out, const struct stat *status)
{
    return out->rules.in_place || !S_ISREG(status->st_mode) ||
           !is_one_file(status, out->rules.source) ||
           FAIL(out->log, OUTCOME_USAGE, "the output, %s, is the same file as the input",
                out->name);
}

static bool open_stream(output *out, int fd)
{
    struct stat status;
    out->fd = fd;
    if (fstat(fd, &status) != 0) {
        return fail_write(out);
    }
    if (isatty(fd)) {
        return FAIL(out->log, OUTCOME_USAGE,
                    "binary data is not written to a terminal; name a file or use a pipe");
    }
    out->seekable =
        S_ISREG(status.st_mode) && lseek(fd, 0, SEEK_CUR) == 0 && !(fcntl(fd, F_GETFL) & O_APPEND);
    return check_not_source(out, &status);
}

static bool open_device(output *out, const char *path)
{
    int fd = open(path, O_WRONLY | O_NOCTTY | O_CLOEXEC);
    out->owns_fd = fd >= 0;
    return fd >= 0 ? open_stream(out, fd) : fail_write(out);
}

static bool open_file(output *out, const char *path, bool exists)
{
    if (!out->rules.replace && (exists || path_exists(path))) {
        errno = EEXIST;
        return fail_write(out);
    }
    out->target = exists ? realpath(path, NULL) : strdup(path);
    /* Private until it takes the source's permissions. */
    mode_t mode = S_ISREG(out->rules.source->st_mode) ? 0600 : 0666;
    out->file = (temporary){.fd = -1, .slot = out->rules.slot};
    if (!out->target || (out->rules.make_folders && !path_make_folders(path)) ||
        !temporary_create(&out->file, out->target, mode)) {
        return fail_write(out);
    }
    out->fd = out->file.fd;
    out->seekable = true;
    return true;
}

bool output_open(output *out, const char *path, const output_rules *rules, report *log)
{
    bool standard = path_is_standard(path) || strcmp(path, "/dev/stdout") == 0;
    *out =
        (output){.name = strdup(standard ? "standard output" : path), .rules = *rules, .log = log};
    if (!out->name) {
        return FAIL_MEMORY(log);
    }
    if (standard) {
        return open_stream(out, STDOUT_FILENO);
    }
    struct stat status;
    if (stat(path, &status) != 0) {
        return errno == ENOENT ? open_file(out, path, false) : fail_write(out);
    }
    if (S_ISREG(status.st_mode)) {
        return check_not_source(out, &status) && open_file(out, path, true);
    }
    if (S_ISBLK(status.st_mode) && !rules->replace) {
        errno = EEXIST;
        return fail_write(out);
    }
    return open_device(out, path);
}

/* Sets the disk to work while we compute, so that little is left for the final flush. */
static void start_write_back(output *out)
{
#ifdef SYNC_FILE_RANGE_WRITE
    uint64_t end = out->size / MIB * MIB;
    if (out->target && end - out->flushed >= WRITE_BACK_STEP) {
        sync_file_range(out->fd, (off_t)out->flushed, (off_t)(end - out->flushed),
                        SYNC_FILE_RANGE_WRITE);
        out->flushed = end;
    }
#else
    (void)out;
#endif
}

bool output_write(output *out, const void *data, size_t size)
{
    if (!write_fully(out->fd, data, size)) {
        return fail_write(out);
    }
    out->size += size;
    start_write_back(out);
    return true;
}

static bool append(void *user, const void *data, size_t size)
{
    return output_write(user, data, size);
}

static bool overwrite(void *user, uint64_t offset, const void *data, size_t size)
{
    output *out = user;
    return (lseek(out->fd, (off_t)offset, SEEK_SET) >= 0 && write_fully(out->fd, data, size) &&
            lseek(out->fd, (off_t)out->size, SEEK_SET) >= 0) ||
           fail_write(out);
}

writer output_writer(output *out)
{
    return (writer){append, out->seekable ? overwrite : NULL, out};
}

/* Some file systems keep no owners, permissions or times, and that is no error. */
static void copy_attributes(const output *out)
{
    const struct stat *source = out->rules.source;
    mode_t mode = source->st_mode & 0777;
    if (fchown(out->fd, out->rules.in_place ? source->st_uid : (uid_t)-1, source->st_gid) != 0 &&
        fchown(out->fd, (uid_t)-1, source->st_gid) != 0) {
        mode &= ~(mode_t)070 | (mode & 07) << 3; /* another group gets no more than everyone */
    }
    fchmod(out->fd, mode);
    if (!out->rules.in_place) {
        futimens(out->fd, (struct timespec[]){source->st_atim, source->st_mtim});
    }
}

bool output_commit(output *out)
{
    if (!out->target) {
        /* Some file systems report a failed write only on closing, and a duplicate will do. */
        int duplicate = dup(out->fd);
        return duplicate < 0 || close(duplicate) == 0 || fail_write(out);
    }
    if (S_ISREG(out->rules.source->st_mode)) {
        copy_attributes(out);
    }
    return temporary_publish(&out->file, out->target, out->rules.replace) || fail_write(out);
}

void output_close(output *out)
{
    if (out->target) {
        temporary_discard(&out->file);
    } else if (out->owns_fd) {
        close(out->fd);
    }
    free(out->name);
    free(out->target);
}
