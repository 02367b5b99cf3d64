/* Where the samples really end, which is not always where a header says. */
#include "audiofile/chunks/chunks.h"
#include "audiofile/samples.h"
#include "audiofile/tags/id3.h"
#include "audiofile/tags/trailer.h"

#define WRAP ((uint64_t)1 << 32)
#define LOOKAHEAD (8 * MIB) /* the last bytes of a file, in which chunks are looked for */
#define STEP (LOOKAHEAD / 2)
#define MOST_HEADER_CHUNKS 32
#define LONGEST_TEXT (4 * KIB) /* of stray bytes that are not taken for samples */

static bool has_byte(chunked_file *file, uint64_t offset)
{
    return input_view(file->in, offset, 1).size > 0;
}

static bool id3_starts_at(chunked_file *file, uint64_t offset)
{
    view header = input_view(file->in, offset, ID3_HEADER_SIZE);
    return id3_size(header.data, header.size) > 0;
}

uint64_t chunks_find_trailing_tags(chunked_file *file, metadata *meta)
{
    input *in = file->in;
    if (in->seekable) {
        return trailer_read_input(meta, in, smaller(file->data_end, in->size));
    }
    view rest = input_view(in, file->data_end, INPUT_VIEW_LIMIT);
    return in->ended ? file->data_end + rest.size - trailer_read(meta, rest.data, rest.size)
                     : CHUNKS_TO_THE_END;
}

/* Whether a chunk lies within the file, and the file's end or something known follows it. */
static bool chunk_fits(chunked_file *file, const chunk *c)
{
    uint64_t end = c->start + c->size;
    chunk next;
    return c->size < LOOKAHEAD && has_byte(file, end - 1) &&
           (!has_byte(file, end + file->style.form->alignment - 1) || id3_starts_at(file, end) ||
            (chunks_read_next(file, c->start, end, &next) && chunk_is_well_known(&next)));
}

/* Samples can spell any four letters, so an unknown chunk must also fit a size. */
static bool chunk_follows_data(chunked_file *file)
{
    uint64_t end = file->data_end;
    chunk c;
    if (id3_starts_at(file, end) || id3_starts_at(file, end + 1) ||
        (end > file->data_start && chunks_file_follows(file, file->data_chunk_start, end))) {
        return true;
    }
    if (!chunks_read_next(file, file->data_chunk_start, end, &c)) {
        return false;
    }
    bool has_short_sizes = file->style.form->size_size == 4;
    bool has_letters = is_chunk_id((const uint8_t *)c.id);
    if (chunk_is_well_known(&c) || !(has_letters || c.size > 0)) {
        return has_letters;
    }
    uint64_t announced = file->outer_end - end;
    if (has_short_sizes && !file->has_long_sizes) {
        announced %= WRAP;
    }
    return (file->outer_end > 0 && announced < WRAP / 4 && c.start - end + c.size <= announced) ||
           (has_letters && !has_short_sizes && c.size > 0 && c.size < WRAP / 4) ||
           chunk_fits(file, &c);
}

/* The first offset before end at which a known chunk or an ID3v2 tag starts, or else end. */
static uint64_t find_first_chunk(chunked_file *file, uint64_t end)
{
    for (uint64_t at = file->data_end; at < end; at++) {
        /* With all of the rest in view, no check below has to read the file again. */
        view rest = input_view(file->in, at, LOOKAHEAD);
        if (rest.size == 0) {
            break; /* after an error */
        }
        rest.size = (size_t)smaller(rest.size, end - at);
        size_t skipped = 0;
        while (skipped + 4 <= rest.size && !is_chunk_id(rest.data + skipped) &&
               rest.data[skipped] != 'I') {
            skipped++;
        }
        at += skipped;
        size_t tag_size = id3_size(rest.data + skipped, rest.size - skipped);
        chunk c;
        if ((tag_size > 0 && tag_size == end - at) ||
            (chunks_read_header(file, at, &c) && chunk_is_well_known(&c) &&
             (c.start + c.size == end || chunk_fits(file, &c)))) {
            return at;
        }
    }
    return end;
}

/* Zeros that fill a block, or a little text. */
static bool is_filler(view bytes)
{
    for (size_t i = 0; i < bytes.size; i++) {
        uint8_t c = bytes.data[i];
        bool is_text = (c >= ' ' && c <= '~') || c == '\n' || c == '\r';
        if (c != 0 && !(is_text && bytes.size <= LONGEST_TEXT)) {
            return false;
        }
    }
    return true;
}

