/* rfa_reader. Each read names its own position, so the capsule holds nothing but caches. */
#include "metadata.h"
#include "source.h"

#include <stdio.h>
#include <unistd.h>

#define CAPSULE "rfa.reader"

typedef struct reader {
    handle handle;
    source source;
    rfa_reader *reader;
    rfa_info info;
} reader;

static void release(reader *self)
{
    if (!self->handle.caller) {
        rfa_reader_close(self->reader);
    }
    source_close(&self->source);
    Py_DECREF(self->handle.name);
    PyMem_Free(self);
}

static void destroy(PyObject *capsule)
{
    release(PyCapsule_GetPointer(capsule, CAPSULE));
}

/* A stream whose ends are not sound is refused, since even its length is in doubt. */
static bool open_stream(reader *self)
{
    if (!handle_enter(&self->handle, NULL)) {
        return false;
    }
    rfa_status status = source_open_reader(&self->source, &self->reader);
    if (status == RFA_OK) {
        self->info = (rfa_info)RFA_INIT(rfa_info);
        rfa_reader_info(self->reader, &self->info);
        status = rfa_reader_damage(self->reader);
    }
    return handle_leave(&self->handle, status, "");
}

/* A converter for PyArg_ParseTuple. If the process was forked while another thread was in a call,
 * the library's handle is half changed, so it is abandoned for a new one. */
static int unwrap(PyObject *capsule, void *result)
{
    reader *self = PyCapsule_GetPointer(capsule, CAPSULE);
    *(reader **)result = self;
    if (self && self->handle.caller && self->handle.caller != getpid()) {
        self->handle.caller = 0;
        return open_stream(self);
    }
    return self != NULL;
}

static PyObject *reader_open(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    PyObject *name, *object;
    unsigned long long start, end;
    if (!PyArg_ParseTuple(arguments, "OOKK", &name, &object, &start, &end)) {
        return NULL;
    }
    reader *self = PyMem_Calloc(1, sizeof *self);
    if (!self) {
        return PyErr_NoMemory();
    }
    self->handle.name = Py_NewRef(name);
    bool opened =
        source_open(&self->source, &self->handle, object, start, end) && open_stream(self);
    PyObject *capsule = opened ? PyCapsule_New(self, CAPSULE, destroy) : NULL;
    if (!capsule) {
        release(self);
        return NULL;
    }
    const rfa_info *info = &self->info;
    return Py_BuildValue("NKIIiIIIII", capsule, (unsigned long long)info->frames, info->sample_rate,
                         info->channels, (int)info->encoding, info->bytes_per_sample,
                         info->bits_per_sample, info->big_endian, info->packet_frames,
                         rfa_reader_skipped(self->reader));
}

static bool read_frames(reader *self, uint64_t start, rfa_sample_type type, const Py_buffer *out)
{
    size_t width = type == RFA_SAMPLES_STORED   ? self->info.bytes_per_sample
                   : type == RFA_SAMPLES_INT16  ? sizeof(int16_t)
                   : type == RFA_SAMPLES_DOUBLE ? sizeof(double)
                                                : sizeof(int32_t);
    size_t frames = (size_t)out->len / width / self->info.channels, got = 0;
    if (!handle_enter(&self->handle, NULL)) {
        return false;
    }
    rfa_status status = rfa_reader_seek(self->reader, start);
    if (status == RFA_OK) {
        status = rfa_reader_read(self->reader, type, out->buf, frames, &got);
    }
    if (status == RFA_OK && got < frames) {
        status = RFA_ERROR_RANGE;
    }
    char place[48] = "";
    if (status != RFA_OK) {
        snprintf(place, sizeof place, ", at frame %llu", (unsigned long long)start + got);
    }
    return handle_leave(&self->handle, status, place);
}

static PyObject *reader_read(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    reader *self;
    unsigned long long start;
    int type;
    Py_buffer out;
    if (!PyArg_ParseTuple(arguments, "O&Kiw*", unwrap, &self, &start, &type, &out)) {
        return NULL;
    }
    bool done = read_frames(self, start, (rfa_sample_type)type, &out);
    PyBuffer_Release(&out);
    return done ? Py_NewRef(Py_None) : NULL;
}

static PyObject *reader_tags(PyObject *Py_UNUSED(module), PyObject *capsule)
{
    reader *self;
    if (!unwrap(capsule, &self) || !handle_enter(&self->handle, NULL)) {
        return NULL;
    }
    const rfa_tag *tags = NULL;
    size_t count = 0;
    rfa_status status = rfa_reader_tags(self->reader, &tags, &count);
    return handle_leave(&self->handle, status, ", in the tags") ? metadata_build_tags(tags, count)
                                                                : NULL;
}

static PyObject *load_picture(reader *self, size_t index)
{
    if (!handle_enter(&self->handle, NULL)) {
        return NULL;
    }
    rfa_picture picture = RFA_INIT(rfa_picture);
    if (!handle_leave(&self->handle, rfa_reader_picture(self->reader, index, &picture),
                      ", in a picture")) {
        return NULL;
    }
    /* Building may run finalisers, which must not load another picture over this one. */
    self->handle.caller = getpid();
    PyObject *fields = metadata_build_picture(&picture);
    self->handle.caller = 0;
    return fields;
}

static PyObject *reader_pictures(PyObject *Py_UNUSED(module), PyObject *capsule)
{
    reader *self;
    if (!unwrap(capsule, &self)) {
        return NULL;
    }
    size_t count = rfa_reader_picture_count(self->reader);
    PyObject *list = PyList_New((Py_ssize_t)count);
    for (size_t i = 0; list && i < count; i++) {
        PyObject *picture = load_picture(self, i);
        if (!picture || PyList_SetItem(list, (Py_ssize_t)i, picture)) {
            Py_CLEAR(list);
        }
    }
    return list;
}

static PyObject *reader_md5(PyObject *Py_UNUSED(module), PyObject *capsule)
{
    reader *self;
    if (!unwrap(capsule, &self) || !handle_enter(&self->handle, NULL)) {
        return NULL;
    }
    char sum[16];
    size_t got = 0;
    rfa_status status = rfa_reader_extra(self->reader, RFA_EXTRA_MD5, 0, sum, sizeof sum, &got);
    return handle_leave(&self->handle, status, ", in the MD5 sum")
               ? PyBytes_FromStringAndSize(sum, (Py_ssize_t)got)
               : NULL;
}

static PyObject *reader_retag(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    reader *self;
    PyObject *tags, *pictures, *write;
    if (!PyArg_ParseTuple(arguments, "O&OOO", unwrap, &self, &tags, &pictures, &write)) {
        return NULL;
    }
    metadata fresh;
    bool done = metadata_parse(&fresh, tags, pictures) && handle_enter(&self->handle, write);
    if (done) {
        rfa_status status =
            rfa_retag(self->reader, fresh.tags, fresh.tag_count, fresh.picture_list,
                      fresh.picture_count, &(rfa_sink){handle_write, &self->handle});
        done = handle_leave(&self->handle, status, ", so its tags cannot be replaced");
    }
    metadata_release(&fresh);
    return done ? Py_NewRef(Py_None) : NULL;
}

PyMethodDef reader_functions[] = {
    {"reader_open", reader_open, METH_VARARGS, NULL},
    {"reader_read", reader_read, METH_VARARGS, NULL},
    {"reader_tags", reader_tags, METH_O, NULL},
    {"reader_pictures", reader_pictures, METH_O, NULL},
    {"reader_md5", reader_md5, METH_O, NULL},
    {"reader_retag", reader_retag, METH_VARARGS, NULL},
    {0},
};
