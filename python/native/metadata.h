/* Tags and pictures between Python's tuples and the library's structs. */
#ifndef PYTHON_METADATA_H
#define PYTHON_METADATA_H

#include "module.h"

#include <stdbool.h>

/* It points into tuples of str and bytes, which cannot change while the GIL is released. */
typedef struct metadata {
    rfa_tag *tags;
    rfa_picture *pictures;
    const rfa_picture **picture_list;
    size_t tag_count, picture_count;
} metadata;

/* Release the result in any case. */
bool metadata_parse(metadata *self, PyObject *tags, PyObject *pictures);
void metadata_release(metadata *self);

PyObject *metadata_build_tags(const rfa_tag *tags, size_t count);
PyObject *metadata_build_picture(const rfa_picture *picture);

#endif
