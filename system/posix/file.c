#include "system/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int file_open(const char *path)
{
    return open(path, O_RDONLY | O_NOCTTY | O_CLOEXEC);
}

int file_open_to_write(const char *path)
{
    return open(path, O_WRONLY | O_NOCTTY | O_CLOEXEC);
}

const char *scratch_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

int file_open_scratch(void)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/rfa-XXXXXX", scratch_folder());
    int fd = mkstemp(path);
    if (fd >= 0) {
        unlink(path);
    }
    return fd;
}

int file_duplicate(int fd)
{
    return dup(fd);
}

bool file_close(int fd)
{
    return close(fd) == 0;
}

ptrdiff_t file_read(int fd, void *data, size_t size)
{
    ssize_t got;
    do {
        got = read(fd, data, size);
    } while (got < 0 && errno == EINTR);
    return got;
}

ptrdiff_t file_read_at(int fd, uint64_t offset, void *data, size_t size)
{
    ssize_t got;
    do {
        got = pread(fd, data, size, (off_t)offset);
    } while (got < 0 && errno == EINTR);
    return got;
}

/* offset is NULL for the file's own position. */
static bool write_all(int fd, const uint64_t *offset, const uint8_t *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = offset ? pwrite(fd, data + done, size - done, (off_t)(*offset + done))
                               : write(fd, data + done, size - done);
        if (count < 0 && errno != EINTR) {
            return false;
        }
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

bool file_write(int fd, const void *data, size_t size)
{
    return write_all(fd, NULL, data, size);
}

bool file_write_at(int fd, uint64_t offset, const void *data, size_t size)
{
    return write_all(fd, &offset, data, size);
}

bool file_position(int fd, uint64_t *position)
{
    off_t offset = lseek(fd, 0, SEEK_CUR);
    *position = (uint64_t)offset;
    return offset >= 0;
}

bool file_only_appends(int fd)
{
    return fcntl(fd, F_GETFL) & O_APPEND;
}

bool file_is_terminal(int fd)
{
    return isatty(fd);
}

bool file_resize(int fd, uint64_t size)
{
    return ftruncate(fd, (off_t)size) == 0;
}

void file_start_flush(int fd, uint64_t offset, uint64_t size)
{
#ifdef SYNC_FILE_RANGE_WRITE
    sync_file_range(fd, (off_t)offset, (off_t)size, SYNC_FILE_RANGE_WRITE);
#else
    (void)fd, (void)offset, (void)size;
#endif
}

bool file_flush(int fd)
{
#ifdef F_FULLFSYNC
    /* On macOS, fsync leaves the bytes in the drive's cache. Not every file system has this. */
    if (fcntl(fd, F_FULLFSYNC) == 0) {
        return true;
    }
#endif
    return fsync(fd) == 0 || errno == EINVAL; /* this file system has nothing to flush */
}
