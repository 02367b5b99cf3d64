#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

#define DEFAULT_LIMIT ((size_t)256 << 20)

/* Each block is preceded by its size, in room that keeps malloc's alignment. */
enum {
    PREFIX = 16
};

static void *system_allocate(void *user, size_t size)
{
    (void)user;
    return malloc(size);
}

static void system_release(void *user, void *block)
{
    (void)user;
    free(block);
}

rfa_memory rfa_memory_for(const rfa_options *options)
{
    rfa_memory memory = {{system_allocate, system_release, NULL}, DEFAULT_LIMIT, 0};
    if (options->allocator.allocate) {
        memory.allocator = options->allocator;
    }
    if (options->memory_limit) {
        memory.limit = options->memory_limit;
    }
    return memory;
}

void *rfa_memory_take(rfa_memory *memory, size_t size, rfa_status *status)
{
    if (*status != RFA_OK) {
        return NULL;
    }
    size_t room = memory->limit - memory->used;
    if (room < PREFIX || size > room - PREFIX) {
        *status = RFA_ERROR_MEMORY_LIMIT;
        return NULL;
    }
    size += PREFIX;
    uint8_t *block = memory->allocator.allocate(memory->allocator.user, size);
    if (!block) {
        *status = RFA_ERROR_MEMORY;
        return NULL;
    }
    memory->used += size;
    memcpy(block, &size, sizeof size);
    return block + PREFIX;
}

void rfa_memory_release(rfa_memory *memory, void *block)
{
    if (block) {
        uint8_t *start = (uint8_t *)block - PREFIX;
        size_t size;
        memcpy(&size, start, sizeof size);
        memory->used -= size;
        memory->allocator.release(memory->allocator.user, start);
    }
}
