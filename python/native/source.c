#include "source.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static int seek(void *user, uint64_t offset)
{
    source *self = user;
    self->position = self->start + offset;
    return 0;
}

static int raise_errno(handle *call, int code)
{
    if (!handle_resume_python(call)) {
        return -1;
    }
    errno = code;
    PyErr_SetFromErrnoWithFilenameObject(PyExc_OSError, call->name);
    return handle_suspend_python(call);
}

static int read_descriptor(void *user, void *buffer, size_t size, size_t *got)
{
    source *self = user;
    for (*got = 0; *got < size;) {
        ssize_t more = pread(self->fd, (char *)buffer + *got, size - *got, (off_t)self->position);
        if (more > 0) {
            *got += (size_t)more;
            self->position += (uint64_t)more;
        } else if (more == 0) {
            break;
        } else if (errno != EINTR) {
            return raise_errno(self->handle, errno);
        }
    }
    return 0;
}

static int read_object(void *user, void *buffer, size_t size, size_t *got)
{
    source *self = user;
    if (!handle_resume_python(self->handle)) {
        return -1;
    }
    char *data;
    Py_ssize_t length;
    PyObject *bytes = PyObject_CallFunction(self->read_at, "Kn", (unsigned long long)self->position,
                                            (Py_ssize_t)size);
    if (bytes && PyBytes_AsStringAndSize(bytes, &data, &length) == 0) {
        *got = (size_t)length < size ? (size_t)length : size;
        memcpy(buffer, data, *got);
        self->position += *got;
    }
    Py_XDECREF(bytes);
    return handle_suspend_python(self->handle);
}

bool source_open(source *self, handle *owner, PyObject *object, uint64_t start, uint64_t end)
{
    *self =
        (source){.handle = owner, .fd = -1, .start = start, .size = end > start ? end - start : 0};
    if (PyLong_Check(object)) {
        return PyArg_Parse(object, "i", &self->fd);
    }
    if (PyCallable_Check(object)) {
        self->read_at = Py_NewRef(object);
        return true;
    }
    return PyObject_GetBuffer(object, &self->memory, PyBUF_SIMPLE) == 0;
}

rfa_status source_open_reader(source *self, rfa_reader **reader)
{
    if (self->memory.obj) {
        return rfa_reader_open_memory(self->memory.buf, (size_t)self->memory.len, NULL, reader);
    }
    rfa_source callbacks = {self->read_at ? read_object : read_descriptor, seek, self->size, self};
    return rfa_reader_open(&callbacks, NULL, reader);
}

void source_close(source *self)
{
    if (self->fd >= 0) {
        close(self->fd);
    }
    Py_XDECREF(self->read_at);
    PyBuffer_Release(&self->memory);
}
