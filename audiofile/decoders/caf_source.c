/* ALAC in CAF. Our own reader of chunks gives the tags and the speakers. */
#include "audiofile/decoders/alac.h"

enum {
    FILE_HEADER_SIZE = 8,
    CHUNK_HEADER_SIZE = 12,
    EDIT_COUNT_SIZE = 4,
    TABLE_HEADER_SIZE = 24
};

/* The start of the 'pakt' chunk, and the size of the packets that it lists. */
typedef struct packet_table {
    uint64_t packets, valid, priming, remainder;
    uint64_t data_size;
    uint64_t end; /* of the last chunk */
} packet_table;

static bool is_read(const uint8_t *id)
{
    static const char ids[][5] = {"desc", "kuki", "pakt", "data", "chan", "info", "free"};
    for (size_t i = 0; i < LENGTH(ids); i++) {
        if (memcmp(id, ids[i], 4) == 0) {
            return true;
        }
    }
    return false;
}

static bool is_chunk(view header)
{
    return header.size >= CHUNK_HEADER_SIZE && is_chunk_id(header.data) &&
           memcmp(header.data, "caff", 4) != 0;
}

static packet_table walk_chunks(ffmpeg_source *av)
{
    packet_table table = {.end = av->start + FILE_HEADER_SIZE};
    for (int count = 0; count < CHUNKS_MAX && table.end + CHUNK_HEADER_SIZE <= av->end; count++) {
        view bytes =
            input_view(av->base.from->in, table.end, CHUNK_HEADER_SIZE + TABLE_HEADER_SIZE);
        if (!is_chunk(bytes)) {
            break;
        }
        const uint8_t *body = bytes.data + CHUNK_HEADER_SIZE;
        uint64_t size =
            smaller(load_number(bytes.data + 4, 8, true), av->end - table.end - CHUNK_HEADER_SIZE);
        if (memcmp(bytes.data, "pakt", 4) == 0 &&
            bytes.size == CHUNK_HEADER_SIZE + TABLE_HEADER_SIZE) {
            table.packets = load_number(body, 8, true);
            table.valid = smaller(load_number(body + 8, 8, true), CHUNKS_TO_THE_END);
            table.priming = load_be(body + 16, 4);
            table.remainder = load_be(body + 20, 4);
        } else if (memcmp(bytes.data, "data", 4) == 0) {
            table.data_size += size - smaller(size, EDIT_COUNT_SIZE);
        } else if (!is_read(bytes.data) && memcmp(bytes.data, "peak", 4) != 0) {
            report_loss(av->base.log, "the '%.4s' chunk is not kept", (const char *)bytes.data);
        }
        table.end += CHUNK_HEADER_SIZE + size;
    }
    return table;
}

/* The table may set frames at both ends aside. FFmpeg's counts the last packet as whole. */
static bool read_length(ffmpeg_source *av, const alac_count *count, const packet_table *table)
{
    if (count->packets < table->packets) {
        return refuse_damage(&av->base, "it is cut short");
    }
    if (table->data_size > count->bytes) {
        return refuse_leftover(&av->base);
    }
    uint64_t end = table->priming + table->valid;
    if (end < count->frames && count->frames - end <= table->remainder) {
        av->trailing = count->frames - end;
    } else if (end < count->frames) {
        return import_check_count(&av->base, end);
    } else if (!alac_check_length(av, count, end)) {
        return false;
    }
    av->leading = smaller(table->priming, count->frames - av->trailing);
    av->base.from->info.frames = count->frames - av->trailing - av->leading;
    return import_check_range(&av->base, table->end, av->end);
}

bool caf_alac_open(source *from, identity id)
{
    static const ffmpeg_format format = {"ALAC", "caf", AV_CODEC_ID_ALAC, NULL};
    ffmpeg_library lib;
    if (!ffmpeg_load(&lib)) {
        return sndfile_source_open(from);
    }
    ffmpeg_source *av = ffmpeg_start(from, id, &format);
    if (!av) {
        return false;
    }
    import_chunk_tags(from);
    packet_table table = walk_chunks(av);
    alac_count count;
    if (!alac_open(av, &count) || !read_length(av, &count, &table)) {
        return false;
    }
    const buffer *layout = &from->chunks.apple_layout;
    alac_set_layout(av, (view){layout->data, layout->size});
    return alac_rewind(av);
}
