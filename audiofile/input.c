#include "audiofile/input.h"

#include <errno.h>

#define SMALLEST_READ (4 * KIB)
#define PIPE_READ (64 * KIB)

void input_open(input *in, int fd, report *log)
{
    *in = (input){.fd = fd, .log = log};
    uint64_t origin;
    if (file_status_of(fd, &in->status) && in->status.kind == KIND_FILE &&
        file_position(fd, &origin) && origin <= in->status.size) {
        in->seekable = true;
        in->origin = origin;
        in->size = in->status.size - origin;
    }
}

bool input_open_path(input *in, const char *path, report *log)
{
    bool is_standard = strcmp(path, "-") == 0;
    int fd = is_standard ? file_duplicate(STANDARD_INPUT) : file_open(path);
    *in = (input){.fd = -1, .log = log, .ended = true};
    if (fd >= 0) {
        input_open(in, fd, log);
        in->owns_fd = true;
        in->path = is_standard || strcmp(path, "/dev/stdin") == 0 ? NULL : path;
    }
    return in->status.kind != KIND_NONE ||
           FAIL(log, OUTCOME_IO, "cannot open: %s", strerror(errno));
}

input input_from_callback(input_callback *callback, void *user, uint64_t size, report *log)
{
    return (input){
        .fd = -1, .callback = callback, .user = user, .log = log, .seekable = true, .size = size};
}

input input_from_memory(const buffer *bytes, report *log)
{
    return (input){.fd = -1, .log = log, .ended = true, .window = *bytes};
}

void input_release(input *in)
{
    if (in->owns_fd) {
        file_close(in->fd);
    }
    in->fd = -1;
    in->owns_fd = false;
}

void input_close(input *in)
{
    input_release(in);
    buffer_free(&in->window);
}

/* The time of any change also shows a writer that set the other time back. But it moves when
 * another name of the file is removed, which a batch may do. */
static bool check_same(const file_status *then, const file_status *now, report *log)
{
    bool has_one_name = then->links == 1 && now->links == 1;
    return (now->size == then->size && is_one_time(now->modified, then->modified) &&
            (!has_one_name || is_one_time(now->changed, then->changed))) ||
           FAIL(log, OUTCOME_IO, "changed while it was read");
}

bool input_check_unchanged(const input *in, report *log)
{
    file_status now;
    if (in->status.kind != KIND_FILE || in->fd < 0) {
        return true;
    }
    return file_status_of(in->fd, &now) ? check_same(&in->status, &now, log)
                                        : FAIL(log, OUTCOME_IO, "cannot read: %s", strerror(errno));
}

bool input_check_in_place(const input *in, report *log)
{
    file_status now;
    return input_check_unchanged(in, log) &&
           ((in->path && file_status_at(in->path, &now) && is_one_file(now.id, in->status.id)) ||
            FAIL(log, OUTCOME_IO, "was moved or replaced while it was read"));
}

/* One system call; a pipe ignores offset. */
static size_t fetch(input *in, uint64_t offset, void *data, size_t size)
{
    if (in->ended || size == 0) {
        return 0;
    }
    ptrdiff_t got = in->callback   ? in->callback(in->user, offset, data, size)
                    : in->seekable ? file_read_at(in->fd, in->origin + offset, data, size)
                                   : file_read(in->fd, data, size);
    in->ended = got <= 0 && !in->seekable;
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

view input_view_ready(input *in, uint64_t offset)
{
    view ready = input_view(in, offset, 1);
    ready.size = ready.size > 0 ? (size_t)(window_end(in) - offset) : 0;
    return ready;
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

static bool copy_rest(input *in, int fd)
{
    uint8_t block[PIPE_READ];
    for (size_t got; (got = input_read(in, block, sizeof block)) > 0;) {
        if (!file_write(fd, block, got)) {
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
    int fd = file_open_scratch();
    if (fd < 0 || !copy_rest(in, fd)) {
        report_error(in->log, OUTCOME_IO, "cannot keep a copy of the pipe in %s: %s",
                     scratch_folder(), strerror(errno));
    }
    if (fd >= 0) {
        input_close(in);
        *in = (input){.fd = fd,
                      .path = in->path,
                      .status.kind = KIND_PIPE,
                      .log = in->log,
                      .seekable = true,
                      .owns_fd = true,
                      .size = in->position};
    }
    return report_clean(in->log);
}
