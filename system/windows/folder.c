#include "system/folder.h"

#include "system/windows/native.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *path_base(const char *path)
{
    const char *base = path[0] && path[1] == ':' ? path + 2 : path;
    for (const char *c = base; *c; c++) {
        base = *c == '/' || *c == '\\' ? c + 1 : base;
    }
    return base;
}

int path_compare(const char *a, const char *b)
{
    wchar_t first[LONGEST_PATH];
    wchar_t second[LONGEST_PATH];
    return MultiByteToWideChar(CP_UTF8, 0, a, -1, first, LONGEST_PATH) &&
                   MultiByteToWideChar(CP_UTF8, 0, b, -1, second, LONGEST_PATH)
               ? CompareStringOrdinal(first, -1, second, -1, TRUE) - CSTR_EQUAL
               : strcmp(a, b);
}

char *path_resolve(const char *path)
{
    file_status status;
    if (!link_status_at(path, &status) || status.kind != KIND_LINK) {
        return _strdup(path);
    }
    HANDLE file = open_handle(path, 0, SHARE_ALL, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
    if (file == INVALID_HANDLE_VALUE) {
        return NULL;
    }
    wchar_t target[LONGEST_PATH];
    DWORD length = GetFinalPathNameByHandleW(file, target, LONGEST_PATH, VOLUME_NAME_DOS);
    bool found = succeeded(length > 0 && length < LONGEST_PATH);
    CloseHandle(file);
    return found ? to_utf8(target, -1, NULL) : NULL;
}

/* To make a link takes a privilege that users lack, so none is copied. */
char *link_read(const char *path)
{
    (void)path;
    errno = EPERM;
    return NULL;
}

bool link_make(const char *path, const char *target)
{
    (void)path, (void)target;
    errno = EPERM;
    return false;
}

bool path_is_writable(const char *path)
{
    int fd = file_open_to_write(path);
    return fd >= 0 && file_close(fd);
}

bool folder_make(const char *path)
{
    wchar_t *native = native_path(path);
    bool made = native && succeeded(CreateDirectoryW(native, NULL));
    free(native);
    return made;
}

bool path_remove(const char *path)
{
    wchar_t *native = native_path(path);
    bool removed = native && succeeded(DeleteFileW(native));
    free(native);
    return removed;
}

/* Only a writer may flush. What is write-protected is not being written, and not every file
 * system flushes folders. */
bool path_flush(const char *path)
{
    HANDLE file =
        open_handle(path, FILE_APPEND_DATA, SHARE_ALL, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
    bool flushed = file != INVALID_HANDLE_VALUE && succeeded(FlushFileBuffers(file));
    if (file != INVALID_HANDLE_VALUE) {
        CloseHandle(file);
    }
    return flushed || errno == EACCES || errno == EINVAL || errno == EROFS;
}

/* The first length bytes of a path, and then a name. */
static char *with_ending(const char *path, size_t length, const char *ending)
{
    size_t size = length + strlen(ending) + 1;
    char *joined = malloc(size);
    if (joined) {
        snprintf(joined, size, "%.*s%s", (int)length, path, ending);
    }
    return joined;
}

bool path_flush_folder(const char *path)
{
    char *folder = with_ending(path, (size_t)(path_base(path) - path), ".");
    bool flushed = folder && path_flush(folder);
    free(folder);
    return flushed;
}

static bool visit_entry(const wchar_t *entry, bool (*visit)(void *, const char *), void *user)
{
    char *name = to_utf8(entry, -1, NULL);
    bool visited = name && (strcmp(name, ".") == 0 || strcmp(name, "..") == 0 || visit(user, name));
    free(name);
    return visited;
}

bool folder_list(const char *path, bool (*visit)(void *user, const char *name), void *user)
{
    char *pattern = with_ending(path, strlen(path), *path_base(path) ? "\\*" : "*");
    wchar_t *native = pattern ? native_path(pattern) : NULL;
    free(pattern);
    if (!native) {
        return false;
    }
    WIN32_FIND_DATAW entry;
    HANDLE search = FindFirstFileW(native, &entry);
    /* An empty drive has not even ".". */
    bool listed =
        succeeded(search != INVALID_HANDLE_VALUE) || GetLastError() == ERROR_FILE_NOT_FOUND;
    free(native);
    if (search != INVALID_HANDLE_VALUE) {
        do {
            listed = visit_entry(entry.cFileName, visit, user);
        } while (listed && succeeded(FindNextFileW(search, &entry)));
        listed = listed && GetLastError() == ERROR_NO_MORE_FILES;
        FindClose(search);
    }
    return listed;
}
