#include "audiofile/chunks/foreign.h"

#include "audiofile/flac.h"

enum {
    ID_SIZE = 4,
    RIFF_HEADER_SIZE = 12,
    MAX_CHUNK_SIZE = (1 << 24) - 1 - ID_SIZE
};

/* A block with its header, or all that is left where it is broken. */
static view first_block(view rest)
{
    size_t size = FLAC_BLOCK_HEADER_SIZE;
    size += rest.size >= size ? load_be(rest.data + 1, 3) : 0;
    return (view){rest.data, (size_t)smaller(size, rest.size)};
}

static block_group group_of(view block)
{
    unsigned type = block.data[0] & ~(unsigned)FLAC_LAST_BLOCK;
    view body = view_from(block, FLAC_BLOCK_HEADER_SIZE);
    if (type == FLAC_APPLICATION &&
        (starts_with(body.data, body.size, "riff") || starts_with(body.data, body.size, "aiff") ||
         starts_with(body.data, body.size, "w64 "))) {
        return BLOCKS_FOREIGN;
    }
    return type == FLAC_CUE_SHEET ? BLOCKS_CUE_SHEET : BLOCKS_OTHER;
}

unsigned flac_blocks_copy(buffer *out, const buffer *blocks, unsigned wanted)
{
    unsigned found = 0;
    for (view rest = view_of(blocks); rest.size > 0;) {
        view block = first_block(rest);
        found |= group_of(block);
        buffer_append(out, block.data, group_of(block) & wanted ? block.size : 0);
        rest = view_from(rest, block.size);
    }
    return found;
}

view flac_blocks_find(const buffer *blocks, block_group wanted)
{
    view rest = view_of(blocks);
    while (rest.size > 0 && group_of(first_block(rest)) != wanted) {
        rest = view_from(rest, first_block(rest).size);
    }
    return first_block(rest);
}

void foreign_blocks_split(const buffer *blocks, buffer *head, buffer *tail)
{
    buffer *part = head;
    for (view rest = view_of(blocks); rest.size > 0;) {
        view block = first_block(rest);
        view bytes = view_from(block, FLAC_BLOCK_HEADER_SIZE + ID_SIZE);
        if (group_of(block) == BLOCKS_FOREIGN) {
            buffer_append(part, bytes.data, bytes.size);
            if (starts_with(bytes.data, bytes.size, "data") ||
                starts_with(bytes.data, bytes.size, "SSND")) {
                part = tail;
            }
        }
        rest = view_from(rest, block.size);
    }
}

bool foreign_blocks_append(buffer *blocks, view header)
{
    if (header.size > MAX_CHUNK_SIZE) {
        return false;
    }
    for (size_t at = 0, size; at < header.size; at += size) {
        uint64_t body = load_number(header.data + at + 4, 4, false);
        size = at == 0 ? RIFF_HEADER_SIZE : (size_t)smaller(8 + body + body % 2, header.size - at);
        buffer_append_be(blocks, FLAC_APPLICATION, 1);
        buffer_append_be(blocks, ID_SIZE + size, 3);
        buffer_append_text(blocks, "riff");
        buffer_append(blocks, header.data + at, size);
    }
    return true;
}
