/* Where Linux allows, the file has no name until it is complete, so that even SIGKILL leaves
 * nothing behind. Elsewhere it has a hidden name, and a lock that tells it from a leftover. */
#include "system/temporary.h"

#include "system/folder.h"
#include "system/threads.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

/* What a signal handler reads while other threads run. A job may write two files at once. */
#define MAX_HIDDEN (2 * MAX_THREADS)
static char *_Atomic hidden_paths[MAX_HIDDEN];
static atomic_int holders, ending_signal;

static void remove_all_and_end(int number)
{
    ending_signal = number;
    if (holders > 0) {
        return;
    }
    for (int i = 0; i < MAX_HIDDEN; i++) {
        const char *path = atomic_exchange(&hidden_paths[i], NULL);
        if (path) {
            unlink(path);
        }
    }
    signal(number, SIG_DFL);
    raise(number);
}

void temporary_catch_signals(void)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        struct sigaction action;
        if (sigaction(numbers[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN) {
            action.sa_handler = remove_all_and_end;
            action.sa_flags |= SA_RESTART;
            sigaction(numbers[i], &action, NULL);
        }
    }
}

void temporary_release_signals(void)
{
    if (--holders == 0 && ending_signal) {
        remove_all_and_end(ending_signal);
    }
}

void temporary_hold_signals(void)
{
    holders++;
    if (ending_signal) { /* too late to begin anything */
        temporary_release_signals();
        for (;;) {
            pause();
        }
    }
}

/* Puts new_path where old_path stands in the list. */
static void list_hidden(char *old_path, char *new_path)
{
    for (int i = 0; i < MAX_HIDDEN; i++) {
        char *expected = old_path;
        if (atomic_compare_exchange_strong(&hidden_paths[i], &expected, new_path)) {
            return;
        }
    }
}

static void forget_hidden(temporary *file)
{
    list_hidden(file->hidden, NULL);
    if (!ending_signal) { /* else the handler may be reading it */
        free(file->hidden);
    }
    file->hidden = NULL;
}

static bool is_named(int fd, const char *path)
{
    file_status opened;
    file_status named;
    return file_status_of(fd, &opened) && link_status_at(path, &named) &&
           is_one_file(opened.id, named.id);
}

void temporary_remove_if_unused(const char *path)
{
    int fd = open(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (fd >= 0) {
        if (flock(fd, LOCK_EX | LOCK_NB) == 0 && is_named(fd, path)) {
            unlink(path);
        }
        close(fd);
    }
}

static bool create_locked(temporary *file, const char *path, mode_t mode)
{
    file->fd = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (file->fd < 0) {
        return false;
    }
    /* Until it is locked, another run may take it for a leftover. */
    file->is_open =
        flock(file->fd, LOCK_EX | LOCK_NB) == 0 ? is_named(file->fd, path) : errno != EWOULDBLOCK;
    if (!file->is_open) {
        close(file->fd);
        errno = EEXIST;
    }
    return file->is_open;
}

typedef struct descriptor_path {
    char text[32];
} descriptor_path;

static descriptor_path name_descriptor(int fd)
{
    descriptor_path path;
    snprintf(path.text, sizeof path.text, "/proc/self/fd/%d", fd);
    return path;
}

static bool link_unnamed(const temporary *file, const char *path)
{
    return linkat(AT_FDCWD, name_descriptor(file->fd).text, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0;
}

/* Links an unnamed file under a hidden name, or creates a file there. */
static bool take_hidden_name(temporary *file, const char *final_path, mode_t mode)
{
    for (int attempt = 0; attempt < TEMPORARY_ATTEMPTS; attempt++) {
        char *path = temporary_path(final_path, attempt);
        if (!path) {
            return false;
        }
        temporary_remove_if_unused(path);
        if (file->is_open ? link_unnamed(file, path) : create_locked(file, path, mode)) {
            file->hidden = path;
            list_hidden(NULL, path);
            return true;
        }
        free(path);
        if (errno != EEXIST) {
            break;
        }
    }
    return false;
}

static bool create_unnamed(temporary *file, const char *final_path, mode_t mode)
{
#ifdef O_TMPFILE
    char *folder = strndup(final_path, (size_t)(path_base(final_path) - final_path));
    file->fd = folder ? open(*folder ? folder : ".", O_RDWR | O_TMPFILE | O_CLOEXEC, mode) : -1;
    free(folder);
    file->is_open = file->fd >= 0;
    if (file->is_open && access(name_descriptor(file->fd).text, F_OK) == 0) {
        flock(file->fd, LOCK_EX | LOCK_NB);
        return true;
    }
#else
    (void)final_path, (void)mode;
#endif
    temporary_close(file);
    return false;
}

bool temporary_create(temporary *file, const char *final_path, bool is_private)
{
    mode_t mode = is_private ? 0600 : 0666;
    return create_unnamed(file, final_path, mode) || take_hidden_name(file, final_path, mode);
}

/* The last way, for file systems without links, leaves another program a moment to come between. */
static bool rename_unless_present(const char *from, const char *to)
{
#ifdef RENAME_NOREPLACE
    if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0) {
        return true;
    }
#endif
    if (link(from, to) == 0) {
        unlink(from);
        return true;
    }
    file_status present;
    if (link_status_at(to, &present)) {
        errno = EEXIST;
        return false;
    }
    return rename(from, to) == 0;
}

bool temporary_publish(temporary *file, const char *final_path, bool replace)
{
    if (!file->hidden) {
        if (link_unnamed(file, final_path)) {
            return true;
        }
        if (!replace || errno != EEXIST || !take_hidden_name(file, final_path, 0)) {
            return false;
        }
    }
    bool renamed = replace ? rename(file->hidden, final_path) == 0
                           : rename_unless_present(file->hidden, final_path);
    if (renamed) {
        forget_hidden(file);
    }
    return renamed;
}

void temporary_close(temporary *file)
{
    if (file->hidden) {
        unlink(file->hidden);
        forget_hidden(file);
    }
    if (file->is_open) {
        close(file->fd);
        file->is_open = false;
    }
}
