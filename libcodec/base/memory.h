/* A handle's allocations, counted against its limit. */
#ifndef RFA_MEMORY_H
#define RFA_MEMORY_H

#include "rfa.h"

typedef struct rfa_memory {
    rfa_allocator allocator;
    size_t limit;
    size_t used;
} rfa_memory;

rfa_memory rfa_memory_for(const rfa_options *options);

/* Uncleared memory, or NULL with the reason in *status. Does nothing if *status
 * already holds an error, so that a run of calls needs one check. */
void *rfa_memory_take(rfa_memory *memory, size_t size, rfa_status *status);

/* The largest block that the limit still allows. */
size_t rfa_memory_room(const rfa_memory *memory);

/* How much of the limit a block takes; 0 for NULL. */
size_t rfa_memory_size(const void *block);

/* block may be NULL, or the very block that holds *memory. */
void rfa_memory_release(rfa_memory *memory, void *block);

#endif
