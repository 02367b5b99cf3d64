/* Carves vector-aligned arrays out of one block. Laying out with no block measures its size. */
#ifndef RFA_VEC_ARENA_H
#define RFA_VEC_ARENA_H

#include "vec/scalar.h"

#define ARENA_ALIGNMENT 64

/* AddressSanitizer sees one block, unless the gaps between its arrays are marked. */
#ifdef RFA_ARENA_GUARDS
#include <sanitizer/asan_interface.h>
#define ARENA_GAP ARENA_ALIGNMENT
#else
#define ARENA_GAP 0
#endif

typedef struct arena {
    uint8_t *base;
    size_t used;
} arena;

static inline arena arena_over(void *memory)
{
    return (arena){(uint8_t *)memory + (-(uintptr_t)memory & (ARENA_ALIGNMENT - 1)), 0};
}

/* The size of a block, at any alignment, that holds what was taken. */
static inline size_t arena_size(const arena *space)
{
    return space->used + ARENA_ALIGNMENT;
}

static inline void *arena_take(arena *space, size_t size)
{
    size_t start = space->used;
    space->used += round_up(size, ARENA_ALIGNMENT) + ARENA_GAP;
#ifdef RFA_ARENA_GUARDS
    if (space->base) {
        __asan_poison_memory_region(space->base + start + size, space->used - start - size);
    }
#endif
    return space->base ? space->base + start : NULL;
}

/* count values, with `margin` more on either side. */
static inline int32_t *arena_take_values(arena *space, size_t count, size_t margin)
{
    int32_t *values = arena_take(space, (count + 2 * margin) * sizeof *values);
    return values ? values + margin : NULL;
}

#endif
