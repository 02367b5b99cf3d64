/* Open files. Paths are UTF-8 on Windows, and whatever the system takes elsewhere. All that can
 * fail, here and in the rest of this folder, does so with errno set. */
#ifndef SYSTEM_FILE_H
#define SYSTEM_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    STANDARD_INPUT,
    STANDARD_OUTPUT,
    STANDARD_ERROR
};

typedef enum file_kind {
    KIND_NONE,
    KIND_FILE,
    KIND_FOLDER,
    KIND_LINK,
    KIND_PIPE,   /* or a socket */
    KIND_DEVICE, /* a terminal, the null device and the like */
    KIND_DISK
} file_kind;

/* The same for every name of one file. */
typedef struct file_id {
    uint64_t volume; /* 0 if the system does not tell, as Wine does not for a standard stream */
    uint64_t number;
} file_id;

/* Since 1970. */
typedef struct file_time {
    int64_t seconds;
    int32_t nanoseconds;
} file_time;

typedef struct file_status {
    file_kind kind;
    file_id id;
    uint64_t size;
    file_time accessed, modified;
    file_time changed; /* anything about it; programs cannot set this one back */
    uint32_t links, mode, owner, group;
} file_status;

static inline bool is_one_file(file_id a, file_id b)
{
    return a.number == b.number && (a.volume == b.volume || a.volume == 0 || b.volume == 0);
}

static inline bool is_one_time(file_time a, file_time b)
{
    return a.seconds == b.seconds && a.nanoseconds == b.nanoseconds;
}

/* After a failure, the kind is KIND_NONE. */
bool file_status_of(int fd, file_status *status);
bool file_status_at(const char *path, file_status *status);
bool link_status_at(const char *path, file_status *status); /* does not follow a last link */

/* These return a descriptor, or -1. None creates or shortens a file that has a name. */
int file_open(const char *path);
int file_open_to_write(const char *path);
int file_open_scratch(void); /* both ways, in scratch_folder(), and gone once closed */
int file_duplicate(int fd);
bool file_close(int fd);

const char *scratch_folder(void);

/* What is ready, up to size bytes: 0 at the end, and -1 on failure. */
ptrdiff_t file_read(int fd, void *data, size_t size);
ptrdiff_t file_read_at(int fd, uint64_t offset, void *data, size_t size);

/* All the bytes. Writing at an offset leaves the position as it was. */
bool file_write(int fd, const void *data, size_t size);
bool file_write_at(int fd, uint64_t offset, const void *data, size_t size);

bool file_position(int fd, uint64_t *position);
bool file_only_appends(int fd);
bool file_is_terminal(int fd);
bool file_resize(int fd, uint64_t size);

/* Whether some program has the file open for writing. False where the system does not tell. */
bool file_has_writer(int fd);

/* Sets the disk to work on these bytes without waiting for it, where the system can. */
void file_start_flush(int fd, uint64_t offset, uint64_t size);

/* Returns once the bytes would survive a loss of power. */
bool file_flush(int fd);

/* These two do what they can: some file systems keep no owners, permissions or times. */
void file_set_times(int fd, const file_status *from);
void file_set_access(int fd, const file_status *from); /* group and permissions */

/* Whether a file has an ACL, or extended attributes of the kind that its users set. */
bool file_has_attributes(int fd);

/* Gives fd the owner, permissions, ACL and extended attributes of another file. False unless
 * it is known to have them all. */
bool file_copy_attributes(int fd, int from);

#endif