bool chunks_end_is_as_stated(const chunked_file *file)
{
    return file->data_end >= file->stated_end && (file->data_end - file->stated_end) % WRAP == 0;
}

/* The file ends within sight, and all before its last chunks and tags is audio. */
static void settle_near_the_end(chunked_file *file)
{
    uint64_t end = find_first_chunk(file, chunks_find_trailing_tags(file, NULL));
    view extra = input_view(file->in, file->data_end, (size_t)(end - file->data_end));
    size_t padding = file->style.form ? file->style.form->alignment - 1 : 0;
    bool is_stray = extra.size < frame_size(&file->info) + padding || is_filler(extra);
    if (!is_stray || !chunks_end_is_as_stated(file)) {
        file->data_end = end;
    } else if (extra.size > LONGEST_TEXT) {
        report_warning(file->log,
                       "the %zu zeros after the audio are taken for padding, not silence",
                       extra.size);
    }
    file->end_is_settled = true;
}

static bool ends_with_header(chunked_file *file, uint64_t at)
{
    uint64_t size = file->repeated_header;
    return size > 0 && chunks_file_starts_at(file, at) && has_byte(file, at + size - 1) &&
           !has_byte(file, at + size);
}

/* Whether the chunks at an offset lead to more samples, as the header of a joined file does. */
static bool leads_to_samples(chunked_file *file, uint64_t at)
{
    chunk c = {.start = at};
    for (int count = 0; count < MOST_HEADER_CHUNKS && c.start + c.size < at + LOOKAHEAD; count++) {
        if (!chunks_read_next(file, c.start, c.start + c.size, &c)) {
            return false;
        }
        if (chunk_is(&c, file->style.data_id)) {
            return true;
        }
    }
    return false;
}

/* Without a size, all is audio up to the chunks and tags that end the file. They are looked for
 * from data_end on. */
static void settle_before_the_tail(chunked_file *file, uint64_t file_size)
{
    file->end_is_settled = true;
    if (file_size - file->data_end >= file->repeated_header &&
        ends_with_header(file, file_size - file->repeated_header)) {
        file->data_end = file_size - file->repeated_header;
        return;
    }
    uint64_t end = chunks_find_trailing_tags(file, NULL);
    file->data_end = find_first_chunk(file, end);
    while (file->data_end < end && leads_to_samples(file, file->data_end)) {
        file->data_end++;
        file->data_end = find_first_chunk(file, end);
    }
}

/* Whether bytes start with the name of a chunk, a tag or a header, or are too few to tell. */
static bool may_start_tail(const uint8_t *bytes, size_t size)
{
    chunk c = {0};
    if (size < 4) {
        return (bytes[0] & 0xC0) == 0x40;
    }
    /* One test rules out nearly all samples, since every name starts with two letters. */
    if (((bytes[0] | bytes[1] << 8 | bytes[2] << 16) & 0x80C0C0) != 0x4040) {
        return false;
    }
    memcpy(c.id, bytes, 4);
    return chunk_is_well_known(&c) || id_is_one_of(c.id, "APET|RIFX|RF64|BW64|riff|caff|") ||
           starts_with(bytes, size, "TAG") || starts_with(bytes, size, "ID3");
}

/* The answer does not depend on how much of a pipe has arrived. */
static bool is_suspect(chunked_file *file, uint64_t at)
{
    view start = input_view_ready(file->in, at);
    if (start.size == 0 || !may_start_tail(start.data, start.size)) {
        return false;
    }
    start = input_view(file->in, at, 4);
    return start.size == 4 && may_start_tail(start.data, start.size);
}

/* Waits for more of a pipe only as long as its bytes go on looking like a chunk or a tag. */
static bool tail_starts_at(chunked_file *file, uint64_t at)
{
    view start = input_view(file->in, at, 4);
    chunk c;
    if (starts_with(start.data, start.size, "TAG")) {
        return !has_byte(file, at + ID3V1_SIZE);
    }
    if (starts_with(start.data, start.size, "APET")) {
        start = input_view(file->in, at, 8);
        return starts_with(start.data, start.size, "APETAGEX");
    }
    return id3_starts_at(file, at) ||
           (chunks_read_header(file, at, &c) && chunk_is_well_known(&c) && c.size < LOOKAHEAD);
}

