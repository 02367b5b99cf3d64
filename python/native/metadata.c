#include "metadata.h"

static bool parse_picture(PyObject *fields, rfa_picture *picture)
{
    Py_ssize_t size = 0;
    const char *data = NULL;
    *picture = (rfa_picture)RFA_INIT(rfa_picture);
    bool parsed = PyArg_ParseTuple(fields, "y#sIsIIII", &data, &size, &picture->mime_type,
                                   &picture->type, &picture->description, &picture->width,
                                   &picture->height, &picture->depth, &picture->colors);
    picture->data = data;
    picture->size = (size_t)size;
    return parsed;
}

PyObject *metadata_build_picture(const rfa_picture *picture)
{
    return Py_BuildValue("y#sIsIIII", picture->size ? picture->data : "", (Py_ssize_t)picture->size,
                         picture->mime_type, picture->type, picture->description, picture->width,
                         picture->height, picture->depth, picture->colors);
}

bool metadata_parse(metadata *self, PyObject *tags, PyObject *pictures)
{
    *self = (metadata){.tag_count = (size_t)PyTuple_Size(tags),
                       .picture_count = (size_t)PyTuple_Size(pictures)};
    if (PyErr_Occurred()) {
        return false;
    }
    self->tags = PyMem_Calloc(self->tag_count, sizeof(rfa_tag));
    self->pictures = PyMem_Calloc(self->picture_count, sizeof(rfa_picture));
    self->picture_list = PyMem_Calloc(self->picture_count, sizeof(rfa_picture *));
    if (!self->tags || !self->pictures || !self->picture_list) {
        PyErr_NoMemory();
        return false;
    }
    bool parsed = true;
    for (size_t i = 0; parsed && i < self->tag_count; i++) {
        parsed = PyArg_ParseTuple(PyTuple_GetItem(tags, (Py_ssize_t)i), "ss", &self->tags[i].key,
                                  &self->tags[i].value);
    }
    for (size_t i = 0; parsed && i < self->picture_count; i++) {
        self->picture_list[i] = &self->pictures[i];
        parsed = parse_picture(PyTuple_GetItem(pictures, (Py_ssize_t)i), &self->pictures[i]);
    }
    return parsed;
}

void metadata_release(metadata *self)
{
    PyMem_Free(self->tags);
    PyMem_Free(self->pictures);
    PyMem_Free(self->picture_list);
}

PyObject *metadata_build_tags(const rfa_tag *tags, size_t count)
{
    PyObject *list = PyList_New((Py_ssize_t)count);
    for (size_t i = 0; list && i < count; i++) {
        PyObject *tag = Py_BuildValue("ss", tags[i].key, tags[i].value);
        if (!tag || PyList_SetItem(list, (Py_ssize_t)i, tag)) {
            Py_CLEAR(list);
        }
    }
    return list;
}
