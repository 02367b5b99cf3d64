/* The bytes of a stream that have been read and not yet passed. */
#ifndef RFA_WINDOW_H
#define RFA_WINDOW_H

#include "base/memory.h"

/* Where bytes come from. read gives fewer than size when it has no more for now. */
typedef struct rfa_feed {
    rfa_status (*read)(void *user, uint64_t offset, uint8_t *buffer, size_t size, size_t *got);
    void *user;
    int last; /* nothing will follow what it has now */
} rfa_feed;

typedef struct rfa_window {
    rfa_memory *memory;
    uint8_t *buffer;
    size_t capacity;
    size_t start, size; /* the bytes held, within the buffer */
    uint64_t offset;    /* of the first of them, within the stream */
} rfa_window;

static inline const uint8_t *rfa_window_bytes(const rfa_window *window)
{
    return window->buffer + window->start;
}

/* Makes room to hold this many bytes without allocating. */
rfa_status rfa_window_reserve(rfa_window *window, size_t size);

/* Reads until it holds size bytes, and no further; or RFA_ERROR_TRUNCATED. */
rfa_status rfa_window_fill(rfa_window *window, const rfa_feed *feed, size_t size);

/* Passes bytes. They stay readable until the next fill. size may exceed what is
 * held if the feed heeds offsets, or has itself moved on by as much. */
void rfa_window_pass(rfa_window *window, size_t size);

#endif
