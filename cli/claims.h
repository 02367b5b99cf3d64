/* The files that a batch reads and has written, by identity. No job may replace one of them, and
 * only the file system knows all the names that lead to one: it may fold case or accents. */
#ifndef CLI_CLAIMS_H
#define CLI_CLAIMS_H

#include "system/file.h"
#include "system/threads.h"

typedef struct claim {
    file_id id;
    const char *input; /* names the job; NULL in an empty slot */
    bool is_output;
} claim;

/* Starts as zeros and MUTEX_INIT. Threads hold the lock from a look-up until they have acted. */
typedef struct claims {
    mutex lock;
    claim *slots;
    size_t count, capacity;
} claims;

/* NULL if the file is free. Valid until the next addition. */
const claim *claims_find(const claims *all, file_id id);

/* Replaces any claim on the same file. False if memory ran out. */
bool claims_add(claims *all, claim added);
void claims_free(claims *all);

#endif
