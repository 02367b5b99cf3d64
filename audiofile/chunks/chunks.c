#include "audiofile/chunks/chunks.h"

#include "audiofile/chunks/apple.h"
#include "audiofile/tags/id3.h"

#define SEARCH_LENGTH MIB /* for a chunk that a broken size hides */

bool chunk_is_well_known(const chunk *c)
{
    return id_is_one_of(c->id,
                        "fmt |data|LIST|id3 |ID3 |bext|iXML|axml|cue |smpl|fact|JUNK|RIFF|COMM|"
                        "SSND|MARK|NAME|ANNO|APPL|FORM|info|");
}

bool chunks_file_starts_at(chunked_file *file, uint64_t offset)
{
    view magic = input_view(file->in, offset, 4);
    char id[5] = {0};
    if (magic.size == 4) {
        memcpy(id, magic.data, 4);
    }
    return magic.size == 4 &&
           id_is_one_of(id, "RIFF|RIFX|RF64|BW64|riff|FORM|caff|.snd|fLaC|OggS|wvpk|TTA1|MAC |");
}

bool chunks_file_follows(chunked_file *file, uint64_t start, uint64_t end)
{
    const chunk_form *form = file->style.form;
    return form && (chunks_file_starts_at(file, end) ||
                    chunks_file_starts_at(file, end + chunk_padding(form, end - start)));
}

bool chunks_read_header(chunked_file *file, uint64_t offset, chunk *c)
{
    const chunk_form *form = file->style.form;
    size_t header_size = form ? form->id_size + form->size_size : 0;
    view header = input_view(file->in, offset, header_size);
    if (!form || header.size < header_size) {
        return false;
    }
    *c = (chunk){.start = offset + header_size};
    memcpy(c->id, header.data, 4);
    c->size = load_number(header.data + form->id_size, form->size_size, form->big_endian);
    if (form->size_counts_header) {
        c->size -= smaller(c->size, header_size);
    }
    c->size = smaller(c->size, CHUNKS_TO_THE_END);
    /* Any bytes may start the GUID of a W64 chunk. */
    return form->id_size > 4 || is_chunk_id(header.data);
}

