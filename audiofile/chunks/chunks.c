#include "audiofile/chunks/chunks.h"

#include "audiofile/tags/id3.h"

#define SEARCH_LENGTH MIB           /* for a chunk that a broken size hides */
#define STRAY_BYTES_LIMIT (8 * MIB) /* after the stated end; more is taken for audio */
#define WRAP ((uint64_t)1 << 32)

static bool is_id(const chunk *c, const char *id)
{
    return memcmp(c->id, id, 4) == 0;
}

static bool is_well_known(const chunk *c)
{
    static const char *const ids[] = {"fmt ", "data", "LIST", "id3 ", "ID3 ", "bext", "iXML",
                                      "axml", "cue ", "smpl", "fact", "JUNK", "RIFF", "COMM",
                                      "SSND", "MARK", "NAME", "ANNO", "APPL", "FORM", "info"};
    for (size_t i = 0; i < LENGTH(ids); i++) {
        if (is_id(c, ids[i])) {
            return true;
        }
    }
    return false;
}

/* False at the end of the file, and where the bytes cannot be a chunk's header. */
static bool read_header(chunked_file *file, uint64_t offset, chunk *c)
{
    const chunk_style *style = &file->style;
    size_t header_size = style->id_size + style->size_size;
    view header = input_view(file->in, offset, header_size);
    if (header.size < header_size) {
        return false;
    }
    *c = (chunk){.start = offset + header_size};
    memcpy(c->id, header.data, 4);
    c->size = load_number(header.data + style->id_size, style->size_size, style->big_endian);
    if (style->size_counts_header) {
        c->size -= smaller(c->size, header_size);
    }
    c->size = smaller(c->size, CHUNKS_TO_THE_END);
    /* Any bytes may start the GUID of a W64 chunk. */
    for (size_t i = 0; i < 4 && style->id_size == 4; i++) {
        if (header.data[i] < ' ' || header.data[i] > '~') {
            return false;
        }
    }
    return true;
}

/* Reads the chunk after a body from start to end, whether or not its writer padded it. */
static bool read_next(chunked_file *file, uint64_t start, uint64_t end, chunk *c)
{
    size_t alignment = file->style.alignment;
    uint64_t padding = (alignment - (end - start) % alignment) % alignment;
    bool found = read_header(file, end + padding, c);
    chunk unpadded;
    if (padding > 0 && !(found && is_well_known(c)) && read_header(file, end, &unpadded) &&
        (!found || is_well_known(&unpadded) || (alignment == 2 && unpadded.size < c->size))) {
        *c = unpadded;
        return true;
    }
    return found;
}

/* Looks byte by byte for a chunk that is still missing. */
static bool search(chunked_file *file, uint64_t from, chunk *c)
{
    const char *id = file->has_format ? file->style.data_id : file->style.format_id;
    view bytes = input_view(file->in, from, SEARCH_LENGTH);
    for (size_t i = 0; i + 4 <= bytes.size; i++) {
        bool ends_a_word = i > 0 && bytes.data[i - 1] >= 'a' && bytes.data[i - 1] <= 'z';
        if (!ends_a_word && memcmp(bytes.data + i, id, 4) == 0) {
            return read_header(file, from + i, c);
        }
    }
    return false;
}

view chunks_view_tags(chunked_file *file, const chunk *tags)
{
    return input_view(file->in, tags->start, (size_t)smaller(tags->size, INPUT_VIEW_LIMIT));
}

size_t read_id3_at(input *in, uint64_t offset, metadata *meta)
{
    view tag = input_view(in, offset, ID3_HEADER_SIZE);
    size_t size = id3_size(tag.data, tag.size);
    if (size > INPUT_VIEW_LIMIT) {
        meta->over_limit = true;
    } else if (size > 0) {
        tag = input_view(in, offset, size);
        id3_read(meta, tag.data, tag.size);
    }
    return size;
}

static void read_optional(chunked_file *file, const chunk *c)
{
    if (is_id(c, "id3 ") || is_id(c, "ID3 ")) {
        view tag = chunks_view_tags(file, c);
        file->id3_tags.over_limit |= c->size > INPUT_VIEW_LIMIT && tag.size > ID3_HEADER_SIZE;
        id3_read(&file->id3_tags, tag.data, tag.size);
    } else {
        file->style.read_other(file, c);
    }
}

void chunks_set_data(chunked_file *file, uint64_t start, uint64_t size)
{
    /* SoX rounds 0x7F000000 and 0x7FFFF000 down to whole frames; arecord uses 2^31. */
    bool near_2_gib =
        (size > 0x7EFF0000 && size <= 0x7F000000) || (size > 0x7FFE0000 && size <= 0x80000000);
    file->is_placeholder |= near_2_gib || size == UINT32_MAX || size >= CHUNKS_TO_THE_END / 2;
    file->has_data = true;
    file->data_start = start;
    file->data_end = start + smaller(size, CHUNKS_TO_THE_END / 2);
    file->stated_end = file->data_end;
}

