/* Where a reader's bytes come from. None of the three kinds has a file offset that a forked process
 * could share. */
#ifndef PYTHON_SOURCE_H
#define PYTHON_SOURCE_H

#include "handle.h"

typedef struct source {
    handle *handle;
    int fd;            /* a regular file, or -1 */
    PyObject *read_at; /* or a function of offset and size that returns bytes */
    Py_buffer memory;  /* or these */
    uint64_t start, size, position;
} source;

/* Takes a descriptor, which it then owns, a callable or a buffer. Close the source in any case. */
bool source_open(source *self, handle *owner, PyObject *object, uint64_t start, uint64_t end);

/* Within a call of the source's handle. */
rfa_status source_open_reader(source *self, rfa_reader **reader);

void source_close(source *self);

#endif