bool chunks_read_next(chunked_file *file, uint64_t start, uint64_t end, chunk *c)
{
    const chunk_form *form = file->style.form;
    size_t padding = form ? chunk_padding(form, end - start) : 0;
    bool found = chunks_read_header(file, end + padding, c);
    chunk unpadded;
    if (padding > 0 && !(found && chunk_is_well_known(c)) &&
        chunks_read_header(file, end, &unpadded) &&
        (!found || chunk_is_well_known(&unpadded) ||
         (form->alignment == 2 && unpadded.size < c->size))) {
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
            return chunks_read_header(file, from + i, c);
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

/* Padding, and what any header that we write has anew. */
static bool means_nothing(const chunked_file *file, const chunk *c)
{
    return c->size == 0 || chunk_is(c, file->style.format_id) ||
           id_is_one_of(c->id, "JUNK|junk|PAD |FLLR|free|fact|ds64|FVER|");
}

static void hold_chunk(chunked_file *file, const chunk *c)
{
    held_chunk held = {
        .body = input_view(file->in, c->start, (size_t)smaller(c->size, INPUT_VIEW_LIMIT))};
    memcpy(held.id, c->id, sizeof held.id);
    buffer_append(&file->notes->others, &held, sizeof held);
    /* A chunk that is cut short may not stand in another file as it is. */
    file->has_loose_chunks |= held.body.size < c->size;
}

static void read_optional(chunked_file *file, const chunk *c)
{
    if (chunk_is(c, "id3 ") || chunk_is(c, "ID3 ")) {
        view tag = chunks_view_tags(file, c);
        file->id3_tags.over_limit |= c->size > INPUT_VIEW_LIMIT && tag.size > ID3_HEADER_SIZE;
        id3_read(&file->id3_tags, tag.data, tag.size);
    } else if (!file->style.read_other(file, c) && file->notes && !means_nothing(file, c)) {
        hold_chunk(file, c);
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

/* Where libsndfile cannot seek back to update a header, as under SoX on a pipe, it writes all of
 * it again before the samples and once more after them. Moves c to the second one's data chunk. */
static bool find_repeated_header(chunked_file *file, chunk *c)
{
    const chunk_form *form = file->style.form;
    uint64_t length = file->data_start;
    chunk again;
    if ((file->data_end > length && !file->is_placeholder) || length > MIB ||
        (file->notes && file->head_size < 2 * length) || !chunks_file_starts_at(file, length) ||
        !chunks_read_header(file, length + c->start - form->id_size - form->size_size, &again) ||
        !chunk_is(&again, file->style.data_id)) {
        return false;
    }
    file->repeated_header = length;
    *c = again;
    return true;
}

static bool read_data_chunk(chunked_file *file, chunk *c)
{
    if (!file->style.read_data(file, c) ||
        (find_repeated_header(file, c) && !file->style.read_data(file, c))) {
        return false;
    }
    file->data_chunk_start = c->start;
    if (file->notes) {
        file->data_end = chunks_find_stored_tail(file);
        *c = (chunk){.start = file->data_end};
    }
    /* With the format after the samples, a pipe must be read twice. */
    return file->has_format || input_make_seekable(file->in);
}

static bool read_chunk(chunked_file *file, chunk *c)
{
    if (!file->has_format && chunk_is(c, file->style.format_id)) {
        file->has_format = true;
        return file->style.read_format(
            file, input_view(file->in, c->start, (size_t)smaller(c->size, 64)));
    }
    if (!file->has_data && chunk_is(c, file->style.data_id)) {
        return read_data_chunk(file, c);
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
        trusted = chunk_is(&c, file->style.format_id) ? body : trusted;
        if (count == CHUNKS_MAX) {
            return REFUSE(file->log, "more than %d chunks before the samples", CHUNKS_MAX);
        }
        if (!chunks_read_next(file, body, end, &c) && !search(file, body, &c) &&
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

static bool read_head(chunked_file *file, identity id)
{
    file->log = file->in->log;
    file->first_chunk = id.start;
    file->info = (rfa_info)RFA_INIT(rfa_info);
    read_id3_at(file->in, 0, &file->id3_tags);
    view header = input_view(file->in, id.start, 40);
    if (header.size < 12) {
        return REFUSE(file->log, "the header is cut short");
    }
    container_format(id.kind)->begin_chunks(file, header);
    return find_format_and_data(file) && report_clean(file->log);
}

bool chunks_read_head(chunked_file *file, input *in, identity id)
{
    *file = (chunked_file){.in = in};
    return read_head(file, id);
}

bool chunks_read_stored(chunked_file *file, input *in, identity id, size_t head_size,
                        annotations *notes)
{
    *file = (chunked_file){.in = in, .head_size = head_size, .notes = notes};
    if (!read_head(file, id)) {
        buffer_free(&notes->others);
        return false;
    }
    notes->form = file->style.form;
    chunks_read_tail(file);
    return true;
}

static void count_stray_bytes(chunked_file *file, uint64_t start, uint64_t end)
{
    view bytes = input_view(file->in, start, (size_t)smaller(end - smaller(start, end), MIB));
    for (size_t i = 0; i < bytes.size && file->stray_bytes == 0; i++) {
        file->stray_bytes = bytes.data[i] ? end - start : 0;
    }
}

static void remark_on_tail_chunk(chunked_file *file, const chunk *c, uint64_t file_end)
{
    if (chunk_is(c, file->style.data_id)) {
        report_warning(file->log,
                       "a second '%s' chunk follows the audio; any audio in it is kept "
                       "only as bytes",
                       c->id);
    } else if (chunk_is_well_known(c) && c->start + c->size > file_end + 1 &&
               input_view(file->in, c->start + c->size - 2, 1).size == 0) {
        report_warning(file->log, "the file is cut short inside its '%s' chunk", c->id);
    }
}

void chunks_read_tail(chunked_file *file)
{
    uint64_t tags_start = chunks_find_trailing_tags(file, &file->trailing_tags);
    uint64_t body = file->notes ? file->data_end : file->data_chunk_start;
    uint64_t end = file->data_end;
    for (int count = 0; count < CHUNKS_MAX && end != tags_start && end + 1 != tags_start; count++) {
        size_t tag_size = read_id3_at(file->in, end, &file->id3_tags);
        if (tag_size == 0 && (tag_size = read_id3_at(file->in, end + 1, &file->id3_tags)) > 0) {
            end++;
        }
        chunk c;
        if (tag_size > 0) {
            body = end += tag_size;
        } else if (end + file->repeated_header == tags_start && chunks_file_starts_at(file, end)) {
            end = tags_start;
        } else if (chunks_file_follows(file, body, end)) {
            report_warning(file->log, "a second audio file is joined on; it is kept as bytes, "
                                      "and does not play or convert");
            file->has_second_file = true;
            break;
        } else if (chunks_read_next(file, body, end, &c) &&
                   (chunk_is_well_known(&c) || c.start + c.size <= tags_start + KIB)) {
            remark_on_tail_chunk(file, &c, tags_start);
            read_optional(file, &c);
            body = c.start;
            end = c.start + c.size;
        } else {
            break;
        }
    }
    count_stray_bytes(file, end, tags_start);
}

void chunks_take_tags(chunked_file *file, metadata *meta)
{
    wave_convert_info(file);
    metadata_fill(&file->id3_tags, &file->own_tags, "container's own");
    metadata_take(meta, &file->id3_tags);
    metadata_fill(meta, &file->trailing_tags, "appended");
    meta->out_of_memory |= file->apple_layout.failed;
}

speaker_layout chunks_layout(const chunked_file *file)
{
    return file->apple_layout.size > 0 ? apple_file_layout(file) : file->format_layout;
}

void chunks_free(chunked_file *file)
{
    metadata_free(&file->own_tags);
    metadata_free(&file->id3_tags);
    metadata_free(&file->trailing_tags);
    buffer_free(&file->apple_layout);
    buffer_free(&file->info_entries);
}
