/* Where Linux allows, the file has no name until it is complete, so that even SIGKILL leaves
 * nothing behind. Elsewhere it has a hidden name beside the final one. */
#include "cli/temporary.h"

#include "audiofile/bytes.h"
#include "cli/paths.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

#define NAME_ATTEMPTS 1000

/* Static, so that a signal handler can read it while other threads run. */
static atomic_bool name_in_use[MAX_TEMPORARIES];
static char names[MAX_TEMPORARIES][PATH_MAX];

static void remove_all_and_end(int number)
{
    for (size_t i = 0; i < MAX_TEMPORARIES; i++) {
        if (name_in_use[i]) {
            unlink(names[i]);
        }
    }
    signal(number, SIG_DFL);
    raise(number);
}

void temporary_catch_signals(void)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    for (size_t i = 0; i < LENGTH(numbers); i++) {
        struct sigaction action;
        if (sigaction(numbers[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN) {
            action.sa_handler = remove_all_and_end;
            sigaction(numbers[i], &action, NULL);
        }
    }
}

/* Sets the slot's name to a name in the final path's folder. */
static bool set_name(const temporary *file, const char *final_path, const char *name)
{
    int folder_length = (int)(path_base(final_path) - final_path);
    errno = ENAMETOOLONG;
    return snprintf(names[file->slot], PATH_MAX, "%.*s%s", folder_length, final_path, name) <
           PATH_MAX;
}

static void name_descriptor(char path[32], int fd)
{
    snprintf(path, 32, "/proc/self/fd/%d", fd);
}

/* Links an unnamed file under a hidden name, or creates a file there. */
static bool take_hidden_name(temporary *file, const char *final_path, mode_t mode)
{
    const char *path = names[file->slot];
    for (int attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
        char name[64];
        snprintf(name, sizeof name, ".rfa-%ld-%d-%d.tmp", (long)getpid(), file->slot, attempt);
        if (!set_name(file, final_path, name)) {
            return false;
        }
        bool taken;
        if (file->fd >= 0) {
            name_descriptor(name, file->fd);
            taken = linkat(AT_FDCWD, name, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0;
        } else {
            file->fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
            taken = file->fd >= 0;
        }
        if (taken || errno != EEXIST) {
            name_in_use[file->slot] = taken;
            return taken;
        }
    }
    return false;
}

bool temporary_create(temporary *file, const char *final_path, mode_t mode)
{
    file->fd = -1;
#ifdef O_TMPFILE
    if (set_name(file, final_path, ".")) {
        file->fd = open(names[file->slot], O_WRONLY | O_TMPFILE | O_CLOEXEC, mode);
    }
    char link[32];
    name_descriptor(link, file->fd);
    if (file->fd >= 0 && access(link, F_OK) == 0) {
        return true;
    }
    temporary_discard(file);
#endif
    return take_hidden_name(file, final_path, mode);
}

static bool rename_unless_present(const char *from, const char *to)
{
#ifdef RENAME_NOREPLACE
    if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0) {
        return true;
    }
    if (errno != EINVAL && errno != ENOSYS) {
        return false;
    }
#endif
    if (path_exists(to)) {
        errno = EEXIST;
        return false;
    }
    return rename(from, to) == 0;
}

bool temporary_publish(temporary *file, const char *final_path, bool replace)
{
    /* EINVAL: this file system has nothing to flush. */
    if ((fsync(file->fd) != 0 && errno != EINVAL) ||
        (!name_in_use[file->slot] && !take_hidden_name(file, final_path, 0))) {
        return false;
    }
    int fd = file->fd;
    file->fd = -1;
    const char *path = names[file->slot];
    if (close(fd) != 0 ||
        !(replace ? rename(path, final_path) == 0 : rename_unless_present(path, final_path))) {
        return false;
    }
    name_in_use[file->slot] = false;
    return true;
}

void temporary_discard(temporary *file)
{
    if (file->fd >= 0) {
        close(file->fd);
        file->fd = -1;
    }
    if (name_in_use[file->slot]) {
        unlink(names[file->slot]);
        name_in_use[file->slot] = false;
    }
}
