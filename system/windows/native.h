/* What the files of the Windows side share. */
#ifndef SYSTEM_WINDOWS_NATIVE_H
#define SYSTEM_WINDOWS_NATIVE_H

#include <stdbool.h>
#include <windows.h>

/* In UTF-16 units, with its zero. */
#define LONGEST_PATH 32768

/* Others may do with a file that we have open all that they could on POSIX. */
#define SHARE_ALL (FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE)

/* Sets errno from Windows's last error unless the call worked. */
bool succeeded(BOOL result);

/* These return new memory that ends in a zero, or NULL. length is -1 for text that does too. */
wchar_t *to_wide(const char *text, int length);
char *to_utf8(const wchar_t *text, int length, size_t *utf8_length); /* utf8_length may be NULL */

/* Absolute and in the \\?\ form, which has no limit of 260 characters. */
wchar_t *native_path(const char *path);

/* As CreateFile, with errno set for INVALID_HANDLE_VALUE. */
HANDLE open_handle(const char *path, DWORD access, DWORD sharing, DWORD disposition, DWORD flags);

/* Hands a handle to the C library, or gives -1 for an invalid one. */
int descriptor_for(HANDLE file);
HANDLE handle_of(int fd);

#endif
