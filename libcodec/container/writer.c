#include "container/writer.h"

#include "base/bytes.h"
#include "bitstream/crc.h"

#include <string.h>

/* Reading eight chunk headers costs a seek next to nothing. */
enum {
    FIRST_STRIDE = 8
};

void rfa_writer_start(rfa_writer *writer, const rfa_info *info, uint8_t *header)
{
    rfa_header_write(header, info);
    writer->place = (rfa_place){.offset = RFA_HEADER_SIZE, .link = rfa_header_link(header)};
    writer->offset = RFA_HEADER_SIZE;
    writer->packets = 0;
    writer->stride = FIRST_STRIDE;
    writer->index_size = 0;
}

/* Entry i is packet (i + 1) * stride, so the odd entries stay when the stride doubles. */
static void thin_index(rfa_writer *writer)
{
    uint8_t *index = writer->end + RFA_CHUNK_HEADER_SIZE;
    writer->stride *= 2;
    writer->index_size /= 2;
    for (size_t at = 0; at < writer->index_size; at += RFA_INDEX_ENTRY_SIZE) {
        memcpy(index + at, index + 2 * at + RFA_INDEX_ENTRY_SIZE, RFA_INDEX_ENTRY_SIZE);
    }
}

static void index_packet(rfa_writer *writer)
{
    if (writer->index_size == RFA_INDEX_MAX_SIZE) {
        thin_index(writer);
    }
    if (writer->packets > 0 && writer->packets % writer->stride == 0) {
        uint8_t *entry = writer->end + RFA_CHUNK_HEADER_SIZE + writer->index_size;
        rfa_put_field(entry, 8, writer->place.frame);
        rfa_put_field(entry + 8, 8, writer->offset);
        writer->index_size += RFA_INDEX_ENTRY_SIZE;
    }
    writer->packets++;
}

void rfa_writer_seal(rfa_writer *writer, rfa_chunk chunk, uint32_t frames, uint8_t *header)
{
    if (chunk.type == RFA_CHUNK_PACKET) {
        index_packet(writer);
    }
    chunk.place = writer->place;
    rfa_chunk_write(header, &chunk);
    writer->place = rfa_place_after(&chunk, frames);
    writer->offset += rfa_chunk_span(&chunk);
}

size_t rfa_writer_finish(rfa_writer *writer)
{
    rfa_chunk end = {.type = RFA_CHUNK_END, .size = (uint32_t)writer->index_size};
    end.body_crc = rfa_crc32(writer->end + RFA_CHUNK_HEADER_SIZE, end.size, 0);
    rfa_writer_seal(writer, end, 0, writer->end);
    return rfa_chunk_span(&end);
}
