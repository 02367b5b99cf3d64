/* Windows's own matching also tries the short 8.3 names, so that *.aif finds a.aiff, and it takes
 * wildcards only in the last name. This does as a Unix shell does, but ignores case. */
#include "system/folder.h"
#include "system/process.h"
#include "system/windows/native.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SEPARATORS "/\\"
#define LONG_PREFIX "\\\\?\\"

typedef struct expansion {
    char **paths;
    size_t count, capacity;
    bool failed;
} expansion;

/* A pattern, as: folder, then the first name that has a wildcard, then the rest. */
typedef struct step {
    expansion *found;
    const char *folder, *rest;
    const wchar_t *name;
} step;

static const wchar_t *next_character(const wchar_t *text)
{
    return text + (IS_SURROGATE_PAIR(text[0], text[1]) ? 2 : 1);
}

static bool matches(const wchar_t *pattern, const wchar_t *name)
{
    const wchar_t *after_star = NULL;
    const wchar_t *taken_by_star = NULL;
    while (*name) {
        if (*pattern == L'*') {
            after_star = ++pattern;
            taken_by_star = name;
        } else if (*pattern == L'?') {
            pattern++;
            name = next_character(name);
        } else if (*pattern && CompareStringOrdinal(pattern, 1, name, 1, TRUE) == CSTR_EQUAL) {
            pattern++;
            name++;
        } else if (after_star) {
            pattern = after_star;
            name = taken_by_star = next_character(taken_by_star);
        } else {
            return false;
        }
    }
    return pattern[wcsspn(pattern, L"*")] == 0;
}

static void add(expansion *found, const char *path)
{
    if (found->count == found->capacity) {
        char **grown = realloc(found->paths, 2 * (found->capacity + 1) * sizeof *grown);
        if (!grown) {
            found->failed = true;
            return;
        }
        found->paths = grown;
        found->capacity = 2 * (found->capacity + 1);
    }
    found->paths[found->count] = _strdup(path);
    found->failed |= !found->paths[found->count++];
}

static void expand(expansion *found, const char *pattern);

static bool follow_if_matching(void *user, const char *name)
{
    const step *s = user;
    wchar_t *wide = to_wide(name, -1);
    size_t size = strlen(s->folder) + strlen(name) + strlen(s->rest) + 1;
    char *path = wide ? malloc(size) : NULL;
    s->found->failed |= !path;
    if (path && (*name != '.' || *s->name == L'.') && matches(s->name, wide)) {
        snprintf(path, size, "%s%s%s", s->folder, name, s->rest);
        expand(s->found, path);
    }
    free(wide);
    free(path);
    return !s->found->failed;
}

static const char *find_wildcard(const char *path)
{
    bool is_long = strncmp(path, LONG_PREFIX, strlen(LONG_PREFIX)) == 0;
    return strpbrk(is_long ? path + strlen(LONG_PREFIX) : path, "*?");
}

static void expand(expansion *found, const char *pattern)
{
    const char *wildcard = find_wildcard(pattern);
    if (!wildcard) {
        file_status status;
        if (link_status_at(pattern, &status)) {
            add(found, pattern);
        }
        return;
    }
    const char *rest = wildcard + strcspn(wildcard, SEPARATORS);
    char *folder = _strdup(pattern);
    wchar_t *name = NULL;
    if (folder) {
        folder[rest - pattern] = 0;
        name = to_wide(path_base(folder), -1);
        folder[path_base(folder) - folder] = 0;
    }
    found->failed |= !name;
    if (name) {
        folder_list(folder, follow_if_matching, &(step){found, folder, rest, name});
    }
    free(folder);
    free(name);
}

static int compare_paths(const void *a, const void *b)
{
    return path_compare(*(char *const *)a, *(char *const *)b);
}

bool process_expand_wildcards(char ***paths, size_t *count)
{
    static expansion found; /* lasts as long as the arguments do */
    for (size_t i = 0; i < *count && !found.failed; i++) {
        size_t first = found.count;
        if (find_wildcard((*paths)[i])) {
            expand(&found, (*paths)[i]);
        }
        if (found.count == first) {
            add(&found, (*paths)[i]);
        } else if (!found.failed) {
            qsort(found.paths + first, found.count - first, sizeof(char *), compare_paths);
        }
    }
    *paths = found.paths;
    *count = found.count;
    return !found.failed;
}
