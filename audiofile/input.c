#include "audiofile/input.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define SMALLEST_READ (4 * KIB)
#define PIPE_READ (64 * KIB)

void input_open(input *in, int fd, report *log)
{
    *in = (input){.fd = fd, .log = log};
    struct stat status;
    if (fstat(fd, &status) == 0 && S_ISREG(status.st_mode)) {
        off_t origin = lseek(fd, 0, SEEK_CUR);
        if (origin >= 0 && origin <= status.st_size) {
            in->seekable = true;
            in->origin = (uint64_t)origin;
            in->size = (uint64_t)(status.st_size - origin);
        }
    }
}

input input_from_memory(const buffer *bytes, report *log)
{
    return (input){.fd = -1, .log = log, .ended = true, .window = *bytes};
}

void input_close(input *in)
{
    if (in->spooled) {
        close(in->fd);
    }
    buffer_free(&in->window);
}

/* One system call; a pipe ignores offset. */
static size_t fetch(input *in, uint64_t offset, void *data, size_t size)
{
    ssize_t got = 0;
    while (!in->ended && size > 0) {
        got = in->seekable ? pread(in->fd, data, size, (off_t)(in->origin + offset))
                           : read(in->fd, data, size);
        if (got >= 0 || errno != EINTR) {
            in->ended = got <= 0 && !in->seekable;
            break;
        }
    }
    if (got < 0) {
        report_error(in->log, OUTCOME_IO, "cannot read: %s", strerror(errno));
        return 0;
    }
    return (size_t)got;
}

static uint64_t window_end(const input *in)
{
    return in->window_start + in->window.size;
}

/* Reads in steps until the window reaches end, so that a false size costs no memory. */
static void fill_window(input *in, uint64_t end, size_t step)
{
    while (window_end(in) < end && !in->ended) {
        if (!buffer_reserve(&in->window, step)) {
            report_error(in->log, OUTCOME_IO, "out of memory");
            return;
        }
        size_t got = fetch(in, window_end(in), in->window.data + in->window.size, step);
        if (got == 0) {
            return;
        }
        in->window.size += got;
    }
}

/* Lets a pipe's window start at position. */
static void drop_read_bytes(input *in)
{
    size_t used = (size_t)smaller(in->position - in->window_start, in->window.size);
    if (used > 0) {
        in->window.size -= used;
        memmove(in->window.data, in->window.data + used, in->window.size);
    }
    in->window_start = in->position;
}

view input_view(input *in, uint64_t offset, size_t size)
{
    static const uint8_t nothing[1];
    uint64_t limit = in->seekable ? in->size : in->position + INPUT_VIEW_LIMIT;
    if (offset >= limit || (!in->seekable && offset < in->position)) {
        return (view){nothing, 0};
    }
    size = (size_t)smaller(smaller(size, INPUT_VIEW_LIMIT), limit - offset);
    if (!in->seekable) {
        drop_read_bytes(in);
        fill_window(in, offset + size, PIPE_READ);
    } else if (offset < in->window_start || offset + size > window_end(in)) {
        in->window_start = offset;
        in->window.size = 0;
        fill_window(in, offset + size, size < SMALLEST_READ ? SMALLEST_READ : size);
    }
    if (offset >= window_end(in)) {
        return (view){nothing, 0};
    }
    return (view){in->window.data + (offset - in->window_start),
                  (size_t)smaller(size, window_end(in) - offset)};
}

size_t input_read(input *in, void *data, size_t size)
{
    size_t got;
    if (!in->seekable && in->position < window_end(in)) {
        got = (size_t)smaller(size, window_end(in) - in->position);
        memcpy(data, in->window.data + (in->position - in->window_start), got);
    } else {
        got = fetch(in, in->position, data, size);
    }
    in->position += got;
    if (in->window.capacity > MIB && (in->seekable || in->position >= window_end(in))) {
        buffer_free(&in->window);
        in->window_start = in->position;
    }
    return got;
}

size_t input_read_fully(input *in, void *data, size_t size)
{
    size_t total = 0;
    for (size_t got = 1; total < size && got > 0; total += got) {
        got = input_read(in, (uint8_t *)data + total, size - total);
    }
    return total;
}

bool input_unread(input *in, const void *data, size_t size)
{
    if (!in->seekable && size > 0) {
        if (in->position > window_end(in) || in->position - size < in->window_start) {
            in->window_start = in->position - size;
            in->window.size = 0;
            buffer_append(&in->window, data, size);
        }
    }
    in->position -= size;
    return !in->window.failed || FAIL_MEMORY(in->log);
}

bool write_fully(int fd, const void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = write(fd, (const uint8_t *)data + done, size - done);
        if (count < 0 && errno != EINTR) {
            return false;
        }
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

static bool copy_rest(input *in, int fd)
{
    uint8_t block[PIPE_READ];
    for (size_t got; (got = input_read(in, block, sizeof block)) > 0;) {
        if (!write_fully(fd, block, got)) {
            return false;
        }
    }
    return true;
}

bool input_make_seekable(input *in)
{
    if (in->seekable || in->fd < 0) {
        return true;
    }
    const char *folder = getenv("TMPDIR");
    folder = folder && *folder ? folder : "/tmp";
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/rfa-XXXXXX", folder);
    int fd = mkstemp(path);
    if (fd < 0 || unlink(path) != 0 || !copy_rest(in, fd)) {
        report_error(in->log, OUTCOME_IO, "cannot keep a copy of the pipe in %s: %s", folder,
                     strerror(errno));
    }
    if (fd >= 0) {
        buffer_free(&in->window);
        *in = (input){
            .fd = fd, .log = in->log, .seekable = true, .spooled = true, .size = in->position};
    }
    return report_clean(in->log);
}
