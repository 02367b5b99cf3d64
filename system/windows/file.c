/* Descriptors are the C library's, but the bytes go straight to Windows and are never text. */
#include "system/file.h"

#include "system/module.h"
#include "system/windows/native.h"

#include <errno.h>
#include <io.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <winternl.h>

/* Pipes and network drives may refuse much more in one call. */
#define LARGEST_TRANSFER ((size_t)16 << 20)

int file_open(const char *path)
{
    /* The flag lets a folder be opened, so that it can be told from a file that is locked. */
    return descriptor_for(
        open_handle(path, GENERIC_READ, SHARE_ALL, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS));
}

int file_open_to_write(const char *path)
{
    return descriptor_for(
        open_handle(path, GENERIC_WRITE | FILE_READ_ATTRIBUTES, SHARE_ALL, OPEN_EXISTING, 0));
}

static BOOL CALLBACK find_scratch_folder(INIT_ONCE *once, void *folder, void **unused)
{
    wchar_t wide[MAX_PATH + 2];
    (void)once, (void)unused;
    *(char **)folder = GetTempPathW(MAX_PATH + 2, wide) ? to_utf8(wide, -1, NULL) : NULL;
    return TRUE;
}

const char *scratch_folder(void)
{
    static INIT_ONCE once = INIT_ONCE_STATIC_INIT;
    static char *folder;
    InitOnceExecuteOnce(&once, find_scratch_folder, &folder, NULL);
    return folder ? folder : ".";
}

int file_open_scratch(void)
{
    static atomic_uint serial;
    int fd;
    do {
        char path[4 * MAX_PATH];
        snprintf(path, sizeof path, "%s/rfa-%lu-%u", scratch_folder(), GetCurrentProcessId(),
                 serial++);
        fd = descriptor_for(open_handle(path, GENERIC_READ | GENERIC_WRITE, 0, CREATE_NEW,
                                        FILE_ATTRIBUTE_TEMPORARY | FILE_FLAG_DELETE_ON_CLOSE));
    } while (fd < 0 && errno == EEXIST);
    return fd;
}

int file_duplicate(int fd)
{
    return _dup(fd);
}

bool file_close(int fd)
{
    return _close(fd) == 0;
}

static DWORD limited(size_t size)
{
    return (DWORD)(size < LARGEST_TRANSFER ? size : LARGEST_TRANSFER);
}

static ptrdiff_t read_once(HANDLE file, void *data, size_t size, OVERLAPPED *place)
{
    DWORD got = 0;
    bool worked = succeeded(ReadFile(file, data, limited(size), &got, place)) ||
                  GetLastError() == ERROR_HANDLE_EOF || GetLastError() == ERROR_BROKEN_PIPE;
    return worked ? (ptrdiff_t)got : -1;
}

ptrdiff_t file_read(int fd, void *data, size_t size)
{
    /* An empty write to a pipe arrives as an empty read. It is the end only if the writer left. */
    HANDLE file = handle_of(fd);
    ptrdiff_t got;
    do {
        got = read_once(file, data, size, NULL);
    } while (got == 0 && size > 0 && PeekNamedPipe(file, NULL, 0, NULL, NULL, NULL));
    return got;
}

ptrdiff_t file_read_at(int fd, uint64_t offset, void *data, size_t size)
{
    OVERLAPPED place = {.Offset = (DWORD)offset, .OffsetHigh = (DWORD)(offset >> 32)};
    return read_once(handle_of(fd), data, size, &place);
}

/* A console takes UTF-16, whatever its code page is. */
static bool write_console(HANDLE console, const char *text, size_t size)
{
    wchar_t *wide = to_wide(text, (int)size);
    bool written = wide != NULL;
    DWORD count;
    for (const wchar_t *rest = wide; written && *rest; rest += count) {
        written = succeeded(WriteConsoleW(console, rest, (DWORD)wcslen(rest), &count, NULL));
    }
    free(wide);
    return written;
}

bool file_write(int fd, const void *data, size_t size)
{
    if (fd <= STANDARD_ERROR && file_is_terminal(fd)) {
        return write_console(handle_of(fd), data, size);
    }
    DWORD count;
    for (size_t done = 0; done < size; done += count) {
        const uint8_t *rest = (const uint8_t *)data + done;
        if (!succeeded(WriteFile(handle_of(fd), rest, limited(size - done), &count, NULL))) {
            return false;
        }
    }
    return true;
}

static bool seek(int fd, uint64_t offset)
{
    LARGE_INTEGER place = {.QuadPart = (LONGLONG)offset};
    return succeeded(SetFilePointerEx(handle_of(fd), place, NULL, FILE_BEGIN));
}

bool file_write_at(int fd, uint64_t offset, const void *data, size_t size)
{
    uint64_t position;
    return file_position(fd, &position) && seek(fd, offset) && file_write(fd, data, size) &&
           seek(fd, position);
}

bool file_position(int fd, uint64_t *position)
{
    LARGE_INTEGER place = {.QuadPart = 0};
    bool known = succeeded(SetFilePointerEx(handle_of(fd), place, &place, FILE_CURRENT));
    *position = (uint64_t)place.QuadPart;
    return known;
}

bool file_only_appends(int fd)
{
    IO_STATUS_BLOCK result;
    ACCESS_MASK access = 0;
    /* To link with ntdll would also bring its own MD5Init in place of libmd's. */
    __typeof__(NtQueryInformationFile) *query;
    if (module_find(GetModuleHandleW(L"ntdll.dll"), "NtQueryInformationFile", &query)) {
        query(handle_of(fd), &result, &access, sizeof access, FileAccessInformation);
    }
    /* The second call fails for a file that a Unix shell opened for Wine, perhaps with >>. */
    return !(access & FILE_WRITE_DATA) ||
           !GetFileInformationByHandle(handle_of(fd), &(BY_HANDLE_FILE_INFORMATION){0});
}

bool file_is_terminal(int fd)
{
    DWORD mode;
    return GetConsoleMode(handle_of(fd), &mode);
}

bool file_resize(int fd, uint64_t size)
{
    FILE_END_OF_FILE_INFO end = {.EndOfFile.QuadPart = (LONGLONG)size};
    return succeeded(
        SetFileInformationByHandle(handle_of(fd), FileEndOfFileInfo, &end, sizeof end));
}

void file_start_flush(int fd, uint64_t offset, uint64_t size)
{
    (void)fd, (void)offset, (void)size; /* Windows writes behind by itself */
}

bool file_flush(int fd)
{
    return succeeded(FlushFileBuffers(handle_of(fd))) || errno == EINVAL;
}
