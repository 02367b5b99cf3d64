/* File names. "-" is standard input or output. */
#ifndef CLI_PATHS_H
#define CLI_PATHS_H

#include "system/folder.h"

bool path_is_standard(const char *path);

/* What follows the last dot of the base name, or "". */
const char *path_extension(const char *path);
bool path_has_rfa_extension(const char *path);
bool path_has_audio_extension(const char *path);

/* What path_join puts between a folder and a name: nothing, or the folder's own kind of slash. */
const char *path_separator_after(const char *folder);

/* These return new memory, or NULL. */
char *path_join(const char *folder, const char *name);
char *path_beside(const char *path, const char *name); /* in the same folder */
char *path_with_extension(const char *stem, const char *extension);

/* Turns any UTF-8 text into one name that Windows, macOS and Linux all take for a plain, visible
 * file, also with an extension added. */
char *path_name_from_text(const char *text);

/* Cuts the base name, between characters, so that there is room for an extension. */
void path_shorten_base(char *path);

bool path_exists(const char *path);
bool path_is_folder(const char *path);
bool path_is_link(const char *path);
bool paths_are_one_file(const char *a, const char *b);

/* The rest fail with errno set. */

/* Creates the folders that lead to a file, so that they would survive a loss of power. */
bool path_make_folders(const char *path);

/* The paths of all that a folder holds, in the order of their bytes. */
typedef struct path_list {
    char **paths;
    size_t count;
} path_list;
bool path_list_folder(path_list *list, const char *folder);
void path_list_free(path_list *list);

#endif
