/* Sun AU: six numbers, an annotation and the samples. */
#include "audiofile/chunks/headers.h"
#include "audiofile/samples.h"
#include "audiofile/source.h"

#include <inttypes.h>

#define NUMBERS_SIZE 24
#define AU_HEADER_SIZE 32 /* with an empty annotation */

static const struct {
    uint32_t number;
    rfa_encoding encoding;
    uint32_t bytes;
} encodings[] = {{1, RFA_ENCODING_ULAW, 1},   {2, RFA_ENCODING_SIGNED, 1},
                 {3, RFA_ENCODING_SIGNED, 2}, {4, RFA_ENCODING_SIGNED, 3},
                 {5, RFA_ENCODING_SIGNED, 4}, {6, RFA_ENCODING_FLOAT, 4},
                 {7, RFA_ENCODING_FLOAT, 8},  {27, RFA_ENCODING_ALAW, 1}};

static bool read_encoding(chunked_file *file, uint32_t number)
{
    for (size_t i = 0; i < LENGTH(encodings); i++) {
        if (encodings[i].number == number) {
            file->info.encoding = encodings[i].encoding;
            set_depth(&file->info, encodings[i].bytes, 0);
            return true;
        }
    }
    return number >= 23 && number <= 26
               ? refuse_lossy(file->log, "G.72x ADPCM")
               : REFUSE_KIND(file->log, "AU encoding %" PRIu32 " is not PCM and is not supported",
                             number);
}

/* FFmpeg and SoX write lines such as Title=Song. Any other line is a comment. */
static void read_line(metadata *meta, view line)
{
    size_t name_size = 0;
    while (name_size < line.size && line.data[name_size] > ' ' && line.data[name_size] != '=') {
        name_size++;
    }
    if (name_size == 0 || name_size == line.size || line.data[name_size] != '=') {
        metadata_add_text(meta, "COMMENT", line.data, line.size, CHARSET_BYTES);
        return;
    }
    buffer name = {0};
    metadata_read_key(&name, line.data, name_size, CHARSET_BYTES);
    const char *key = buffer_text(&name);
    metadata_add_text(meta, key && strcmp(key, "TRACK") == 0 ? "TRACKNUMBER" : key,
                      line.data + name_size + 1, line.size - name_size - 1, CHARSET_BYTES);
    buffer_free(&name);
}

static void read_annotation(metadata *meta, view text)
{
    for (size_t at = 0, end; at < text.size; at = end + 1) {
        for (end = at; end < text.size && text.data[end] != '\n' && text.data[end] != 0;) {
            end++;
        }
        read_line(meta, (view){text.data + at, end - at});
    }
}

bool au_source_open(source *from, identity id)
{
    chunked_file *file = &from->chunks;
    view header = input_view(from->in, id.start, NUMBERS_SIZE);
    if (header.size < NUMBERS_SIZE) {
        return REFUSE(from->log, "the header is cut short");
    }
    bool big_endian = header.data[0] == '.';
    uint32_t numbers[NUMBERS_SIZE / 4];
    for (size_t i = 0; i < LENGTH(numbers); i++) {
        numbers[i] = (uint32_t)load_number(header.data + 4 * i, 4, big_endian);
    }
    *file = (chunked_file){.in = from->in, .log = from->log, .info = RFA_INIT(rfa_info)};
    file->info.big_endian = big_endian;
    file->info.sample_rate = numbers[4];
    file->info.channels = numbers[5];
    uint64_t start = id.start + (numbers[1] > NUMBERS_SIZE ? numbers[1] : NUMBERS_SIZE);
    if (start >= INPUT_VIEW_LIMIT || input_view(from->in, start - 1, 1).size == 0) {
        return REFUSE(from->log, "the header is damaged or cut short");
    }
    read_id3_at(from->in, 0, &file->id3_tags);
    uint64_t text_start = id.start + NUMBERS_SIZE;
    read_annotation(&file->own_tags,
                    input_view(from->in, text_start, (size_t)(start - text_start)));
    chunks_set_data(file, start, numbers[2]);
    from->keeps_samples_only = true;
    if (!read_encoding(file, numbers[3]) || !source_open_pcm(from)) {
        return false;
    }
    report_warning(from->log, "AU: only the audio and tags are kept, not the file's other bytes");
    return true;
}

static uint32_t encoding_number(const rfa_info *info)
{
    size_t i = 0;
    while (i + 1 < LENGTH(encodings) && (encodings[i].encoding != info->encoding ||
                                         encodings[i].bytes != info->bytes_per_sample)) {
        i++;
    }
    return encodings[i].number;
}

bool au_write_header(buffer *out, const header_request *request)
{
    bool size_fits = request->size_is_known && request->data_size <= INT32_MAX;
    buffer_append_text(out, ".snd");
    buffer_append_be(out, AU_HEADER_SIZE, 4);
    buffer_append_be(out, size_fits ? request->data_size : UINT32_MAX, 4);
    buffer_append_be(out, encoding_number(request->info), 4);
    buffer_append_be(out, request->info->sample_rate, 4);
    buffer_append_be(out, request->info->channels, 4);
    buffer_append_zeros(out, 8);
    return true;
}
