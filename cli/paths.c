#include "cli/paths.h"

#include "audiofile/bytes.h"
#include "audiofile/container.h"
#include "system/threads.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

/* In bytes. File systems allow 255. */
#define LONGEST_STEM 200

bool path_is_standard(const char *path)
{
    return strcmp(path, "-") == 0;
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

static char *concatenate(const char *first, size_t first_length, const char *between,
                         const char *last)
{
    size_t size = first_length + strlen(between) + strlen(last) + 1;
    char *path = malloc(size);
    if (path) {
        snprintf(path, size, "%.*s%s%s", (int)first_length, first, between, last);
    }
    return path;
}

const char *path_separator_after(const char *folder)
{
    const char *base = path_base(folder);
    return !*base ? "" : base > folder && base[-1] == '\\' ? "\\" : "/";
}

char *path_join(const char *folder, const char *name)
{
    return concatenate(folder, strlen(folder), path_separator_after(folder), name);
}

char *path_beside(const char *path, const char *name)
{
    return concatenate(path, (size_t)(path_base(path) - path), "", name);
}

char *path_with_extension(const char *stem, const char *extension)
{
    return concatenate(stem, strlen(stem), ".", extension);
}

void path_shorten_base(char *path)
{
    char *base = path + (path_base(path) - path);
    size_t length = strnlen(base, LONGEST_STEM);
    while (length > 0 && (base[length] & 0xC0) == 0x80) {
        length--;
    }
    base[length] = 0;
}

/* Windows takes these for devices, in either case and whatever follows after a dot. */
static bool is_device_name(const char *name)
{
    static const char *const plain[] = {"CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"};
    size_t length = strcspn(name, ".");
    while (length > 0 && name[length - 1] == ' ') {
        length--;
    }
    for (size_t i = 0; i < LENGTH(plain); i++) {
        if (length == strlen(plain[i]) && strncasecmp(name, plain[i], length) == 0) {
            return true;
        }
    }
    /* A port has one digit, which may be a superscript 1, 2 or 3. */
    return (strncasecmp(name, "COM", 3) == 0 || strncasecmp(name, "LPT", 3) == 0) &&
           ((length == 4 && name[3] >= '0' && name[3] <= '9') ||
            (length == 5 && name[3] == '\xC2' && strchr("\xB9\xB2\xB3", name[4])));
}

char *path_name_from_text(const char *text)
{
    char *name = concatenate("_", 1, "", text + strspn(text, " "));
    if (!name) {
        return NULL;
    }
    char *rest = name + 1;
    for (char *c = rest; *c; c++) {
        if ((uint8_t)*c < 0x20 || *c == 0x7F || strchr("<>:\"/\\|?*", *c)) {
            *c = '_';
        }
    }
    path_shorten_base(rest);
    size_t length = strlen(rest);
    while (length > 0 && (rest[length - 1] == '.' || rest[length - 1] == ' ')) {
        rest[--length] = 0; /* as Windows would */
    }
    if (length > 0 && *rest != '.' && *rest != '-' && !is_device_name(rest)) {
        memmove(name, rest, length + 1); /* it needs no underscore before it */
    }
    return name;
}

bool path_exists(const char *path)
{
    file_status status;
    return link_status_at(path, &status);
}

bool path_is_folder(const char *path)
{
    file_status status;
    return !path_is_standard(path) && file_status_at(path, &status) && status.kind == KIND_FOLDER;
}

bool path_is_link(const char *path)
{
    file_status status;
    return !path_is_standard(path) && link_status_at(path, &status) && status.kind == KIND_LINK;
}

bool paths_are_one_file(const char *a, const char *b)
{
    file_status first;
    file_status second;
    return file_status_at(a, &first) && file_status_at(b, &second) &&
           is_one_file(first.id, second.id);
}

static bool make_folder_of(const char *path)
{
    char *folder = path_beside(path, "");
    if (!folder) {
        return false;
    }
    size_t length = strlen(folder);
    bool made = length == 0 || path_is_folder(folder);
    if (!made && folder[length - 1] != ':') { /* a drive cannot be made */
        folder[length - 1] = 0;
        made = make_folder_of(folder) &&
               (folder_make(folder) || (errno == EEXIST && path_is_folder(folder))) &&
               path_flush_folder(folder);
    }
    free(folder);
    return made;
}

bool path_make_folders(const char *path)
{
    /* No job may count on a folder that another has yet to flush. */
    static mutex lock = MUTEX_INIT;
    mutex_lock(&lock);
    bool made = make_folder_of(path);
    mutex_unlock(&lock);
    return made;
}

typedef struct lister {
    const char *folder;
    buffer paths;
} lister;

static bool add_path(void *user, const char *name)
{
    lister *found = user;
    char *path = buffer_reserve(&found->paths, sizeof path) ? path_join(found->folder, name) : NULL;
    if (!path) {
        errno = ENOMEM;
        return false;
    }
    buffer_append(&found->paths, &path, sizeof path);
    return true;
}

static int compare_paths(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

bool path_list_folder(path_list *list, const char *folder)
{
    lister found = {.folder = folder};
    bool listed = folder_list(folder, add_path, &found);
    *list = (path_list){(char **)(void *)found.paths.data, found.paths.size / sizeof(char *)};
    if (!listed) {
        path_list_free(list);
    } else if (list->count > 0) {
        qsort(list->paths, list->count, sizeof(char *), compare_paths);
    }
    return listed;
}

void path_list_free(path_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free(list->paths[i]);
    }
    free(list->paths);
}
