#include "module.h"

#include <string.h>

static PyObject *error, *damaged_error, *not_rfa_error;

static PyObject *exception_for(rfa_status status)
{
    switch (status) {
    case RFA_ERROR_ARGUMENT:
    case RFA_ERROR_RANGE:
        return PyExc_ValueError;
    case RFA_ERROR_MEMORY:
        return PyExc_MemoryError;
    case RFA_ERROR_DAMAGED:
    case RFA_ERROR_TRUNCATED:
        return damaged_error;
    case RFA_ERROR_NOT_RFA:
        return not_rfa_error;
    default:
        return error;
    }
}

PyObject *raise_status(PyObject *name, rfa_status status, const char *detail)
{
    return PyErr_Format(exception_for(status), "%R: %s%s", name, rfa_status_message(status),
                        detail);
}

static int add_exception(PyObject *module, PyObject **type, const char *name, PyObject *base,
                         const char *doc)
{
    *type = PyErr_NewExceptionWithDoc(name, doc, base, NULL);
    return PyModule_AddObjectRef(module, strchr(name, '.') + 1, *type);
}

#define NAMED(name) #name, RFA_##name

static int add_constants(PyObject *module)
{
    static const struct {
        const char *name;
        long value;
    } constants[] = {
        {NAMED(ENCODING_SIGNED)}, {NAMED(ENCODING_UNSIGNED)}, {NAMED(ENCODING_FLOAT)},
        {NAMED(ENCODING_ALAW)},   {NAMED(ENCODING_ULAW)},     {NAMED(SAMPLES_STORED)},
        {NAMED(SAMPLES_INT16)},   {NAMED(SAMPLES_INT32)},     {NAMED(SAMPLES_FLOAT)},
        {NAMED(SAMPLES_DOUBLE)},  {NAMED(LEVEL_FAST)},        {NAMED(LEVEL_DEFAULT)},
        {NAMED(LEVEL_BEST)},      {NAMED(LEVEL_MAX)},         {NAMED(SKIPPED_ID3V2_IN_FRONT)},
        {NAMED(SKIPPED_ID3V1)},   {NAMED(SKIPPED_BYTES)},     {NAMED(MAX_CHANNELS)},
    };
    for (size_t i = 0; i < sizeof constants / sizeof *constants; i++) {
        if (PyModule_AddIntConstant(module, constants[i].name, constants[i].value)) {
            return -1;
        }
    }
    rfa_cpu path = RFA_CPU_PORTABLE;
    rfa_cpu_resolve(RFA_CPU_AUTO, &path);
    return PyModule_AddStringConstant(module, "VERSION", rfa_version()) ||
           PyModule_AddStringConstant(module, "CPU", rfa_cpu_name(path));
}

PyMODINIT_FUNC PyInit__native(void);

PyMODINIT_FUNC PyInit__native(void)
{
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "rfa._native", .m_size = -1};
    PyObject *module = PyModule_Create(&definition);
    if (module && (add_exception(module, &error, "rfa.Error", PyExc_RuntimeError,
                                 "A stream or a handle cannot do what was asked.") ||
                   add_exception(module, &damaged_error, "rfa.DamagedError", error,
                                 "A stream fails a check, or is cut short.") ||
                   add_exception(module, &not_rfa_error, "rfa.NotRFAError", error,
                                 "The data is something else.") ||
                   add_constants(module) || PyModule_AddFunctions(module, encoder_functions) ||
                   PyModule_AddFunctions(module, reader_functions) ||
                   PyModule_AddFunctions(module, transform_functions))) {
        Py_CLEAR(module);
    }
    return module;
}
