#include "container/window.h"

#include "base/bytes.h"

#include <string.h>

rfa_status rfa_window_reserve(rfa_window *window, size_t size)
{
    if (size <= window->capacity) {
        return RFA_OK;
    }
    rfa_status status = RFA_OK;
    uint8_t *buffer = rfa_memory_take(window->memory, size, &status);
    if (!buffer) {
        return status;
    }
    if (window->size > 0) {
        memcpy(buffer, rfa_window_bytes(window), window->size);
    }
    rfa_memory_release(window->memory, window->buffer);
    window->buffer = buffer;
    window->capacity = size;
    window->start = 0;
    return RFA_OK;
}

rfa_status rfa_window_fill(rfa_window *window, const rfa_feed *feed, size_t size)
{
    if (window->size >= size) {
        return RFA_OK;
    }
    rfa_status status = rfa_window_reserve(window, size);
    if (status != RFA_OK) {
        return status;
    }
    if (window->start > 0) {
        memmove(window->buffer, rfa_window_bytes(window), window->size);
        window->start = 0;
    }
    size_t got = 0;
    status = feed->read(feed->user, window->offset + window->size, window->buffer + window->size,
                        size - window->size, &got);
    window->size += got;
    return status == RFA_OK && window->size < size ? RFA_ERROR_TRUNCATED : status;
}

void rfa_window_pass(rfa_window *window, size_t size)
{
    size_t held = rfa_at_most(size, window->size);
    window->start += held;
    window->size -= held;
    window->offset += size;
}
