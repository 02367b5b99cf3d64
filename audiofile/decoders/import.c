#include "audiofile/decoders/import.h"

#include "audiofile/tags/trailer.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static size_t read_samples(source *from, uint8_t *data, size_t size)
{
    importer *self = from->decoder.state;
    size_t total = 0;
    size -= size % frame_size(&from->info);
    while (total < size) {
        size_t count = (size_t)smaller(size - total, self->block.size - self->block_used);
        if (count > 0) {
            memcpy(data + total, self->block.data + self->block_used, count);
            self->block_used += count;
            total += count;
            continue;
        }
        self->block.size = self->block_used = 0;
        if (self->ended || !report_clean(self->log) || !self->steps->decode(self)) {
            break;
        }
    }
    return total;
}

static void close_import(void *state)
{
    importer *self = state;
    self->steps->close(self);
    buffer_free(&self->block);
    free(self);
}

void *import_start(source *from, const char *name, size_t size, const import_steps *steps)
{
    importer *self = calloc(1, size);
    if (!self) {
        report_error(from->log, OUTCOME_IO, "out of memory");
        return NULL;
    }
    *self = (importer){.from = from, .log = from->log, .name = name, .steps = steps};
    from->decoder = (source_decoder){.state = self, .read = read_samples, .close = close_import};
    return self;
}

uint8_t *import_extend(importer *self, size_t frames)
{
    size_t size = frames * frame_size(&self->from->info);
    if (!buffer_reserve(&self->block, size + 1)) {
        report_error(self->log, OUTCOME_IO, "out of memory");
        return NULL;
    }
    self->frames += frames;
    self->block.size += size;
    return self->block.data + self->block.size - size;
}

position_text import_position(const importer *self, uint64_t frame)
{
    uint32_t rate = self->from->info.sample_rate;
    uint64_t seconds = rate ? frame / rate : 0;
    position_text at;
    snprintf(at.text, sizeof at.text, "%" PRIu64 ":%02u (frame %" PRIu64 ")", seconds / 60,
             (unsigned)(seconds % 60), frame);
    return at;
}

bool refuse_damage(const importer *self, const char *cause)
{
    return REFUSE(self->log, "the %s file is damaged at %s: %s", self->name,
                  import_position(self, self->frames).text, cause);
}

bool refuse_leftover(const importer *self)
{
    return REFUSE(self->log, "more audio follows the end of the %s stream at %s, and would be lost",
                  self->name, import_position(self, self->frames).text);
}

bool refuse_md5(const importer *self)
{
    return REFUSE(self->log, "the %s file is damaged: its audio does not match its MD5 sum",
                  self->name);
}

bool refuse_unloaded(report *log, const char *format, const char *library)
{
    return REFUSE_KIND(log, "%s needs %s, which could not be loaded", format, library);
}

bool import_check_count(const importer *self, uint64_t stated)
{
    char cause[96];
    snprintf(cause, sizeof cause, "it is %s the %" PRIu64 " frames that its header states",
             self->frames < stated ? "cut short of" : "longer than", stated);
    return self->frames == stated || refuse_damage(self, cause);
}

/* Tags may stand between two files that were joined, so a magic counts at any offset. */
static bool holds_audio_file(view bytes)
{
    static const char magics[][5] = {"fLaC", "OggS", "wvpk", "TTA1", "MAC ",
                                     "ftyp", "caff", "WAVE", "AIFF", "AIFC"};
    for (size_t at = 0; at + 4 <= bytes.size; at++) {
        for (size_t i = 0; i < LENGTH(magics); i++) {
            if (memcmp(bytes.data + at, magics[i], 4) == 0) {
                return true;
            }
        }
    }
    report log = {0};
    input in =
        input_from_memory(&(buffer){.data = (uint8_t *)bytes.data, .size = bytes.size}, &log);
    return container_identify(&in).kind != CONTAINER_UNKNOWN;
}

bool import_check_leftover(const importer *self, view bytes)
{
    size_t zeros = 0;
    while (zeros < bytes.size && bytes.data[zeros] == 0) {
        zeros++;
    }
    if (zeros == bytes.size) {
        return true;
    }
    if (holds_audio_file(bytes)) {
        return refuse_leftover(self);
    }
    report_loss(self->log, "%zu unknown bytes after the audio are not kept", bytes.size);
    return true;
}

bool import_check_range(const importer *self, uint64_t start, uint64_t end)
{
    uint64_t size = end - smaller(start, end);
    return size > INPUT_VIEW_LIMIT
               ? refuse_leftover(self)
               : import_check_leftover(self, input_view(self->from->in, start, (size_t)size));
}

uint64_t import_outer_tags(input *in, uint64_t start, metadata *meta)
{
    read_id3_at(in, 0, meta);
    return in->seekable ? trailer_read_input(meta, in, smaller(start, in->size)) : UINT64_MAX;
}

void import_chunk_tags(source *from)
{
    metadata own = {0};
    if (from->chunks.needs_sndfile) {
        chunks_read_tail(&from->chunks);
        chunks_take_tags(&from->chunks, &own);
    }
    metadata_fill(&from->meta, &own, "second");
}

void import_skip_to(input *in, uint64_t offset)
{
    uint8_t skipped[4 * KIB];
    while (import_read(in, offset, skipped, sizeof skipped) > 0) {
    }
}

int64_t import_seek(input *in, uint64_t start, uint64_t end, int64_t offset, int whence)
{
    uint64_t base = whence == SEEK_CUR ? in->position : whence == SEEK_END ? end : start;
    uint64_t target = base + (uint64_t)offset;
    if (target < start || target > CHUNKS_TO_THE_END / 2) {
        return -1;
    }
    in->position = target;
    return (int64_t)(target - start);
}

size_t import_read(input *in, uint64_t end, void *data, size_t size)
{
    return input_read_fully(in, data, (size_t)smaller(size, end - smaller(in->position, end)));
}
