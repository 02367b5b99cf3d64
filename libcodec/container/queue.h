/* Metadata that has been made into chunks and waits to be written. */
#ifndef RFA_QUEUE_H
#define RFA_QUEUE_H

#include "base/memory.h"
#include "container/metadata.h"
#include "container/writer.h"

typedef struct rfa_queued {
    struct rfa_queued *next;
    rfa_chunk chunk;
    uint8_t bytes[]; /* room for the header, then the body */
} rfa_queued;

/* Zero but for memory at first. */
typedef struct rfa_queue {
    rfa_memory *memory;
    rfa_queued *first, *last;
    rfa_tally tally;
    rfa_piece piece; /* extra bytes that wait for more of their kind */
    struct rfa_deflater *deflater;
} rfa_queue;

/* After an error these four have changed nothing. */
rfa_status rfa_queue_tags(rfa_queue *queue, const rfa_tag *tags, size_t count);
rfa_status rfa_queue_picture(rfa_queue *queue, const rfa_picture *picture);

/* Gathers bytes into whole pieces, so that a stream does not depend on how they came. */
rfa_status rfa_queue_extra(rfa_queue *queue, rfa_extra_kind kind, const uint8_t *data, size_t size);

/* Queues the piece being gathered, if any. */
rfa_status rfa_queue_flush(rfa_queue *queue);

/* Removes the first chunk and seals it. The caller releases it. */
rfa_queued *rfa_queue_pop(rfa_queue *queue, rfa_writer *writer);

void rfa_queue_release(rfa_queue *queue);

#endif
