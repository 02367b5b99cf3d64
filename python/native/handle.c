#include "handle.h"

#include <unistd.h>

bool handle_enter(handle *self, PyObject *write)
{
    if (self->caller) {
        PyErr_Format(PyExc_RuntimeError, "%R: the file is in use by a call that has not returned",
                     self->name);
        return false;
    }
    self->caller = getpid();
    self->write = write;
    self->has_raised = false;
    self->thread = PyEval_SaveThread();
    return true;
}

bool handle_leave(handle *self, rfa_status status, const char *detail)
{
    PyEval_RestoreThread(self->thread);
    self->caller = 0;
    if (!self->has_raised && status != RFA_OK) {
        raise_status(self->name, status, detail);
    }
    return !self->has_raised && status == RFA_OK;
}

bool handle_resume_python(handle *self)
{
    if (self->has_raised) {
        return false;
    }
    PyEval_RestoreThread(self->thread);
    return true;
}

int handle_suspend_python(handle *self)
{
    self->has_raised = PyErr_Occurred() || PyErr_CheckSignals();
    self->thread = PyEval_SaveThread();
    return self->has_raised;
}

int handle_write(void *self, const void *data, size_t size)
{
    handle *call = self;
    if (size == 0) {
        return 0;
    }
    if (!handle_resume_python(call)) {
        return -1;
    }
    Py_XDECREF(PyObject_CallFunction(call->write, "y#", data, (Py_ssize_t)size));
    return handle_suspend_python(call);
}
