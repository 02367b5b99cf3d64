#include "system/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

const char *path_base(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

int path_compare(const char *a, const char *b)
{
    return strcmp(a, b);
}

char *path_resolve(const char *path)
{
    return realpath(path, NULL);
}

char *link_read(const char *path)
{
    char target[PATH_MAX];
    ssize_t length = readlink(path, target, sizeof target);
    return length < 0 ? NULL : strndup(target, (size_t)length);
}

/* To open the file would tell too, but an overlay file system then copies it, which is a change. */
bool path_is_writable(const char *path)
{
    return faccessat(AT_FDCWD, path, W_OK, AT_EACCESS) == 0;
}

bool link_make(const char *path, const char *target)
{
    return symlink(target, path) == 0;
}

bool folder_make(const char *path)
{
    return mkdir(path, 0777) == 0;
}

bool path_remove(const char *path)
{
    return unlink(path) == 0;
}

void path_set_time(const char *path, file_time modified)
{
    struct timespec times[] = {{0, UTIME_OMIT}, {(time_t)modified.seconds, modified.nanoseconds}};
    utimensat(AT_FDCWD, path, times, AT_SYMLINK_NOFOLLOW);
}

bool path_flush(const char *path)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0 && errno == EACCES) {
        sync(); /* a folder that we may write to but not read */
        return true;
    }
    if (fd < 0) {
        return false;
    }
    int error = file_flush(fd) ? 0 : errno;
    close(fd);
    errno = error;
    return error == 0;
}

bool path_flush_folder(const char *path)
{
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s.", (int)(path_base(path) - path), path);
    return path_flush(folder);
}

bool folder_list(const char *path, bool (*visit)(void *user, const char *name), void *user)
{
    DIR *folder = opendir(path);
    if (!folder) {
        return false;
    }
    const struct dirent *entry;
    do {
        errno = 0;
        entry = readdir(folder);
    } while (entry && (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0 ||
                       visit(user, entry->d_name)));
    int error = errno;
    closedir(folder);
    errno = error;
    return !entry && error == 0;
}
