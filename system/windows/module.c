#include "system/module.h"

#include "system/windows/native.h"

#include <stdio.h>
#include <string.h>

void *module_load(const char *name, int version)
{
    /* The build links some libraries into the program, which then exports their functions. */
    char text[64];
    snprintf(text, sizeof text, " %s ", name);
    if (strstr(" " BUILT_IN_MODULES " ", text)) {
        return GetModuleHandleW(NULL);
    }
    /* Never from the current folder, which may be a download. */
    DWORD places = LOAD_LIBRARY_SEARCH_APPLICATION_DIR | LOAD_LIBRARY_SEARCH_SYSTEM32;
    snprintf(text, sizeof text, "lib%s-%d.dll", name, version);
    HMODULE module = LoadLibraryExA(text, NULL, places);
    snprintf(text, sizeof text, "lib%s.dll", name);
    return module ? module : LoadLibraryExA(text, NULL, places);
}

bool module_find(void *module, const char *name, void *function)
{
    FARPROC symbol = GetProcAddress(module, name);
    memcpy(function, &symbol, sizeof symbol);
    return symbol != NULL;
}
