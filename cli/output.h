/* A tool's output. A file appears whole under its name or not at all. */
#ifndef CLI_OUTPUT_H
#define CLI_OUTPUT_H

#include "audiofile/input.h"
#include "audiofile/sink.h"
#include "cli/claims.h"
#include "system/temporary.h"

#define RIVAL_ERROR "left out, since %s has the same output name"

typedef struct output_rules {
    input *source; /* gives its times and permissions, is not overwritten, and must not change */
    const char *source_name;
    claims *taken;
    bool replace;
    bool in_place;   /* the source is overwritten after all */
    bool keeps_time; /* even so */
    bool make_folders;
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
    bool is_elsewhere; /* the file is in the scratch folder, since the target's is closed to us */
    bool is_on_disk;   /* under its name, and would survive a loss of power */
    uint64_t size, flushed;
} output;

bool output_open(output *out, const char *path, const output_rules *rules, report *log);
bool output_write(output *out, const void *data, size_t size);
writer output_writer(output *out);

/* In place, this also closes the source. */
bool output_commit(output *out);

/* Instead of all the above: takes a file that is already there as the output, and flushes it. */
bool output_adopt(output *out, const char *path, const output_rules *rules, report *log);

/* Discards the file unless it was committed, and leaves all zeros. */
void output_close(output *out);

/* Logs errno as a failed write, and is false. */
bool output_fail(output *out);

/* Of a file that has its name. */
bool output_flush_folder(output *out);

#endif
