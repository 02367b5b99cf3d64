/* What a file has besides its bytes. */
#include "system/file.h"

#include "system/folder.h"
#include "system/windows/native.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Windows counts steps of 100 ns from 1601. */
#define TICKS_PER_SECOND 10000000
#define SECONDS_TO_1970 11644473600

#define SECURITY_SIZE 4096

static file_time time_of(LARGE_INTEGER ticks)
{
    return (file_time){ticks.QuadPart / TICKS_PER_SECOND - SECONDS_TO_1970,
                       (int32_t)(ticks.QuadPart % TICKS_PER_SECOND * 100)};
}

static FILETIME native_time(file_time time)
{
    uint64_t ticks = (uint64_t)(time.seconds + SECONDS_TO_1970) * TICKS_PER_SECOND +
                     (uint64_t)time.nanoseconds / 100;
    return (FILETIME){(DWORD)ticks, (DWORD)(ticks >> 32)};
}

/* Some network drives number every file 0 or -1. There, its true path has to do. */
static uint64_t hash_path(HANDLE file)
{
    wchar_t path[LONGEST_PATH];
    DWORD length = GetFinalPathNameByHandleW(file, path, LONGEST_PATH, VOLUME_NAME_NT);
    uint64_t hash = 0xCBF29CE484222325U; /* FNV-1a */
    for (DWORD i = 0; length < LONGEST_PATH && i < length; i++) {
        hash = (hash ^ path[i]) * 0x100000001B3U;
    }
    return hash;
}

/* ReFS needs 128 bits, which FAT does not offer. */
static file_id id_of(HANDLE file)
{
    file_id id = {0};
    FILE_ID_INFO wide;
    BY_HANDLE_FILE_INFORMATION narrow;
    if (GetFileInformationByHandleEx(file, FileIdInfo, &wide, sizeof wide)) {
        uint64_t halves[2];
        memcpy(halves, &wide.FileId, sizeof halves);
        id = (file_id){wide.VolumeSerialNumber ^ halves[1], halves[0]};
    } else if (GetFileInformationByHandle(file, &narrow)) {
        id = (file_id){narrow.dwVolumeSerialNumber,
                       (uint64_t)narrow.nFileIndexHigh << 32 | narrow.nFileIndexLow};
    }
    if (id.number == 0 || id.number == UINT64_MAX) {
        id.number = hash_path(file);
    }
    return id;
}

/* Of the reparse points, symbolic links and junctions stand for other names. Others, such as a
 * file kept in the cloud, are what they seem. */
static bool is_link(HANDLE file)
{
    FILE_ATTRIBUTE_TAG_INFO tag;
    return GetFileInformationByHandleEx(file, FileAttributeTagInfo, &tag, sizeof tag) &&
           IsReparseTagNameSurrogate(tag.ReparseTag);
}

static bool status_of(HANDLE file, file_status *status)
{
    *status = (file_status){.kind = KIND_NONE};
    DWORD type = GetFileType(file);
    if (type == FILE_TYPE_PIPE || type == FILE_TYPE_CHAR) {
        status->kind = type == FILE_TYPE_PIPE ? KIND_PIPE : KIND_DEVICE;
        return true;
    }
    FILE_BASIC_INFO basic;
    FILE_STANDARD_INFO sizes = {0};
    if (!succeeded(GetFileInformationByHandleEx(file, FileBasicInfo, &basic, sizeof basic) &&
                   GetFileInformationByHandleEx(file, FileStandardInfo, &sizes, sizeof sizes))) {
        return false;
    }
    bool is_a_link = basic.FileAttributes & FILE_ATTRIBUTE_REPARSE_POINT && is_link(file);
    /* Windows's own time of change also moves when a file is fetched from the cloud. */
    *status = (file_status){.kind = is_a_link         ? KIND_LINK
                                    : sizes.Directory ? KIND_FOLDER
                                                      : KIND_FILE,
                            .id = id_of(file),
                            .size = (uint64_t)sizes.EndOfFile.QuadPart,
                            .accessed = time_of(basic.LastAccessTime),
                            .modified = time_of(basic.LastWriteTime),
                            .changed = time_of(basic.LastWriteTime),
                            .links = sizes.NumberOfLinks};
    return true;
}

bool file_status_of(int fd, file_status *status)
{
    return status_of(handle_of(fd), status);
}

