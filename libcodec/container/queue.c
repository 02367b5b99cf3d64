#include "container/queue.h"

#include "base/arguments.h"
#include "base/bytes.h"
#include "bitstream/crc.h"

#include <string.h>

struct rfa_deflater {
    uint8_t plain[RFA_EXTRA_MAX_PIECE];
    uint8_t scratch[RFA_DEFLATE_SCRATCH];
};

/* Appends a chunk and returns the room for its body, or NULL. */
static uint8_t *append(rfa_queue *queue, size_t room, rfa_status *status)
{
    rfa_queued *queued =
        rfa_memory_take(queue->memory, sizeof *queued + RFA_CHUNK_HEADER_SIZE + room, status);
    if (!queued) {
        return NULL;
    }
    queued->next = NULL;
    *(queue->first ? &queue->last->next : &queue->first) = queued;
    queue->last = queued;
    return queued->bytes + RFA_CHUNK_HEADER_SIZE;
}

static void describe_last(rfa_queue *queue, uint8_t type, size_t size)
{
    uint32_t crc = rfa_crc32(queue->last->bytes + RFA_CHUNK_HEADER_SIZE, size, 0);
    queue->last->chunk = (rfa_chunk){.type = type, .size = (uint32_t)size, .body_crc = crc};
}

/* As append, for tags or a picture: after any gathered extra, and within the limits. */
static uint8_t *append_counted(rfa_queue *queue, size_t size, rfa_tally more, rfa_status *status)
{
    rfa_tally tally = queue->tally;
    *status = rfa_tally_add(&tally, more);
    if (*status == RFA_OK) {
        *status = rfa_queue_flush(queue);
    }
    uint8_t *body = append(queue, size, status);
    if (body) {
        queue->tally = tally;
    }
    return body;
}

rfa_status rfa_queue_tags(rfa_queue *queue, const rfa_tag *tags, size_t count)
{
    size_t size;
    rfa_status status = rfa_tags_measure(tags, count, &size);
    if (status != RFA_OK || count == 0) {
        return status;
    }
    uint8_t *body =
        append_counted(queue, size, (rfa_tally){.tag_bytes = size, .tags = count}, &status);
    if (body) {
        rfa_tags_write(body, tags, count);
        describe_last(queue, RFA_CHUNK_TAGS, size);
    }
    return status;
}

rfa_status rfa_queue_picture(rfa_queue *queue, const rfa_picture *picture)
{
    rfa_picture ours;
    size_t size;
    rfa_status status = rfa_struct_import(&ours, sizeof ours, picture);
    if (status == RFA_OK) {
        status = rfa_picture_measure(&ours, &size);
    }
    if (status != RFA_OK) {
        return status;
    }
    uint8_t *body = append_counted(queue, size, (rfa_tally){.pictures = 1}, &status);
    if (body) {
        rfa_picture_write(body, &ours);
        describe_last(queue, RFA_CHUNK_PICTURE, size);
    }
    return status;
}

rfa_status rfa_queue_flush(rfa_queue *queue)
{
    rfa_status status = RFA_OK;
    if (queue->piece.size == 0) {
        return status;
    }
    uint8_t *body = append(queue, RFA_EXTRA_PREFIX + queue->piece.size, &status);
    if (body) {
        size_t size = rfa_piece_write(body, &queue->piece, queue->deflater->scratch);
        describe_last(queue, RFA_CHUNK_EXTRA, size);
        queue->piece.size = 0;
    }
    return status;
}

rfa_status rfa_queue_extra(rfa_queue *queue, rfa_extra_kind kind, const uint8_t *data, size_t size)
{
    rfa_status status = RFA_OK;
    rfa_piece *piece = &queue->piece;
    if (size > 0 && !queue->deflater) {
        queue->deflater = rfa_memory_take(queue->memory, sizeof *queue->deflater, &status);
    }
    while (size > 0 && status == RFA_OK) {
        if (piece->size == RFA_EXTRA_MAX_PIECE || (piece->size > 0 && piece->kind != kind)) {
            status = rfa_queue_flush(queue);
            continue;
        }
        size_t taken = rfa_at_most(size, RFA_EXTRA_MAX_PIECE - piece->size);
        memcpy(queue->deflater->plain + piece->size, data, taken);
        *piece = (rfa_piece){kind, queue->deflater->plain, piece->size + taken};
        data += taken;
        size -= taken;
    }
    return status;
}

rfa_queued *rfa_queue_pop(rfa_queue *queue, rfa_writer *writer)
{
    rfa_queued *queued = queue->first;
    queue->first = queued->next;
    rfa_writer_seal(writer, queued->chunk, 0, queued->bytes);
    return queued;
}

void rfa_queue_release(rfa_queue *queue)
{
    while (queue->first) {
        rfa_queued *next = queue->first->next;
        rfa_memory_release(queue->memory, queue->first);
        queue->first = next;
    }
    rfa_memory_release(queue->memory, queue->deflater);
}
