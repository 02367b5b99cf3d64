/* rfa_encoder. Each call passes on all the output that is ready, to a function that it is given. */
#include "handle.h"
#include "metadata.h"

#define CAPSULE "rfa.encoder"

typedef struct encoder {
    handle handle;
    rfa_encoder *encoder;
    uint8_t buffer[1 << 18];
} encoder;

static void release(encoder *self)
{
    if (!self->handle.caller) {
        rfa_encoder_close(self->encoder);
    }
    Py_DECREF(self->handle.name);
    PyMem_Free(self);
}

static void destroy(PyObject *capsule)
{
    release(PyCapsule_GetPointer(capsule, CAPSULE));
}

static int unwrap(PyObject *capsule, void *result)
{
    encoder *self = PyCapsule_GetPointer(capsule, CAPSULE);
    *(encoder **)result = self;
    return self != NULL;
}

static PyObject *encoder_open(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    PyObject *name;
    rfa_info info = RFA_INIT(rfa_info);
    rfa_options options = RFA_INIT(rfa_options);
    long long frames;
    int encoding, level, compatible;
    if (!PyArg_ParseTuple(arguments, "OLIIiIIiIp", &name, &frames, &info.sample_rate,
                          &info.channels, &encoding, &info.bytes_per_sample, &info.big_endian,
                          &level, &options.packet_frames, &compatible)) {
        return NULL;
    }
    info.frames = frames < 0 ? RFA_UNKNOWN_FRAMES : (uint64_t)frames;
    info.encoding = (rfa_encoding)encoding;
    options.level = (rfa_level)level;
    options.compatible = (size_t)compatible;

    encoder *self = PyMem_Malloc(sizeof *self);
    if (!self) {
        return PyErr_NoMemory();
    }
    self->handle = (handle){.name = Py_NewRef(name)};
    self->encoder = NULL;
    bool opened = handle_enter(&self->handle, NULL) &&
                  handle_leave(&self->handle, rfa_encoder_open(&info, &options, &self->encoder),
                               ", for this length, packet length and number of channels");
    PyObject *capsule = opened ? PyCapsule_New(self, CAPSULE, destroy) : NULL;
    if (!capsule) {
        release(self);
    }
    return capsule;
}

/* Codes the samples, or with NULL ends the stream. */
static rfa_status pump(encoder *self, rfa_input *pcm)
{
    rfa_status status = RFA_OK;
    for (int done = 0; status == RFA_OK && !done;) {
        rfa_output output = {self->buffer, sizeof self->buffer, 0};
        if (pcm) {
            status = rfa_encoder_write(self->encoder, pcm, &output);
            done = pcm->position == pcm->size && output.position < output.size;
        } else {
            status = rfa_encoder_finish(self->encoder, &output, &done);
        }
        if (status == RFA_OK && handle_write(&self->handle, output.data, output.position)) {
            status = RFA_ERROR_IO;
        }
    }
    return status;
}

/* Each picture leaves before the next comes, so that the memory limit holds one at a time. */
static rfa_status add_metadata(encoder *self, const metadata *added)
{
    rfa_status status = added->tag_count > 0
                            ? rfa_encoder_add_tags(self->encoder, added->tags, added->tag_count)
                            : RFA_OK;
    for (size_t i = 0; status == RFA_OK && i < added->picture_count; i++) {
        status = rfa_encoder_add_picture(self->encoder, &added->pictures[i]);
        if (status == RFA_OK) {
            status = pump(self, &(rfa_input){0});
        }
    }
    return status;
}

static PyObject *encoder_add(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    encoder *self;
    PyObject *tags, *pictures, *write;
    if (!PyArg_ParseTuple(arguments, "O&OOO", unwrap, &self, &tags, &pictures, &write)) {
        return NULL;
    }
    metadata added;
    bool done = metadata_parse(&added, tags, pictures) && handle_enter(&self->handle, write) &&
                handle_leave(&self->handle, add_metadata(self, &added), ", in tags or pictures");
    metadata_release(&added);
    return done ? Py_NewRef(Py_None) : NULL;
}

static bool code(encoder *self, rfa_input *pcm, PyObject *write)
{
    return handle_enter(&self->handle, write) && handle_leave(&self->handle, pump(self, pcm), "");
}

static PyObject *encoder_write(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    encoder *self;
    Py_buffer pcm;
    PyObject *write;
    if (!PyArg_ParseTuple(arguments, "O&y*O", unwrap, &self, &pcm, &write)) {
        return NULL;
    }
    bool done = code(self, &(rfa_input){pcm.buf, (size_t)pcm.len, 0}, write);
    PyBuffer_Release(&pcm);
    return done ? Py_NewRef(Py_None) : NULL;
}

static PyObject *encoder_finish(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    encoder *self;
    PyObject *write;
    return PyArg_ParseTuple(arguments, "O&O", unwrap, &self, &write) && code(self, NULL, write)
               ? Py_NewRef(Py_None)
               : NULL;
}

PyMethodDef encoder_functions[] = {
    {"encoder_open", encoder_open, METH_VARARGS, NULL},
    {"encoder_add", encoder_add, METH_VARARGS, NULL},
    {"encoder_write", encoder_write, METH_VARARGS, NULL},
    {"encoder_finish", encoder_finish, METH_VARARGS, NULL},
    {0},
};
