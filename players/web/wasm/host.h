/* What the module shares with worker/library.js. An instance works on one file. Sizes and
 * positions are doubles, as in JavaScript, and exact up to 2^53. */
#ifndef RFA_WEB_HOST_H
#define RFA_WEB_HOST_H

#include "audiofile/input.h"

/* Declares a function, and exports it to JavaScript under its name. */
#define EXPORT(type, name, parameters)                                                             \
    __attribute__((export_name(#name))) type name parameters;                                      \
    type name parameters

/* Declares a function that JavaScript supplies. */
#define IMPORT(type, name, parameters) __attribute__((import_name(#name))) type name parameters

/* The instance's file. A function that returns false has left the reason in its log. */
input *host_file(void);

#endif
