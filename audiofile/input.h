/* A file or pipe that is read once from start to end, with a view of what lies ahead. */
#ifndef AUDIOFILE_INPUT_H
#define AUDIOFILE_INPUT_H

#include "audiofile/bytes.h"
#include "audiofile/report.h"
#include "system/file.h"

/* The largest view, and how far past position a pipe can be seen. */
#define INPUT_VIEW_LIMIT (64 * MIB)

/* Reads up to size bytes at an offset, as file_read_at does. */
typedef ptrdiff_t input_callback(void *user, uint64_t offset, void *data, size_t size);

typedef struct input {
    int fd; /* or -1, when the bytes come from the callback or are all in window */
    input_callback *callback;
    void *user;
    const char *path;   /* the caller's; NULL unless that is a name of the file itself */
    file_status status; /* when it was opened */
    report *log;
    bool seekable; /* if so, size is known and position may be set at will */
    bool ended;    /* a pipe has given its last byte */
    bool owns_fd;
    uint64_t origin;   /* the descriptor's offset when it was handed over */
    uint64_t size;     /* from origin */
    uint64_t position; /* of the next input_read */
    buffer window;
    uint64_t window_start;
} input;

/* Valid until the next call on the input. */
typedef struct view {
    const uint8_t *data;
    size_t size;
} view;

/* The descriptor stays the caller's. */
void input_open(input *in, int fd, report *log);

/* "-" is standard input. The input may be closed after a failure too. */
bool input_open_path(input *in, const char *path, report *log);
void input_close(input *in);

/* Closes the file early. Nothing more can be read. */
void input_release(input *in);

/* A seekable input of this size that needs no file. */
input input_from_callback(input_callback *callback, void *user, uint64_t size, report *log);

/* Fails if a file has been written to since it was opened. */
bool input_check_unchanged(const input *in, report *log);

/* Also fails if its name now leads elsewhere. */
bool input_check_in_place(const input *in, report *log);

/* Views bytes as a pipe that has ended. They stay the caller's, so there is nothing to close. */
input input_from_memory(const buffer *bytes, report *log);

/* A file's size, or how much of a pipe has been read. */
static inline uint64_t input_length(const input *in)
{
    return in->seekable ? in->size : in->position;
}

/* Looks at bytes at or after position. The view is short at the end of the input, at
 * INPUT_VIEW_LIMIT and after an error, which goes to the log. */
view input_view(input *in, uint64_t offset, size_t size);

/* Looks at all that a pipe has given from an offset on, and waits only if that is nothing. */
view input_view_ready(input *in, uint64_t offset);

/* Reads what is ready, up to size bytes. 0 means the end, or an error in the log. */
size_t input_read(input *in, void *data, size_t size);

/* Reads size bytes, or fewer at the end or on an error. */
size_t input_read_fully(input *in, void *data, size_t size);

/* Gives back the last bytes read. */
bool input_unread(input *in, const void *data, size_t size);

/* Copies a pipe that has only been viewed so far into an unnamed file in the scratch folder. */
bool input_make_seekable(input *in);

#endif
