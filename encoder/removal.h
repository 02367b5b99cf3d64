/* --delete-source: a source goes at once, or with the rest of its album. */
#ifndef ENCODER_REMOVAL_H
#define ENCODER_REMOVAL_H

#include "cli/job.h"
#include "system/threads.h"

/* Sources that stay until each has an output. A resumed run needs them all, since it measures
 * their album's gain again. */
typedef struct removal_group {
    mutex lock; /* for all that follows */
    size_t unfinished;
    bool has_failed;
    buffer waiting;
} removal_group;

/* Says why, even with -q. */
void removal_decline(const char *name, const char *reason);

/* Removes the input of a job whose output is done, and a companion, unless the file system gives
 * a reason to keep them. group and companion may be NULL. */
bool removal_request(removal_group *group, job *current, const char *companion);

/* Ends a job of the group, whatever its outcome. The last one removes what is waiting. */
void removal_finish(removal_group *group, job *current);

void removal_group_free(removal_group *group);

#endif
