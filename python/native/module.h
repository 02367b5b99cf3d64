/* rfa._native: the public C API as plain functions over capsules. _native.pyi has their types. */
#ifndef PYTHON_MODULE_H
#define PYTHON_MODULE_H

#include <Python.h>
#include <rfa.h>

extern PyMethodDef encoder_functions[], reader_functions[], transform_functions[];

/* Raises the exception for a status, as "NAME: message" with the detail behind. Returns NULL. */
PyObject *raise_status(PyObject *name, rfa_status status, const char *detail);

#endif
