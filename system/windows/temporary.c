/* The file has a hidden name. On a local NTFS disk it is marked for deletion until it is complete,
 * so that Windows removes it however the program ends. Other file systems are not trusted to take
 * that mark off again. */
#include "system/temporary.h"

#include "system/folder.h"
#include "system/threads.h"
#include "system/windows/native.h"

#include <errno.h>
#include <io.h>
#include <stdlib.h>
#include <wchar.h>

/* Virus scanners and indexers hold a file open for a moment. */
#define RENAME_ATTEMPTS 10
#define RENAME_PAUSE_MS 30

/* Windows runs the handler on a thread of its own. A job may write two files at once. */
#define MAX_UNFINISHED (2 * MAX_THREADS)
static HANDLE unfinished[MAX_UNFINISHED];
static SRWLOCK list_lock = SRWLOCK_INIT;
static SRWLOCK ending_lock = SRWLOCK_INIT;

static bool mark_for_deletion(HANDLE file, BOOLEAN doomed)
{
    FILE_DISPOSITION_INFO mark = {doomed};
    return succeeded(SetFileInformationByHandle(file, FileDispositionInfo, &mark, sizeof mark));
}

static BOOL WINAPI remove_all(DWORD event)
{
    (void)event;
    AcquireSRWLockExclusive(&ending_lock);
    AcquireSRWLockExclusive(&list_lock);
    for (int i = 0; i < MAX_UNFINISHED; i++) {
        if (unfinished[i]) {
            mark_for_deletion(unfinished[i], TRUE);
        }
    }
    return TerminateProcess(GetCurrentProcess(), STATUS_CONTROL_C_EXIT);
}

void temporary_catch_signals(void)
{
    SetConsoleCtrlHandler(remove_all, TRUE);
}

void temporary_hold_signals(void)
{
    AcquireSRWLockShared(&ending_lock);
}

void temporary_release_signals(void)
{
    ReleaseSRWLockShared(&ending_lock);
}

/* Puts new_file where old_file stands in the list. */
static void list_unfinished(HANDLE old_file, HANDLE new_file)
{
    AcquireSRWLockExclusive(&list_lock);
    for (int i = 0; i < MAX_UNFINISHED; i++) {
        if (unfinished[i] == old_file) {
            unfinished[i] = new_file;
            break;
        }
    }
    ReleaseSRWLockExclusive(&list_lock);
}

static bool is_on_local_ntfs(HANDLE file)
{
    wchar_t name[MAX_PATH + 1];
    FILE_REMOTE_PROTOCOL_INFO remote = {.StructureVersion = 1, .StructureSize = sizeof remote};
    return GetVolumeInformationByHandleW(file, NULL, 0, NULL, NULL, NULL, name, MAX_PATH + 1) &&
           wcscmp(name, L"NTFS") == 0 &&
           !GetFileInformationByHandleEx(file, FileRemoteProtocolInfo, &remote, sizeof remote);
}

/* A file that is marked for deletion is listed, but denies all access. */
static bool is_listed(const wchar_t *native)
{
    WIN32_FIND_DATAW entry;
    HANDLE search = FindFirstFileW(native, &entry);
    return search != INVALID_HANDLE_VALUE && FindClose(search);
}

void temporary_remove_if_unused(const char *path)
{
    path_remove(path); /* one that is in use does not share this right */
}

static int create_hidden(const char *path)
{
    wchar_t *native = native_path(path);
    if (!native) {
        return -1;
    }
    temporary_remove_if_unused(path);
    int fd = descriptor_for(open_handle(path, GENERIC_READ | GENERIC_WRITE | DELETE,
                                        FILE_SHARE_READ, CREATE_NEW, FILE_ATTRIBUTE_NORMAL));
    if (fd < 0 && errno == EACCES && is_listed(native)) {
        errno = EEXIST;
    }
    free(native);
    return fd;
}

bool temporary_create(temporary *file, const char *final_path, bool is_private)
{
    (void)is_private;
    errno = EEXIST;
    for (int attempt = 0; !file->is_open && errno == EEXIST && attempt < TEMPORARY_ATTEMPTS;
         attempt++) {
        char *path = temporary_path(final_path, attempt);
        file->fd = path ? create_hidden(path) : -1;
        file->is_open = file->fd >= 0;
        if (file->is_open) {
            file->hidden = path;
        } else {
            free(path);
        }
    }
    if (file->is_open) {
        list_unfinished(NULL, handle_of(file->fd));
        if (is_on_local_ntfs(handle_of(file->fd))) {
            mark_for_deletion(handle_of(file->fd), TRUE);
        }
    }
    return file->is_open;
}

static bool rename_to(HANDLE file, const wchar_t *native, bool replace)
{
    size_t length = wcslen(native) * sizeof *native;
    FILE_RENAME_INFO *request = calloc(1, sizeof *request + length);
    if (!request) {
        return false;
    }
    request->ReplaceIfExists = replace;
    request->FileNameLength = (DWORD)length;
    memcpy((char *)request + offsetof(FILE_RENAME_INFO, FileName), native, length + sizeof *native);
    bool renamed;
    for (int attempt = 1;; attempt++) {
        renamed = succeeded(SetFileInformationByHandle(file, FileRenameInfo, request,
                                                       (DWORD)(sizeof *request + length)));
        if (renamed || errno != EACCES || attempt == RENAME_ATTEMPTS) {
            break;
        }
        Sleep(RENAME_PAUSE_MS);
    }
    free(request);
    return renamed;
}

bool temporary_publish(temporary *file, const char *final_path, bool replace)
{
    HANDLE handle = handle_of(file->fd);
    wchar_t *native = native_path(final_path);
    list_unfinished(handle, NULL);
    bool renamed = native && (!is_on_local_ntfs(handle) || mark_for_deletion(handle, FALSE)) &&
                   rename_to(handle, native, replace);
    free(native);
    if (renamed) {
        free(file->hidden);
        file->hidden = NULL;
    }
    /* This is what puts the new name on disk where a folder cannot be flushed. */
    return renamed && file_flush(file->fd);
}

void temporary_close(temporary *file)
{
    if (file->hidden) {
        list_unfinished(handle_of(file->fd), NULL);
        mark_for_deletion(handle_of(file->fd), TRUE);
    }
    if (file->is_open) {
        _close(file->fd);
    }
    free(file->hidden);
    *file = (temporary){0};
}
