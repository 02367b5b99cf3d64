#include "audiofile/source.h"

#include "audiofile/samples.h"

#include <inttypes.h>
#include <stdlib.h>

bool source_check_info(source *from)
{
    rfa_info *info = &from->info;
    uint32_t bytes = info->bytes_per_sample;
    if (info->channels < 1 || info->channels > RFA_MAX_CHANNELS) {
        return REFUSE_KIND(from->log, "%" PRIu32 " channels; RFA takes 1 to %d", info->channels,
                           RFA_MAX_CHANNELS);
    }
    if (info->sample_rate == 0) {
        return REFUSE(from->log, "the sample rate is not between 1 Hz and 4.29 GHz");
    }
    if (is_integer(info) && (bytes < 1 || bytes > 4)) {
        return REFUSE_KIND(from->log, "%" PRIu32 "-bit integer PCM; RFA takes 1 to 32 bits",
                           sample_bits(info));
    }
    if (info->encoding == RFA_ENCODING_FLOAT && bytes != 4 && bytes != 8) {
        return REFUSE_KIND(from->log, "%" PRIu32 "-bit float PCM; RFA takes 32 and 64 bits",
                           8 * bytes);
    }
    info->big_endian = info->big_endian && bytes > 1;
    return true;
}

static bool open_by_kind(source *from)
{
    const file_format *format = container_format(from->id.kind);
    if (format->traits & IS_LOSSY) {
        return refuse_lossy(from->log, from->id.name);
    }
    if (!format->open) {
        return REFUSE_KIND(from->log,
                           "%s is not supported; decode it to WAV first, at its full depth",
                           from->id.name);
    }
    return format->open(from, from->id) && source_check_info(from);
}

static bool open_input(source *from, input *in, bool is_trial)
{
    *from = (source){.in = in, .log = in->log, .info = RFA_INIT(rfa_info), .is_trial = is_trial};
    if (input_view(in, 0, 1).size == 0) {
        return REFUSE(from->log, "the input is empty");
    }
    from->id = container_identify(in);
    if (!open_by_kind(from)) {
        return false;
    }
    from->as_read = from->info;
    from->info.big_endian = from->info.big_endian && !from->keeps_samples_only;
    if (from->decoder.state && !source_adopt_header(from)) {
        return false;
    }
    if (from->layout.kind == LAYOUT_UNKNOWN && from->info.channel_mask != 0) {
        from->layout = layout_from_mask(from->info.channel_mask, from->info.channels);
    }
    from->info.channel_mask = from->layout.mask;
    return (!from->meta.out_of_memory || FAIL_MEMORY(from->log)) && report_clean(from->log);
}

bool source_open(source *from, input *in)
{
    return open_input(from, in, false);
}

bool source_is_unsupported(input *in)
{
    source trial;
    bool is_unsupported = !open_input(&trial, in, true) && in->log->is_unsupported;
    source_close(&trial);
    return is_unsupported;
}

bool source_open_raw(source *from, input *in, const rfa_info *layout)
{
    *from = (source){.in = in, .log = in->log, .id.kind = CONTAINER_RAW, .as_read = *layout};
    from->chunks = (chunked_file){.info = *layout, .end_is_settled = true};
    chunks_set_data(&from->chunks, 0, CHUNKS_TO_THE_END);
    return source_open_pcm(from);
}

/* A reader knows the samples only in the layout that it set. */
static size_t read_samples(source *from, uint8_t *data, size_t size)
{
    rfa_info wanted = from->info;
    rfa_info widened = from->as_read;
    widened.bytes_per_sample = wanted.bytes_per_sample;
    size = size / frame_size(&wanted) * frame_size(&from->as_read);
    from->info = from->as_read;
    from->info.frames = wanted.frames;
    size_t got = (from->decoder.state ? from->decoder.read : source_read_pcm)(from, data, size);
    wanted.frames = from->info.frames;
    from->info = wanted;

    size_t count = got / from->as_read.bytes_per_sample;
    samples_widen(data, count, from->as_read.bytes_per_sample, wanted.bytes_per_sample);
    samples_convert(data, count * wanted.bytes_per_sample, &widened, &wanted);
    return count * wanted.bytes_per_sample;
}

static size_t read_stored_bytes(source *from, source_part part, uint8_t *data, size_t size)
{
    size_t *done = part == SOURCE_HEAD ? &from->head_read : &from->tail_read;
    view rest = view_from(view_of(part == SOURCE_HEAD ? &from->head : &from->tail), *done);
    size_t count = from->head.size > 0 ? (size_t)smaller(size, rest.size) : 0;
    if (count > 0) {
        memcpy(data, rest.data, count);
    }
    *done += count;
    return count;
}

static size_t read_own_bytes(source *from, source_part part, uint8_t *data, size_t size)
{
    size_t got;
    do {
        uint64_t left = part == SOURCE_HEAD ? from->chunks.data_start - from->in->position : size;
        got = input_read_fully(from->in, data, (size_t)smaller(size, left));
    } while (got > 0 && from->keeps_samples_only);
    return got;
}

size_t source_read(source *from, source_part part, uint8_t *data, size_t size)
{
    size_t got = part == SOURCE_SAMPLES ? read_samples(from, data, size)
                 : from->decoder.state  ? read_stored_bytes(from, part, data, size)
                                        : read_own_bytes(from, part, data, size);
    if (from->meta.out_of_memory || from->tail.failed) {
        report_error(from->log, OUTCOME_IO, "out of memory");
    }
    return report_clean(from->log) ? got : 0;
}

void source_close(source *from)
{
    if (from->decoder.state) {
        from->decoder.close(from->decoder.state);
    }
    metadata_free(&from->meta);
    free(from->companion);
    buffer_free(&from->head);
    buffer_free(&from->tail);
    chunks_free(&from->chunks);
}