/* Chunks and tags start after a whole frame, or after padding to a power of two. */
static size_t tail_spacing(const chunked_file *file)
{
    size_t frame = frame_size(&file->info);
    size_t alignment = file->style.form ? file->style.form->alignment : 1;
    if (alignment == 1 && file->repeated_header > 0) {
        alignment = 2; /* libsndfile pads even CAF */
    }
    return frame % alignment == 0 ? frame : frame & (~frame + 1);
}

/* How many of the bytes that are ready at data_end lie before the next place to look at. */
static size_t count_plain_samples(const chunked_file *file, view ready)
{
    size_t step = tail_spacing(file);
    size_t passed = step - (size_t)((file->data_end - file->data_start) % step);
    while (passed < ready.size && !may_start_tail(ready.data + passed, ready.size - passed)) {
        passed += step;
    }
    return passed;
}

/* Settles the end of a pipe's samples, or moves data_end on. */
static void look_at_pipe(chunked_file *file)
{
    uint64_t at = file->data_end;
    uint64_t limit = at < file->stated_end ? file->stated_end : CHUNKS_TO_THE_END;
    bool needs_a_look = is_suspect(file, at);
    if (!has_byte(file, at) || (at == file->stated_end && chunk_follows_data(file)) ||
        (needs_a_look && ends_with_header(file, at))) {
        file->end_is_settled = true;
    } else if (!needs_a_look || !tail_starts_at(file, at) || leads_to_samples(file, at)) {
        view ready = input_view_ready(file->in, at);
        file->data_end = smaller(at + count_plain_samples(file, ready), limit);
    } else if (has_byte(file, at + LOOKAHEAD)) {
        file->data_end = smaller(at + STEP, limit);
    } else {
        settle_before_the_tail(file, at + input_view_ready(file->in, at).size);
    }
}

/* Someone may be listening at the end of a pipe, so it is not held back to see how it ends. Its
 * bytes pass as they come, unless they look like what ends a file. One call looks at no more than
 * a STEP, so that the lookahead stays within what the input can show. */
static void follow_pipe(chunked_file *file)
{
    uint64_t ready_end =
        file->data_end + smaller(input_view_ready(file->in, file->data_end).size, STEP);
    do {
        look_at_pipe(file);
    } while (!file->end_is_settled && file->data_end + 4 <= ready_end);
}

void chunks_watch_pipe(chunked_file *file)
{
    file->is_watched = true;
    file->data_end = file->data_start;
}

void chunks_check_end(chunked_file *file)
{
    uint64_t to_wrap = WRAP - (file->data_end - file->stated_end) % WRAP;
    bool lacks_size = file->is_placeholder || file->data_end == file->data_start;
    if (file->is_watched) {
        follow_pipe(file);
    } else if (to_wrap == WRAP && (has_byte(file, file->data_end) ? chunk_follows_data(file)
                                                                  : !file->is_placeholder)) {
        file->end_is_settled = true;
    } else if (lacks_size && file->in->seekable) {
        file->data_end = file->in->size - smaller(file->in->size - file->data_start, LOOKAHEAD);
        settle_before_the_tail(file, file->in->size);
    } else if (lacks_size) {
        chunks_watch_pipe(file);
    } else if (has_byte(file, file->data_end + smaller(to_wrap - 1, LOOKAHEAD))) {
        file->data_end += smaller(to_wrap, STEP);
    } else {
        settle_near_the_end(file);
    }
}

uint64_t chunks_find_stored_tail(chunked_file *file)
{
    uint64_t longest_frame = RFA_MAX_CHANNELS * sizeof(double);
    uint64_t last =
        smaller(file->has_format ? frame_size(&file->info) : longest_frame, longest_frame) +
        file->style.form->alignment;
    for (uint64_t at = file->head_size; at <= file->head_size + last; at++) {
        chunk c;
        if (id3_starts_at(file, at) || chunks_file_starts_at(file, at) ||
            (chunks_read_header(file, at, &c) && (c.size > 0 || is_chunk_id((uint8_t *)c.id)) &&
             (chunk_is_well_known(&c) || has_byte(file, c.start + c.size - 1)))) {
            return at;
        }
    }
    return file->head_size;
}
