/* One output of a job. With --skip-existing, a file that is already there is first compared with
 * the very bytes that would be written. */
#ifndef DECODER_DELIVER_H
#define DECODER_DELIVER_H

#include "cli/guard.h"
#include "decoder/compare.h"

typedef struct delivery {
    job *current;
    bool may_compare;
    char *compared_path; /* or NULL, when the output is really written */
    comparison compared;
    void (*warn)(void *user, const char *text); /* the job's, which rests while comparing */
} delivery;

/* Calls delivery_open once, and gives all the bytes to its writer. */
typedef bool producer(delivery *to, void *user);

/* Calls the producer, and does so again if a comparison leads to writing after all. */
bool deliver(job *current, producer *produce, void *user);

/* Takes over the path. NULL stands for a lack of memory. */
bool delivery_open(delivery *to, char *path, product kind, writer *out);

#endif
