#include "cli/paths.h"

#include "audiofile/container.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

bool path_is_standard(const char *path)
{
    return strcmp(path, "-") == 0;
}

const char *path_base(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_extension(const char *path)
{
    const char *base = path_base(path);
    const char *dot = strrchr(base, '.');
    return dot && dot != base ? dot + 1 : "";
}

bool path_has_rfa_extension(const char *path)
{
    return strcasecmp(path_extension(path), "rfa") == 0;
}

bool path_has_audio_extension(const char *path)
{
    return container_from_extension(path_extension(path)) != CONTAINER_UNKNOWN;
}

static char *concatenate(const char *first, const char *between, const char *last)
{
    char *path = malloc(strlen(first) + strlen(between) + strlen(last) + 1);
    if (path) {
        stpcpy(stpcpy(stpcpy(path, first), between), last);
    }
    return path;
}

char *path_join(const char *folder, const char *name)
{
    return concatenate(folder, *path_base(folder) ? "/" : "", name);
}

char *path_with_extension(const char *stem, const char *extension)
{
    return concatenate(stem, ".", extension);
}

bool path_exists(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0;
}

bool path_is_folder(const char *path)
{
    struct stat status;
    return !path_is_standard(path) && stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool is_one_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool paths_are_one_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && is_one_file(&first, &second);
}

bool path_make_folders(const char *path)
{
    char *copy = strdup(path);
    bool made = copy != NULL;
    for (char *slash = copy; made && *slash && (slash = strchr(slash + 1, '/'));) {
        *slash = 0;
        made = path_is_folder(copy) || mkdir(copy, 0777) == 0 || errno == EEXIST;
        *slash = '/';
    }
    free(copy);
    return made;
}
