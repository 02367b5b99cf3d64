#include "audiofile/decoders/mp4_boxes.h"

/* A size of 32 bits and a type. Size 1 means that one of 64 bits follows. */
bool mp4_read_header(view bytes, uint64_t room, mp4_box *box)
{
    if (bytes.size < 8) {
        return false;
    }
    *box = (mp4_box){.header_size = 8, .size = load_be(bytes.data, 4)};
    memcpy(box->type, bytes.data + 4, 4);
    if (box->size == 1 && bytes.size >= MP4_MAX_HEADER_SIZE) {
        box->header_size = MP4_MAX_HEADER_SIZE;
        box->size = load_number(bytes.data + 8, 8, true);
    } else if (box->size == 0) {
        box->size = room;
    }
    return box->size >= box->header_size;
}

view mp4_skip(view bytes, size_t count)
{
    count = (size_t)smaller(count, bytes.size);
    return count > 0 ? (view){bytes.data + count, bytes.size - count} : bytes;
}

bool mp4_next_box(view *rest, mp4_box *box, view *body)
{
    if (!mp4_read_header(*rest, rest->size, box) || box->size > rest->size) {
        return false;
    }
    *body = mp4_skip((view){rest->data, (size_t)box->size}, box->header_size);
    *rest = mp4_skip(*rest, (size_t)box->size);
    return true;
}

view mp4_find(view boxes, const char *path)
{
    mp4_box box;
    view body;
    while (mp4_next_box(&boxes, &box, &body)) {
        if (memcmp(box.type, path, 4) == 0) {
            return path[4] == '/' ? mp4_find(body, path + 5) : body;
        }
    }
    return (view){boxes.data, 0};
}
