/* What readers and encoders share: a call into the library runs without the GIL, one at a time,
 * and its callbacks take the GIL back to run Python code. */
#ifndef PYTHON_HANDLE_H
#define PYTHON_HANDLE_H

#include "module.h"

#include <stdbool.h>
#include <sys/types.h>

typedef struct handle {
    PyObject *name;        /* for messages */
    pid_t caller;          /* the process in which a call is under way, or 0 */
    PyThreadState *thread; /* of that call */
    PyObject *write;       /* where that call's output goes */
    bool has_raised;       /* a callback has left an exception */
} handle;

/* Starts a call and releases the GIL. Raises if a callback or signal handler has come back in. */
bool handle_enter(handle *self, PyObject *write);

/* Ends the call. Raises a callback's exception, or else that of the status. */
bool handle_leave(handle *self, rfa_status status, const char *detail);

/* The two ends of a callback. The first fails once an exception is waiting, and the second gives
 * the callback's result. */
bool handle_resume_python(handle *self);
int handle_suspend_python(handle *self);

/* An rfa_sink's function, which hands bytes to the call's write. */
int handle_write(void *self, const void *data, size_t size);

#endif
