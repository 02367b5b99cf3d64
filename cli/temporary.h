/* Files that get their name only when they are complete. */
#ifndef CLI_TEMPORARY_H
#define CLI_TEMPORARY_H

#include <stdbool.h>
#include <sys/types.h>

#define MAX_TEMPORARIES 256

typedef struct temporary {
    int fd;   /* or -1 */
    int slot; /* below MAX_TEMPORARIES, and different for files that are open together */
} temporary;

/* Has the signals that end a program remove every temporary file first. */
void temporary_catch_signals(void);

/* These fail with errno set. */
bool temporary_create(temporary *file, const char *final_path, mode_t mode);

/* Flushes to disk, closes and renames. */
bool temporary_publish(temporary *file, const char *final_path, bool replace);

/* Removes whatever was not published. */
void temporary_discard(temporary *file);

#endif
