#include "container/queue.h"

#include "base/bytes.h"
#include "bitstream/crc.h"

#include <string.h>

struct rfa_deflater {
    uint8_t plain[RFA_EXTRA_MAX_PIECE];
    uint8_t scratch[RFA_DEFLATE_SCRATCH];
};

/* Each call takes all the chunks that it needs before it changes anything. They wait in a list. */
static void take_chunk(rfa_queue *queue, size_t room, rfa_queued **spare, rfa_status *status)
{
    rfa_queued *queued =
        rfa_memory_take(queue->memory, sizeof *queued + RFA_CHUNK_HEADER_SIZE + room, status);
    if (queued) {
        queued->next = *spare;
        *spare = queued;
    }
}

static void release_chunks(rfa_queue *queue, rfa_queued *list)
{
    while (list) {
        rfa_queued *next = list->next;
        rfa_memory_release(queue->memory, list);
        list = next;
    }
}

/* Appends the chunk that was taken last, and returns the room for its body. */
static uint8_t *append(rfa_queue *queue, rfa_queued **spare)
{
    rfa_queued *queued = *spare;
    *spare = queued->next;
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

/* Appends a chunk of tags or a picture, after any gathered extra and within the limits. Returns the
 * room for its body, or NULL. */
static uint8_t *append_counted(rfa_queue *queue, size_t size, rfa_tally more, rfa_status *status)
{
    rfa_tally tally = queue->tally;
    rfa_queued *spare = NULL;
    *status = rfa_tally_add(&tally, more);
    take_chunk(queue, size, &spare, status);
    if (!spare || (*status = rfa_queue_flush(queue)) != RFA_OK) {
        release_chunks(queue, spare);
        return NULL;
    }
    queue->tally = tally;
    return append(queue, &spare);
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
    rfa_status status = rfa_picture_import(&ours, picture, &size);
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

static void append_piece(rfa_queue *queue, rfa_queued **spare)
{
    size_t size = rfa_piece_write(append(queue, spare), &queue->piece, queue->deflater->scratch);
    describe_last(queue, RFA_CHUNK_EXTRA, size);
    queue->piece.size = 0;
}

rfa_status rfa_queue_flush(rfa_queue *queue)
{
    rfa_status status = RFA_OK;
    rfa_queued *spare = NULL;
    if (queue->piece.size > 0) {
        take_chunk(queue, RFA_EXTRA_PREFIX + queue->piece.size, &spare, &status);
    }
    if (spare) {
        append_piece(queue, &spare);
    }
    return status;
}

/* A chunk for each piece that this many more bytes complete. The last stays open, even if full. */
static rfa_status take_piece_chunks(rfa_queue *queue, rfa_extra_kind kind, size_t size,
                                    rfa_queued **spare)
{
    const rfa_piece *piece = &queue->piece;
    rfa_status status = RFA_OK;
    uint64_t total = (uint64_t)size + (piece->kind == kind ? piece->size : 0);
    for (uint64_t i = 0; i < (total - 1) / RFA_EXTRA_MAX_PIECE && status == RFA_OK; i++) {
        take_chunk(queue, RFA_EXTRA_MAX_BODY, spare, &status);
    }
    if (piece->kind != kind && piece->size > 0) {
        take_chunk(queue, RFA_EXTRA_PREFIX + piece->size, spare, &status);
    }
    if (!queue->deflater) {
        queue->deflater = rfa_memory_take(queue->memory, sizeof *queue->deflater, &status);
    }
    return status;
}

rfa_status rfa_queue_extra(rfa_queue *queue, rfa_extra_kind kind, const uint8_t *data, size_t size)
{
    rfa_piece *piece = &queue->piece;
    rfa_queued *spare = NULL;
    rfa_status status = size > 0 ? take_piece_chunks(queue, kind, size, &spare) : RFA_OK;
    while (size > 0 && status == RFA_OK) {
        if (spare &&
            (piece->size == RFA_EXTRA_MAX_PIECE || (piece->size > 0 && piece->kind != kind))) {
            append_piece(queue, &spare);
        }
        size_t taken = rfa_at_most(size, RFA_EXTRA_MAX_PIECE - piece->size);
        memcpy(queue->deflater->plain + piece->size, data, taken);
        *piece = (rfa_piece){kind, queue->deflater->plain, piece->size + taken};
        data += taken;
        size -= taken;
    }
    release_chunks(queue, spare);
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
    release_chunks(queue, queue->first);
    rfa_memory_release(queue->memory, queue->deflater);
}
