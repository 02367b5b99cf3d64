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

size_t rfa_memory_room(const rfa_memory *memory)
{
    size_t unused = memory->limit - memory->used;
    return unused > PREFIX ? unused - PREFIX : 0;
}

size_t rfa_memory_size(const void *block)
{
    size_t size = 0;
    if (block) {
        memcpy(&size, (const uint8_t *)block - PREFIX, sizeof size);
    }
    return size;
}

void *rfa_memory_take(rfa_memory *memory, size_t size, rfa_status *status)
{
    if (*status != RFA_OK) {
        return NULL;
    }
    if (memory->limit - memory->used < PREFIX || size > rfa_memory_room(memory)) {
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
        memory->used -= rfa_memory_size(block);
        memory->allocator.release(memory->allocator.user, (uint8_t *)block - PREFIX);
    }
}