static bool read_chunk(chunked_file *file, const chunk *c)
{
    if (!file->has_format && is_id(c, file->style.format_id)) {
        file->has_format = true;
        return file->style.read_format(file, input_view(file->in, c->start, smaller(c->size, 64)));
    }
    if (!file->has_data && is_id(c, file->style.data_id)) {
        file->data_chunk_start = c->start;
        /* With the format after the samples, a pipe must be read twice. */
        return file->style.read_data(file, c) &&
               (file->has_format || input_make_seekable(file->in));
    }
    if (!file->has_data) {
        read_optional(file, c);
    }
    return true;
}

static bool refuse_missing_chunk(chunked_file *file)
{
    return REFUSE(file->log, "the header is damaged or cut short: it has no '%s' chunk",
                  file->has_format ? file->style.data_id : file->style.format_id);
}

static bool find_format_and_data(chunked_file *file)
{
    chunk c = {.start = file->first_chunk};
    uint64_t trusted = c.start; /* a false size can lead into samples that pass for a chunk */
    for (int count = 0; !file->has_format || !file->has_data; count++) {
        uint64_t body = c.start;
        uint64_t end = c.start + c.size;
        trusted = is_id(&c, file->style.format_id) ? body : trusted;
        if (count == CHUNKS_MAX) {
            return REFUSE(file->log, "more than %d chunks before the samples", CHUNKS_MAX);
        }
        if (!read_next(file, body, end, &c) && !search(file, body, &c) &&
            !search(file, trusted, &c)) {
            if (!file->in->seekable && end >= INPUT_VIEW_LIMIT - 32) {
                return REFUSE(file->log, "more than 64 MiB before the samples; a pipe allows no "
                                         "more, so give it as a file");
            }
            if (!file->data_optional || input_view(file->in, end - 1, 1).size == 0) {
                return refuse_missing_chunk(file);
            }
            chunks_set_data(file, end, 0);
            file->data_chunk_start = body;
            file->end_is_settled = true;
        } else if (!read_chunk(file, &c)) {
            return false;
        }
    }
    return true;
}

bool chunks_read_head(chunked_file *file, input *in, identity id)
{
    *file = (chunked_file){.in = in,
                           .log = in->log,
                           .kind = id.kind,
                           .first_chunk = id.start,
                           .info = RFA_INIT(rfa_info)};
    read_id3_at(in, 0, &file->id3_tags);
    view header = input_view(in, id.start, 40);
    if (header.size < 12) {
        return REFUSE(file->log, "the header is cut short");
    }
    container_format(id.kind)->begin_chunks(file, header);
    return find_format_and_data(file) && report_clean(file->log);
}

static bool id3_starts_at(chunked_file *file, uint64_t offset)
{
    view header = input_view(file->in, offset, ID3_HEADER_SIZE);
    return id3_size(header.data, header.size) > 0;
}

/* Samples can spell any four letters, so an unknown chunk must also fit the outer size. */
static bool chunk_follows_data(chunked_file *file)
{
    uint64_t end = file->data_end;
    chunk c;
    if (id3_starts_at(file, end) || id3_starts_at(file, end + 1)) {
        return true;
    }
    if (!read_next(file, file->data_chunk_start, end, &c)) {
        return false;
    }
    uint64_t announced = file->outer_end - end;
    if (file->style.size_size == 4 && file->kind != CONTAINER_RF64) {
        announced %= WRAP;
    }
    return is_well_known(&c) ||
           (file->outer_end > 0 && announced < WRAP / 4 && c.start - end + c.size <= announced);
}

void chunks_check_end(chunked_file *file)
{
    bool unknown = file->is_placeholder || file->data_end == file->data_start;
    if (input_view(file->in, file->data_end + (unknown ? 0 : STRAY_BYTES_LIMIT), 1).size == 0 ||
        chunk_follows_data(file)) {
        file->end_is_settled = true;
    } else if (!unknown && file->style.size_size == 4) {
        file->data_end += WRAP;
    } else {
        file->data_end = CHUNKS_TO_THE_END;
        file->end_is_settled = true;
    }
}

void chunks_read_tail(chunked_file *file)
{
    chunk c = {.start = file->data_chunk_start, .size = file->data_end - file->data_chunk_start};
    for (int count = 0; count < CHUNKS_MAX; count++) {
        uint64_t end = c.start + c.size;
        if (read_id3_at(file->in, end, &file->id3_tags) > 0 ||
            read_id3_at(file->in, end + 1, &file->id3_tags) > 0 ||
            !read_next(file, c.start, end, &c)) {
            return;
        }
        read_optional(file, &c);
    }
}

void chunks_take_tags(chunked_file *file, metadata *meta)
{
    metadata_subtract(&file->own_tags, &file->id3_tags);
    metadata_take(meta, &file->own_tags);
    metadata_take(meta, &file->id3_tags);
}

speaker_layout chunks_layout(const chunked_file *file)
{
    return layout_from_mask(file->info.channel_mask,
                            file->info.channel_mask ? file->info.channels : 0);
}

void chunks_free(chunked_file *file)
{
    metadata_free(&file->own_tags);
    metadata_free(&file->id3_tags);
}
