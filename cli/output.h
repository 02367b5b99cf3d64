/* A tool's output. A file appears whole under its name or not at all. */
#ifndef CLI_OUTPUT_H
#define CLI_OUTPUT_H

#include "audiofile/sink.h"
#include "cli/temporary.h"

#include <sys/stat.h>

typedef struct output_rules {
    const struct stat *source; /* gives its times and permissions, and is not overwritten */
    bool replace;
    bool in_place; /* the source is overwritten after all, and gets a new time */
    bool make_folders;
    int slot;
} output_rules;

/* Starts as all zeros. */
typedef struct output {
    char *name;   /* as the user knows it; NULL until opened */
    char *target; /* with links followed; NULL for a pipe or a device */
    output_rules rules;
    report *log;
    temporary file;
    int fd;
    bool owns_fd, seekable;
    uint64_t size, flushed;
} output;

bool output_open(output *out, const char *path, const output_rules *rules, report *log);
bool output_write(output *out, const void *data, size_t size);
writer output_writer(output *out);
bool output_commit(output *out);

/* Discards the file unless it was committed. */
void output_close(output *out);

#endif