static bool status_at(const char *path, DWORD flags, file_status *status)
{
    /* To open a named pipe would use up its one connection. */
    static const char pipes[] = "\\\\.\\pipe\\";
    bool is_pipe = _strnicmp(path, pipes, strlen(pipes)) == 0;
    *status = (file_status){.kind = is_pipe ? KIND_PIPE : KIND_NONE};
    HANDLE file = is_pipe ? INVALID_HANDLE_VALUE
                          : open_handle(path, FILE_READ_ATTRIBUTES, SHARE_ALL, OPEN_EXISTING,
                                        flags | FILE_FLAG_BACKUP_SEMANTICS);
    if (file != INVALID_HANDLE_VALUE) {
        status_of(file, status);
        CloseHandle(file);
    }
    return status->kind != KIND_NONE;
}

bool file_status_at(const char *path, file_status *status)
{
    return status_at(path, 0, status);
}

bool link_status_at(const char *path, file_status *status)
{
    return status_at(path, FILE_FLAG_OPEN_REPARSE_POINT, status);
}

bool file_has_writer(int fd)
{
    HANDLE again = ReOpenFile(handle_of(fd), GENERIC_READ, FILE_SHARE_READ | FILE_SHARE_DELETE, 0);
    if (again == INVALID_HANDLE_VALUE) {
        return GetLastError() == ERROR_SHARING_VIOLATION;
    }
    CloseHandle(again);
    return false;
}

void file_set_times(int fd, const file_status *from)
{
    FILETIME accessed = native_time(from->accessed);
    FILETIME modified = native_time(from->modified);
    SetFileTime(handle_of(fd), NULL, &accessed, &modified);
}

void path_set_time(const char *path, file_time modified)
{
    HANDLE file = open_handle(path, FILE_WRITE_ATTRIBUTES, SHARE_ALL, OPEN_EXISTING,
                              FILE_FLAG_BACKUP_SEMANTICS | FILE_FLAG_OPEN_REPARSE_POINT);
    if (file != INVALID_HANDLE_VALUE) {
        FILETIME time = native_time(modified);
        SetFileTime(file, NULL, NULL, &time);
        CloseHandle(file);
    }
}

void file_set_access(int fd, const file_status *from)
{
    (void)fd, (void)from; /* as with a copy, a new file has what its folder gives it */
}

/* Such a stream holds, for one, where a file was downloaded from. */
static bool has_named_streams(HANDLE file)
{
    FILE_STREAM_INFO streams[32];
    if (!succeeded(GetFileInformationByHandleEx(file, FileStreamInfo, streams, sizeof streams))) {
        return errno != EINVAL; /* a file system without them */
    }
    return streams[0].NextEntryOffset != 0;
}

/* Returns the size of the owner, group and ACL, or 0. */
static DWORD read_security(HANDLE file, DWORD bytes[SECURITY_SIZE / sizeof(DWORD)])
{
    DWORD size;
    DWORD parts =
        OWNER_SECURITY_INFORMATION | GROUP_SECURITY_INFORMATION | DACL_SECURITY_INFORMATION;
    return GetKernelObjectSecurity(file, parts, bytes, SECURITY_SIZE, &size)
               ? GetSecurityDescriptorLength(bytes)
               : 0;
}

/* Most files have the ACL that their folder gave them, and so has a new one beside them. */
bool file_has_attributes(int fd)
{
    return has_named_streams(handle_of(fd));
}

bool file_copy_attributes(int fd, int from)
{
    DWORD old[SECURITY_SIZE / sizeof(DWORD)] = {0};
    DWORD now[SECURITY_SIZE / sizeof(DWORD)] = {0};
    DWORD size = read_security(handle_of(from), old);
    FILE_BASIC_INFO basic;
    if (size == 0 || read_security(handle_of(fd), now) != size || memcmp(old, now, size) != 0 ||
        has_named_streams(handle_of(from)) ||
        !GetFileInformationByHandleEx(handle_of(from), FileBasicInfo, &basic, sizeof basic) ||
        basic.FileAttributes & (FILE_ATTRIBUTE_ENCRYPTED | FILE_ATTRIBUTE_REPARSE_POINT)) {
        return false;
    }
    /* Times of zero are left as they are. */
    FILE_BASIC_INFO kept = {.CreationTime = basic.CreationTime,
                            .FileAttributes =
                                (basic.FileAttributes & ~(DWORD)FILE_ATTRIBUTE_NORMAL) |
                                FILE_ATTRIBUTE_ARCHIVE};
    return SetFileInformationByHandle(handle_of(fd), FileBasicInfo, &kept, sizeof kept);
}
