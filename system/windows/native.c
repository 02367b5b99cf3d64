#include "system/windows/native.h"

#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <stdlib.h>
#include <wchar.h>

#define LONG_PREFIX L"\\\\?\\"
#define NETWORK_PREFIX LONG_PREFIX L"UNC"

static int errno_for(DWORD error)
{
    switch (error) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_DRIVE:
    case ERROR_BAD_NETPATH:
    case ERROR_BAD_NET_NAME:
        return ENOENT;
    case ERROR_FILE_EXISTS:
    case ERROR_ALREADY_EXISTS:
        return EEXIST;
    case ERROR_ACCESS_DENIED:
    case ERROR_SHARING_VIOLATION:
    case ERROR_LOCK_VIOLATION:
        return EACCES;
    case ERROR_WRITE_PROTECT:
        return EROFS;
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL:
        return ENOSPC;
    case ERROR_FILE_TOO_LARGE:
        return EFBIG;
    case ERROR_BROKEN_PIPE:
    case ERROR_NO_DATA:
    case ERROR_PIPE_NOT_CONNECTED:
        return EPIPE;
    case ERROR_NOT_ENOUGH_MEMORY:
    case ERROR_OUTOFMEMORY:
        return ENOMEM;
    case ERROR_FILENAME_EXCED_RANGE:
        return ENAMETOOLONG;
    case ERROR_DIRECTORY:
        return ENOTDIR;
    case ERROR_INVALID_HANDLE:
        return EBADF;
    case ERROR_NO_UNICODE_TRANSLATION:
        return EILSEQ;
    case ERROR_INVALID_NAME:
    case ERROR_INVALID_PARAMETER:
    case ERROR_INVALID_FUNCTION:
    case ERROR_NOT_SUPPORTED:
    case ERROR_CALL_NOT_IMPLEMENTED:
        return EINVAL;
    default:
        return EIO;
    }
}

bool succeeded(BOOL result)
{
    if (!result) {
        errno = errno_for(GetLastError());
    }
    return result;
}

wchar_t *to_wide(const char *text, int length)
{
    int count = MultiByteToWideChar(CP_UTF8, 0, text, length, NULL, 0);
    wchar_t *wide = calloc((size_t)count + 1, sizeof *wide);
    if (wide) {
        MultiByteToWideChar(CP_UTF8, 0, text, length, wide, count);
    }
    return wide;
}

char *to_utf8(const wchar_t *text, int length, size_t *utf8_length)
{
    int count = WideCharToMultiByte(CP_UTF8, 0, text, length, NULL, 0, NULL, NULL);
    char *utf8 = calloc((size_t)count + 1, 1);
    if (utf8) {
        WideCharToMultiByte(CP_UTF8, 0, text, length, utf8, count, NULL, NULL);
    }
    if (utf8_length) {
        *utf8_length = (size_t)count;
    }
    return utf8;
}

/* C:\a gains \\?\, and \\server\a becomes \\?\UNC\server\a. Devices are \\.\NUL already. */
static wchar_t *with_prefix(const wchar_t *full)
{
    bool has_two_slashes = full[0] == L'\\' && full[1] == L'\\';
    bool is_raw = has_two_slashes && (full[2] == L'?' || full[2] == L'.') && full[3] == L'\\';
    const wchar_t *prefix = is_raw ? L"" : has_two_slashes ? NETWORK_PREFIX : LONG_PREFIX;
    const wchar_t *rest = full + (has_two_slashes && !is_raw);
    wchar_t *path = calloc(wcslen(prefix) + wcslen(rest) + 1, sizeof *path);
    if (path) {
        wmemcpy(path, prefix, wcslen(prefix) + 1);
        wmemcpy(path + wcslen(prefix), rest, wcslen(rest) + 1);
    }
    return path;
}

wchar_t *native_path(const char *path)
{
    /* The long form takes no "/", "." or "..", so those are resolved first. */
    wchar_t *given = to_wide(path, -1);
    DWORD size = given ? GetFullPathNameW(given, 0, NULL, NULL) : 0;
    wchar_t *full = given && succeeded(size > 0) ? calloc(size, sizeof *full) : NULL;
    wchar_t *native =
        full && succeeded(GetFullPathNameW(given, size, full, NULL) > 0) ? with_prefix(full) : NULL;
    free(given);
    free(full);
    return native;
}

HANDLE open_handle(const char *path, DWORD access, DWORD sharing, DWORD disposition, DWORD flags)
{
    wchar_t *native = native_path(path);
    if (!native) {
        return INVALID_HANDLE_VALUE;
    }
    HANDLE file = CreateFileW(native, access, sharing, NULL, disposition, flags, NULL);
    if (!succeeded(file != INVALID_HANDLE_VALUE) && GetLastError() == ERROR_INVALID_NAME &&
        disposition == OPEN_EXISTING) {
        errno = ENOENT; /* as for a wildcard that matched nothing */
    }
    free(native);
    return file;
}

int descriptor_for(HANDLE file)
{
    if (file == INVALID_HANDLE_VALUE) {
        return -1;
    }
    int fd = _open_osfhandle((intptr_t)file, _O_BINARY);
    if (fd < 0) {
        CloseHandle(file);
    }
    return fd;
}

HANDLE handle_of(int fd)
{
    return (HANDLE)_get_osfhandle(fd); /* NOLINT(performance-no-int-to-ptr): it is one */
}
