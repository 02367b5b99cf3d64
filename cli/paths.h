/* File names. "-" is standard input or output. */
#ifndef CLI_PATHS_H
#define CLI_PATHS_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>

bool path_is_standard(const char *path);
const char *path_base(const char *path);

/* What follows the last dot of the base name, or "". */
const char *path_extension(const char *path);
bool path_has_rfa_extension(const char *path);
bool path_has_audio_extension(const char *path);

/* These return new memory, or NULL. */
char *path_join(const char *folder, const char *name);
char *path_with_extension(const char *stem, const char *extension);

bool path_exists(const char *path);
bool path_is_folder(const char *path);
bool paths_are_one_file(const char *a, const char *b);
bool is_one_file(const struct stat *a, const struct stat *b);

/* Creates the folders that lead to a file, or fails with errno set. */
bool path_make_folders(const char *path);

#endif
