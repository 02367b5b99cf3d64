#include "system/temporary.h"

#include "system/folder.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PREFIX ".rfa-"
#define SUFFIX ".tmp"
#define HASH_DIGITS 8

bool temporary_has_name(const char *path)
{
    const char *name = path_base(path);
    return strncmp(name, PREFIX, strlen(PREFIX)) == 0 &&
           strspn(name + strlen(PREFIX), "0123456789abcdef") == HASH_DIGITS &&
           strcmp(name + strlen(PREFIX) + HASH_DIGITS, SUFFIX) == 0;
}

void temporary_clear_up(const char *final_path)
{
    char *path = temporary_path(final_path, 0);
    if (path) {
        temporary_remove_if_unused(path);
    }
    free(path);
}

char *temporary_path(const char *final_path, int attempt)
{
    const char *name = path_base(final_path);
    int folder_length = (int)(name - final_path);
    uint32_t hash = 2166136261U; /* FNV-1a */
    for (; *name; name++) {
        hash = (hash ^ (uint8_t)*name) * 16777619U;
    }
    size_t size = (size_t)folder_length + HASH_DIGITS + sizeof PREFIX SUFFIX;
    char *path = malloc(size);
    if (path) {
        snprintf(path, size, "%.*s" PREFIX "%08" PRIx32 SUFFIX, folder_length, final_path,
                 hash + (uint32_t)attempt);
    }
    return path;
}
