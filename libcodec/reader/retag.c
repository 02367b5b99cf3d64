/* rfa_retag: new tags and pictures, then every other chunk with a new header. What
 * surrounds the stream is copied as it is. */
#include "reader/reader.h"

#include "base/bytes.h"
#include "container/queue.h"

typedef struct stream_copy {
    const rfa_sink *sink;
    rfa_queue queue;
    rfa_writer writer;
    uint8_t foreign[1 << 16];
} stream_copy;

static rfa_status put(const stream_copy *copy, const uint8_t *bytes, size_t size)
{
    return size == 0 || copy->sink->write(copy->sink->user, bytes, size) == 0 ? RFA_OK
                                                                              : RFA_ERROR_IO;
}

static rfa_status put_queued(stream_copy *copy)
{
    if (!copy->queue.first) {
        return RFA_OK;
    }
    rfa_queued *queued = rfa_queue_pop(&copy->queue, &copy->writer);
    rfa_status status = put(copy, queued->bytes, rfa_chunk_span(&queued->chunk));
    rfa_memory_release(copy->queue.memory, queued);
    return status;
}

/* Copies bytes [from, to) of the source. */
static rfa_status put_foreign(stream_copy *copy, const rfa_feed *feed, uint64_t from, uint64_t to)
{
    rfa_status status = RFA_OK;
    for (size_t got; from < to && status == RFA_OK; from += got) {
        size_t size = rfa_at_most(sizeof copy->foreign, to - from);
        status = feed->read(feed->user, from, copy->foreign, size, &got);
        if (status == RFA_OK) {
            status = got == size ? put(copy, copy->foreign, size) : RFA_ERROR_TRUNCATED;
        }
    }
    return status;
}

static rfa_status put_header(stream_copy *copy, const rfa_reader *reader)
{
    uint8_t header[RFA_HEADER_SIZE];
    rfa_info info = reader->scanner.info;
    info.frames = reader->frames;
    rfa_writer_start(&copy->writer, &info, header);
    return put(copy, header, sizeof header);
}

static rfa_status put_kept_chunks(stream_copy *copy, rfa_scanner *scanner, const rfa_feed *feed)
{
    rfa_status status = rfa_scanner_start(scanner, feed);
    rfa_scanned scanned;
    while (status == RFA_OK && (status = rfa_scanner_next(scanner, feed, &scanned)) == RFA_OK) {
        uint8_t type = scanned.chunk.type;
        if (type == RFA_CHUNK_END) {
            uint64_t end = scanner->window.origin + scanner->window.offset;
            status = put(copy, copy->writer.end, rfa_writer_finish(&copy->writer));
            return status == RFA_OK ? put_foreign(copy, feed, end, feed->size) : status;
        }
        if (type != RFA_CHUNK_TAGS && type != RFA_CHUNK_PICTURE) {
            uint8_t header[RFA_CHUNK_HEADER_SIZE];
            rfa_writer_seal(&copy->writer, scanned.chunk, scanned.frames, header);
            status = put(copy, header, sizeof header);
            if (status == RFA_OK) {
                status = put(copy, scanned.body, scanned.chunk.size);
            }
        }
    }
    return status;
}

/* Pictures are queued one at a time, so that memory does not grow with their number. */
static rfa_status put_new_metadata(stream_copy *copy, const rfa_picture *const *pictures,
                                   size_t count)
{
    rfa_status status = put_queued(copy);
    for (size_t i = 0; i < count && status == RFA_OK; i++) {
        status = rfa_queue_picture(&copy->queue, pictures[i]);
        if (status == RFA_OK) {
            status = put_queued(copy);
        }
    }
    return status;
}

/* So that a call which is refused has written nothing. */
static rfa_status check_pictures(const rfa_picture *const *pictures, size_t count)
{
    rfa_status status = count > RFA_MAX_PICTURES ? RFA_ERROR_LIMIT : RFA_OK;
    for (size_t i = 0; i < count && status == RFA_OK; i++) {
        rfa_picture ours;
        size_t size;
        status = rfa_picture_import(&ours, pictures[i], &size);
    }
    return status;
}

rfa_status rfa_retag(rfa_reader *reader, const rfa_tag *tags, size_t tag_count,
                     const rfa_picture *const *pictures, size_t picture_count, const rfa_sink *sink)
{
    if (!reader || (!pictures && picture_count > 0) || !sink || !sink->write) {
        return RFA_ERROR_ARGUMENT;
    }
    rfa_status status =
        reader->ending != RFA_OK ? reader->ending : check_pictures(pictures, picture_count);
    stream_copy *copy = rfa_memory_take(&reader->memory, sizeof *copy, &status);
    if (!copy) {
        return status;
    }
    copy->sink = sink;
    copy->queue = (rfa_queue){.memory = &reader->memory};
    /* Its own scanner is strict, so that new checksums never cover up old damage. */
    rfa_scanner scanner = rfa_scanner_for(&reader->memory, &reader->options);
    scanner.salvage = 0;
    status = rfa_queue_tags(&copy->queue, tags, tag_count);
    if (status == RFA_OK) {
        status = put_foreign(copy, &reader->feed, 0, reader->file.origin);
    }
    if (status == RFA_OK) {
        status = put_header(copy, reader);
    }
    if (status == RFA_OK) {
        status = put_new_metadata(copy, pictures, picture_count);
    }
    if (status == RFA_OK) {
        status = rfa_reader_note(reader, put_kept_chunks(copy, &scanner, &reader->feed));
    }
    rfa_queue_release(&copy->queue);
    rfa_memory_release(&reader->memory, scanner.window.buffer);
    rfa_memory_release(&reader->memory, copy);
    return status;
}
