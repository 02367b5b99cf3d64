#include "cli/claims.h"

#include <stdlib.h>

#define FIRST_CAPACITY 16
#define GOLDEN_RATIO 0x9E3779B97F4A7C15U /* times 2^64 */

/* The slot that holds the file, or the empty one where it would go. */
static claim *find_slot(const claims *all, file_id id)
{
    size_t i = (size_t)(id.number * GOLDEN_RATIO >> 32);
    for (;; i++) {
        claim *slot = &all->slots[i & (all->capacity - 1)];
        if (!slot->input || is_one_file(slot->id, id)) {
            return slot;
        }
    }
}

const claim *claims_find(const claims *all, file_id id)
{
    const claim *slot = all->count > 0 ? find_slot(all, id) : NULL;
    return slot && slot->input ? slot : NULL;
}

static bool grow(claims *all)
{
    claim *old = all->slots;
    size_t old_capacity = all->capacity;
    size_t capacity = old ? 2 * old_capacity : FIRST_CAPACITY;
    claim *slots = calloc(capacity, sizeof *slots);
    if (!slots) {
        return false;
    }
    all->slots = slots;
    all->capacity = capacity;
    for (size_t i = 0; old && i < old_capacity; i++) {
        if (old[i].input) {
            *find_slot(all, old[i].id) = old[i];
        }
    }
    free(old);
    return true;
}

bool claims_add(claims *all, claim added)
{
    if (all->count >= all->capacity / 4 * 3 && !grow(all)) {
        return false;
    }
    claim *slot = find_slot(all, added.id);
    all->count += !slot->input;
    *slot = added;
    return true;
}

void claims_free(claims *all)
{
    free(all->slots);
}
