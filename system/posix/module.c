#include "system/module.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

#ifdef __APPLE__
#define FILE_NAME "lib%s.%d.dylib"
#else
#define FILE_NAME "lib%s.so.%d"
#endif

void *module_load(const char *name, int version)
{
    char file_name[64];
    snprintf(file_name, sizeof file_name, FILE_NAME, name, version);
    return dlopen(file_name, RTLD_LAZY | RTLD_LOCAL);
}

bool module_find(void *module, const char *name, void *function)
{
    void *symbol = dlsym(module, name);
    memcpy(function, &symbol, sizeof symbol);
    return symbol != NULL;
}
