/* rfa_intfft.h, in place on each row of int32 matrices. A function returns False if the library
 * refuses the sizes or the values, and its caller words the error. */
#include "module.h"

#include <rfa_intfft.h>

typedef rfa_status fft_function(rfa_intfft *plan, int32_t *re, int32_t *im);

static PyObject *outcome(rfa_status status)
{
    return status == RFA_ERROR_MEMORY ? PyErr_NoMemory() : PyBool_FromLong(status == RFA_OK);
}

static rfa_status fft_rows(fft_function *function, size_t size, int twiddle_bits,
                           const Py_buffer *re, const Py_buffer *im)
{
    size_t count = (size_t)(re->len < im->len ? re->len : im->len) / sizeof(int32_t);
    rfa_intfft *plan = NULL;
    rfa_status status = rfa_intfft_open(size, twiddle_bits, NULL, &plan);
    for (size_t at = 0; status == RFA_OK && size <= count - at; at += size) {
        status = function(plan, (int32_t *)re->buf + at, (int32_t *)im->buf + at);
    }
    rfa_intfft_close(plan);
    return status;
}

static PyObject *fft(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    static fft_function *const functions[2][2] = {
        {rfa_intfft_forward, rfa_intfft_inverse},
        {rfa_intfft_unitary_forward, rfa_intfft_unitary_inverse}};
    Py_buffer re, im;
    Py_ssize_t size;
    int twiddle_bits, unitary, inverse;
    if (!PyArg_ParseTuple(arguments, "w*w*nipp", &re, &im, &size, &twiddle_bits, &unitary,
                          &inverse)) {
        return NULL;
    }
    PyThreadState *thread = PyEval_SaveThread();
    rfa_status status = fft_rows(functions[unitary][inverse], (size_t)size, twiddle_bits, &re, &im);
    PyEval_RestoreThread(thread);
    PyBuffer_Release(&re);
    PyBuffer_Release(&im);
    return outcome(status);
}

static rfa_status mdct_rows(const Py_buffer *values, const rfa_block *blocks, size_t block_count,
                            int inverse)
{
    size_t count = (size_t)values->len / sizeof(int32_t);
    uint64_t size = 0;
    for (size_t i = 0; i < block_count; i++) {
        size += blocks[i].size;
    }
    rfa_intmdct *plan = NULL;
    rfa_status status = size > 0 ? rfa_intmdct_open(NULL, &plan) : RFA_ERROR_ARGUMENT;
    for (size_t at = 0; status == RFA_OK && size <= count - at; at += (size_t)size) {
        status = (inverse ? rfa_intmdct_inverse : rfa_intmdct_forward)(
            plan, blocks, block_count, (int32_t *)values->buf + at, NULL);
    }
    rfa_intmdct_close(plan);
    return status;
}

static PyObject *mdct(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    Py_buffer values, blocks;
    int inverse;
    if (!PyArg_ParseTuple(arguments, "w*y*p", &values, &blocks, &inverse)) {
        return NULL;
    }
    PyThreadState *thread = PyEval_SaveThread();
    rfa_status status =
        mdct_rows(&values, blocks.buf, (size_t)blocks.len / sizeof(rfa_block), inverse);
    PyEval_RestoreThread(thread);
    PyBuffer_Release(&values);
    PyBuffer_Release(&blocks);
    return outcome(status);
}

PyMethodDef transform_functions[] = {
    {"fft", fft, METH_VARARGS, NULL},
    {"mdct", mdct, METH_VARARGS, NULL},
    {0},
};
