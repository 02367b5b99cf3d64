/* rfa_reader as functions of plain numbers, for decoder.js. */
#include "song.h"

#include <stdlib.h>

enum {
    FRONT_COVER = 3
};

/* Returns the number of bytes read, or -1. */
__attribute__((import_name("read_file"))) int read_file(double offset, void *buffer, size_t size);

static struct {
    uint64_t offset;
    rfa_reader *reader;
    rfa_info info;
    const rfa_tag *tags;
    rfa_picture cover;
    float *samples;
    size_t capacity, frames_read;
} song = {.info = RFA_INIT(rfa_info), .cover = RFA_INIT(rfa_picture)};

static int read_source(void *offset, void *buffer, size_t size, size_t *got)
{
    int count = read_file((double)*(uint64_t *)offset, buffer, size);
    *got = count < 0 ? 0 : (size_t)count;
    *(uint64_t *)offset += *got;
    return count < 0;
}

static int seek_source(void *offset, uint64_t target)
{
    *(uint64_t *)offset = target;
    return 0;
}

EXPORT(rfa_status, web_open, (double size))
{
    rfa_source source = {read_source, seek_source, (uint64_t)size, &song.offset};
    rfa_options options = RFA_INIT(rfa_options);
    options.salvage = 1;
    rfa_status status = rfa_reader_open(&source, &options, &song.reader);
    return status == RFA_OK ? rfa_reader_info(song.reader, &song.info) : status;
}

EXPORT(double, web_frames, (void))
{
    return (double)song.info.frames;
}

EXPORT(double, web_rate, (void))
{
    return song.info.sample_rate;
}

EXPORT(uint32_t, web_channels, (void))
{
    return song.info.channels;
}

EXPORT(uint32_t, web_bits, (void))
{
    return song.info.bits_per_sample;
}

EXPORT(int, web_is_float, (void))
{
    return song.info.encoding == RFA_ENCODING_FLOAT;
}

EXPORT(size_t, web_load_tags, (void))
{
    size_t count;
    return rfa_reader_tags(song.reader, &song.tags, &count) == RFA_OK ? count : 0;
}

EXPORT(const char *, web_tag_key, (size_t index))
{
    return song.tags[index].key;
}

EXPORT(const char *, web_tag_value, (size_t index))
{
    return song.tags[index].value;
}

static int load_picture(size_t index)
{
    return rfa_reader_picture(song.reader, index, &song.cover) == RFA_OK;
}

/* Loads the front cover, or else the first picture. Returns its size, or 0. */
EXPORT(size_t, web_load_cover, (void))
{
    for (size_t i = 0; i < rfa_reader_picture_count(song.reader); i++) {
        if (load_picture(i) && song.cover.type == FRONT_COVER) {
            return song.cover.size;
        }
    }
    return load_picture(0) ? song.cover.size : 0;
}

EXPORT(const void *, web_cover, (void))
{
    return song.cover.data;
}

EXPORT(rfa_status, web_read, (double frame, size_t count))
{
    song.frames_read = 0;
    if (count > song.capacity) {
        free(song.samples);
        song.samples = calloc(count, song.info.channels * sizeof(float));
        song.capacity = song.samples ? count : 0;
    }
    rfa_status status =
        song.samples ? rfa_reader_seek(song.reader, (uint64_t)frame) : RFA_ERROR_MEMORY;
    if (status != RFA_OK) {
        return status;
    }
    return rfa_reader_read(song.reader, RFA_SAMPLES_FLOAT, song.samples, count, &song.frames_read);
}

EXPORT(size_t, web_frames_read, (void))
{
    return song.frames_read;
}

EXPORT(const float *, web_samples, (void))
{
    return song.samples;
}

EXPORT(rfa_status, web_damage, (void))
{
    return rfa_reader_damage(song.reader);
}
