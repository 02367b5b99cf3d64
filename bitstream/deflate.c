#include "bitstream/deflate.h"

#define ZLIB_CONST
#include <zlib.h>

enum {
    RAW_WINDOW_BITS = -15,
    MEMORY_LEVEL = 8,
    ALIGNMENT = 16
};

typedef struct arena {
    uint8_t *next;
    size_t left;
} arena;

static void *arena_take(void *opaque, uInt items, uInt item_size)
{
    arena *from = opaque;
    size_t padding = -(uintptr_t)from->next & (ALIGNMENT - 1);
    uint64_t size = (uint64_t)items * item_size + padding;
    if (size > from->left) {
        return NULL;
    }
    uint8_t *memory = from->next + padding;
    from->next += size;
    from->left -= (size_t)size;
    return memory;
}

static void arena_keep(void *opaque, void *memory)
{
    (void)opaque;
    (void)memory;
}

static z_stream stream_over(arena *memory, const uint8_t *in, size_t in_size, uint8_t *out,
                            size_t out_size)
{
    return (z_stream){.next_in = in,
                      .avail_in = (uInt)in_size,
                      .next_out = out,
                      .avail_out = (uInt)out_size,
                      .zalloc = arena_take,
                      .zfree = arena_keep,
                      .opaque = memory};
}

size_t rfa_deflate(void *scratch, int level, const uint8_t *plain, size_t plain_size,
                   uint8_t *packed, size_t capacity)
{
    arena memory = {scratch, RFA_DEFLATE_SCRATCH};
    z_stream stream = stream_over(&memory, plain, plain_size, packed, capacity);
    if (deflateInit2(&stream, level, Z_DEFLATED, RAW_WINDOW_BITS, MEMORY_LEVEL,
                     Z_DEFAULT_STRATEGY) != Z_OK) {
        return 0;
    }
    size_t size = deflate(&stream, Z_FINISH) == Z_STREAM_END ? stream.total_out : 0;
    deflateEnd(&stream);
    return size;
}

int rfa_inflate(void *scratch, const uint8_t *packed, size_t packed_size, uint8_t *plain,
                size_t plain_size)
{
    arena memory = {scratch, RFA_INFLATE_SCRATCH};
    z_stream stream = stream_over(&memory, packed, packed_size, plain, plain_size);
    if (inflateInit2(&stream, RAW_WINDOW_BITS) != Z_OK) {
        return 0;
    }
    int exact =
        inflate(&stream, Z_FINISH) == Z_STREAM_END && stream.avail_in == 0 && stream.avail_out == 0;
    inflateEnd(&stream);
    return exact;
}
