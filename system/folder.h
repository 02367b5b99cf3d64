/* Names, and the folders that hold them. */
#ifndef SYSTEM_FOLDER_H
#define SYSTEM_FOLDER_H

#include "system/file.h"

/* The last name of a path, which is "" after a final separator. */
const char *path_base(const char *path);

/* As strcmp, but equal for names that the system never tells apart. */
int path_compare(const char *a, const char *b);

/* These return new memory, or NULL. */
char *path_resolve(const char *path); /* of something that exists, with links followed */
char *link_read(const char *path);

bool path_is_writable(const char *path);
bool link_make(const char *path, const char *target);
bool folder_make(const char *path);

/* Of a file or a link. */
bool path_remove(const char *path);

/* Of a folder or of a link itself. Does what it can. */
void path_set_time(const char *path, file_time modified);

/* These return once a file's bytes, or its name, would survive a loss of power. */
bool path_flush(const char *path);
bool path_flush_folder(const char *path);

/* Gives visit each name but "." and "..", in no order, and fails if visit does. */
bool folder_list(const char *path, bool (*visit)(void *user, const char *name), void *user);

#endif
