/* The bytes of a stream that have been read and not yet passed. */
#ifndef RFA_WINDOW_H
#define RFA_WINDOW_H

#include "base/memory.h"

/* Where bytes come from. read gives fewer than size when it has no more for now. */
typedef struct rfa_feed {
    rfa_status (*read)(void *user, uint64_t offset, uint8_t *buffer, size_t size, size_t *got);
    void *user;
    int last;  /* nothing will follow what it has now */
    int seeks; /* it heeds offsets, and has size bytes */
    uint64_t size;
    const uint8_t *whole; /* those bytes if they are in memory, where a window then looks at them */
} rfa_feed;

/* Zero at first, but for memory. */
typedef struct rfa_window {
    rfa_memory *memory;
    uint8_t *buffer;
    size_t capacity;
    const uint8_t *bytes; /* those that it holds */
    size_t size;
    uint64_t offset; /* of the first of them, within the stream */
    uint64_t origin; /* of the stream, within the feed */
    int is_marked;
    uint64_t mark;
} rfa_window;

/* Makes room to hold this many bytes without allocating. */
rfa_status rfa_window_reserve(rfa_window *window, const rfa_feed *feed, size_t size);

/* Reads until it holds size bytes, and no further; or RFA_ERROR_TRUNCATED. */
rfa_status rfa_window_fill(rfa_window *window, const rfa_feed *feed, size_t size);

/* Passes bytes. They stay readable until the next fill. size may exceed what is
 * held if the feed seeks, or has itself moved on by as much. */
void rfa_window_pass(rfa_window *window, size_t size);

/* Passes and counts down *left bytes of any feed; or RFA_ERROR_TRUNCATED. */
rfa_status rfa_window_skip(rfa_window *window, const rfa_feed *feed, uint64_t *left);

/* Marks this place, unless an earlier one is marked. If the feed cannot seek, what is passed from
 * here on stays in memory, and the mark is given up when that would take too much. */
void rfa_window_mark(rfa_window *window);

/* Goes back to the mark and removes it. */
void rfa_window_return(rfa_window *window, const rfa_feed *feed);

#endif
