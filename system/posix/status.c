/* What a file has besides its bytes. */
#include "system/file.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef __APPLE__
#define st_atim st_atimespec
#define st_ctim st_ctimespec
#define st_mtim st_mtimespec
#endif

static file_kind kind_of(mode_t mode)
{
    return S_ISREG(mode)   ? KIND_FILE
           : S_ISDIR(mode) ? KIND_FOLDER
           : S_ISLNK(mode) ? KIND_LINK
           : S_ISCHR(mode) ? KIND_DEVICE
           : S_ISBLK(mode) ? KIND_DISK
                           : KIND_PIPE;
}

static file_time time_of(struct timespec time)
{
    return (file_time){time.tv_sec, (int32_t)time.tv_nsec};
}

static bool translate(int result, const struct stat *from, file_status *status)
{
    *status = result != 0 ? (file_status){.kind = KIND_NONE}
                          : (file_status){.kind = kind_of(from->st_mode),
                                          .id = {(uint64_t)from->st_dev, from->st_ino},
                                          .size = (uint64_t)from->st_size,
                                          .accessed = time_of(from->st_atim),
                                          .modified = time_of(from->st_mtim),
                                          .changed = time_of(from->st_ctim),
                                          .links = (uint32_t)from->st_nlink,
                                          .mode = from->st_mode & 07777,
                                          .owner = from->st_uid,
                                          .group = from->st_gid};
    return result == 0;
}

bool file_status_of(int fd, file_status *status)
{
    struct stat found;
    return translate(fstat(fd, &found), &found, status);
}

bool file_status_at(const char *path, file_status *status)
{
    struct stat found;
    return translate(stat(path, &found), &found, status);
}

bool link_status_at(const char *path, file_status *status)
{
    struct stat found;
    return translate(lstat(path, &found), &found, status);
}

bool file_has_writer(int fd)
{
#ifdef F_SETLEASE
    /* Linux refuses a read lease on such a file. A writer that comes during the lease sends a
     * signal, so one is chosen that does nothing. */
    if (fcntl(fd, F_SETSIG, SIGURG) == 0 && fcntl(fd, F_SETLEASE, F_RDLCK) == 0) {
        fcntl(fd, F_SETLEASE, F_UNLCK);
        return false;
    }
    return errno == EAGAIN;
#else
    (void)fd;
    return false;
#endif
}

void file_set_times(int fd, const file_status *from)
{
    futimens(fd, (struct timespec[]){{(time_t)from->accessed.seconds, from->accessed.nanoseconds},
                                     {(time_t)from->modified.seconds, from->modified.nanoseconds}});
}

void file_set_access(int fd, const file_status *from)
{
    mode_t mode = from->mode & 0777;
    if (fchown(fd, (uid_t)-1, from->group) != 0) {
        mode &= ~(mode_t)070 | (mode & 07) << 3; /* another group gets no more than everyone */
    }
    fchmod(fd, mode);
}

#if defined(__APPLE__)
#include <copyfile.h>
#include <sys/xattr.h>

bool file_has_attributes(int fd)
{
    return flistxattr(fd, NULL, 0, 0) > 0;
}

static bool copy_extended(int fd, int from)
{
    return fcopyfile(from, fd, NULL, COPYFILE_ACL | COPYFILE_XATTR) == 0;
}

#elif defined(__linux__) && defined(_GNU_SOURCE)
#include <sys/xattr.h>

/* Linux's limit, for a value and for the list of names. */
#define XATTR_LIMIT ((size_t)65536)

#define ACL_NAME "system.posix_acl_access"

bool file_has_attributes(int fd)
{
    char *names = malloc(XATTR_LIMIT);
    ssize_t length = names ? flistxattr(fd, names, XATTR_LIMIT) : -1;
    bool found = length < 0 && errno != ENOTSUP;
    for (ssize_t i = 0; i < length; i += (ssize_t)strlen(names + i) + 1) {
        found |= strncmp(names + i, "user.", 5) == 0 || strcmp(names + i, ACL_NAME) == 0;
    }
    free(names);
    return found;
}

/* The ACL is one of the attributes. fd may have inherited one from its folder. */
static bool copy_extended(int fd, int from)
{
    char *names = malloc(2 * XATTR_LIMIT);
    if (!names) {
        return false;
    }
    char *value = names + XATTR_LIMIT;
    fremovexattr(fd, ACL_NAME);
    ssize_t length = flistxattr(from, names, XATTR_LIMIT);
    bool copied = length >= 0 || errno == ENOTSUP;
    for (ssize_t i = 0; copied && i < length; i += (ssize_t)strlen(names + i) + 1) {
        ssize_t size = fgetxattr(from, names + i, value, XATTR_LIMIT);
        copied = size >= 0 && fsetxattr(fd, names + i, value, (size_t)size, 0) == 0;
    }
    free(names);
    return copied;
}

#else

/* POSIX has no way to tell whether there are any. */
bool file_has_attributes(int fd)
{
    (void)fd;
    return false;
}

static bool copy_extended(int fd, int from)
{
    (void)fd, (void)from;
    return false;
}

#endif

bool file_copy_attributes(int fd, int from)
{
    file_status old;
    file_status now;
    if (!file_status_of(from, &old) || !copy_extended(fd, from)) {
        return false;
    }
    /* A file system without owners or permissions may refuse these, and yet agree. */
    bool was_set = fchown(fd, old.owner, old.group) == 0 && fchmod(fd, (mode_t)old.mode) == 0;
    return was_set || (file_status_of(fd, &now) && now.owner == old.owner &&
                       now.group == old.group && now.mode == old.mode);
}
