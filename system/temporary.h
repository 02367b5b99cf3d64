/* Files that get their name only when they are complete. */
#ifndef SYSTEM_TEMPORARY_H
#define SYSTEM_TEMPORARY_H

#include <stdbool.h>
#include <stddef.h>

/* Starts as all zeros. */
typedef struct temporary {
    bool is_open;
    int fd;       /* for reading and writing */
    char *hidden; /* its path meanwhile, or NULL if it has none */
} temporary;

/* Has the signals that end a program remove every temporary file first. */
void temporary_catch_signals(void);

/* Between these two, such signals wait. Any thread may call them. */
void temporary_hold_signals(void);
void temporary_release_signals(void);

/* A private file is closed to other users until it is given permissions. */
bool temporary_create(temporary *file, const char *final_path, bool is_private);

/* Gives a file that has been flushed its name, in one step. Unless told to replace, fails with
 * EEXIST if the name is taken. */
bool temporary_publish(temporary *file, const char *final_path, bool replace);

/* Closes the file, and removes it unless it was published. */
void temporary_close(temporary *file);

/* Removes what a crash has left of a file that was to have this name. Creating one does so too. */
void temporary_clear_up(const char *final_path);

/* Whether this is the name of a temporary file, in use or left by a crash. */
bool temporary_has_name(const char *path);

/* The rest is for the two sides. A hidden path beside the final one, in new memory. It is the same
 * in each run, so that a later one meets and removes what a crash has left. */
#define TEMPORARY_ATTEMPTS 1000
char *temporary_path(const char *final_path, int attempt);
void temporary_remove_if_unused(const char *path);

#endif
