/* Shared libraries that are loaded only when a file needs them. */
#ifndef SYSTEM_MODULE_H
#define SYSTEM_MODULE_H

#include <stdbool.h>

/* ("sndfile", 1) loads libsndfile.so.1, libsndfile.1.dylib or libsndfile-1.dll for good, or gives
 * NULL. */
void *module_load(const char *name, int version);

/* function is the address of a function pointer. */
bool module_find(void *module, const char *name, void *function);

#endif
