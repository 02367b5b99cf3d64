#include "container/window.h"

#include "base/bytes.h"

#include <string.h>

enum {
    SKIP_STEP = 4096,
    MARKED_SHARE = 4 /* a mark may hold up to a quarter of the memory limit */
};

/* The passed bytes that still lie before window->bytes. */
static size_t behind(const rfa_window *window, const rfa_feed *feed)
{
    return window->is_marked && !feed->seeks ? (size_t)(window->offset - window->mark) : 0;
}

static void move_to(rfa_window *window, size_t kept, uint8_t *buffer)
{
    if (kept + window->size > 0 && window->bytes - kept != buffer) {
        memmove(buffer, window->bytes - kept, kept + window->size);
    }
    window->bytes = buffer + kept;
}

static rfa_status grow(rfa_window *window, size_t kept, size_t capacity)
{
    rfa_status status = RFA_OK;
    uint8_t *buffer = rfa_memory_take(window->memory, capacity, &status);
    if (buffer) {
        move_to(window, kept, buffer);
        rfa_memory_release(window->memory, window->buffer);
        window->buffer = buffer;
        window->capacity = capacity;
    }
    return status;
}

rfa_status rfa_window_reserve(rfa_window *window, const rfa_feed *feed, size_t size)
{
    size_t kept = behind(window, feed);
    if (feed->whole || kept + size <= window->capacity) {
        return RFA_OK;
    }
    if (kept > 0 && kept + size <= window->memory->limit / MARKED_SHARE / 2) {
        return grow(window, kept, 2 * (kept + size));
    }
    window->is_marked &= kept == 0;
    return size <= window->capacity ? RFA_OK : grow(window, 0, size);
}

rfa_status rfa_window_fill(rfa_window *window, const rfa_feed *feed, size_t size)
{
    if (window->size >= size) {
        return RFA_OK;
    }
    uint64_t at = window->origin + window->offset;
    rfa_status status = rfa_window_reserve(window, feed, size);
    if (feed->whole && at <= feed->size) {
        window->bytes = feed->whole + (size_t)at;
        window->size = rfa_at_most(size, feed->size - at);
    } else if (!feed->whole && status == RFA_OK) {
        size_t kept = behind(window, feed), got = 0;
        move_to(window, kept, window->buffer);
        status = feed->read(feed->user, at + window->size, window->buffer + kept + window->size,
                            size - window->size, &got);
        window->size += got;
    }
    return status == RFA_OK && window->size < size ? RFA_ERROR_TRUNCATED : status;
}

void rfa_window_pass(rfa_window *window, size_t size)
{
    size_t held = rfa_at_most(size, window->size);
    if (held > 0) {
        window->bytes += held;
        window->size -= held;
    }
    window->offset += size;
}

rfa_status rfa_window_skip(rfa_window *window, const rfa_feed *feed, uint64_t *left)
{
    while (*left > 0) {
        rfa_status status = RFA_OK;
        size_t size;
        if (feed->seeks) {
            size = rfa_at_most(SIZE_MAX, feed->size - window->origin - window->offset);
        } else {
            status = rfa_window_fill(window, feed, rfa_at_most(SKIP_STEP, *left));
            size = window->size;
        }
        if (size == 0 || (status != RFA_OK && status != RFA_ERROR_TRUNCATED)) {
            return status != RFA_OK ? status : RFA_ERROR_TRUNCATED;
        }
        size = rfa_at_most(size, *left);
        rfa_window_pass(window, size);
        *left -= size;
    }
    return RFA_OK;
}

void rfa_window_mark(rfa_window *window)
{
    if (!window->is_marked) {
        window->is_marked = 1;
        window->mark = window->offset;
    }
}

void rfa_window_return(rfa_window *window, const rfa_feed *feed)
{
    size_t kept = behind(window, feed);
    window->bytes -= kept;
    window->size = feed->seeks ? 0 : window->size + kept;
    window->offset = window->mark;
    window->is_marked = 0;
}
