/* rfa_reader as functions of plain numbers, for worker/song.js. */
#include "song.h"

#include "transcode/contents.h"

#include <stdlib.h>

IMPORT(void, give_format, (double frames, double rate, uint32_t bits, bool is_float));
IMPORT(void, give_speakers, (const uint8_t *speakers, uint32_t channels, const char *names));
IMPORT(void, give_track, (uint32_t number, double start));
IMPORT(void, give_tag, (const char *key, const char *value)); /* of the last track, if any */
IMPORT(void, give_cover, (const void *data, size_t size));

static struct {
    unpacker stream;
    float *samples; /* interleaved, and behind them room for one mix */
    float gains[RFA_MAX_CHANNELS];
    size_t capacity, frames_read;
} song;

/* A player goes on past damage, even at the start, unless the file is plainly something else. */
EXPORT(bool, web_open, (void))
{
    input *file = host_file();
    rfa_options options = RFA_INIT(rfa_options);
    options.salvage = input_is_rfa(file) || !container_identify(file).name;
    return unpacker_open(&song.stream, file, &options);
}

static bool describe_speakers(unpacker *stream)
{
    uint8_t speakers[RFA_MAX_CHANNELS];
    uint32_t channels = stream->info.channels;
    rfa_reader_speakers(stream->reader, speakers); /* fills them in even after damage */
    speaker_layout layout = layout_from_speakers(speakers, channels);
    buffer words = {0};
    layout_describe(&words, &layout);
    const char *names = buffer_text(&words);
    if (names) {
        give_speakers(speakers, channels, names);
    }
    buffer_free(&words);
    return names || FAIL_MEMORY(stream->log);
}

static void give_tags(const rfa_tag *tags, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        give_tag(tags[i].key, tags[i].value);
    }
}

static void describe_tracks(unpacker *stream)
{
    const rfa_track *tracks;
    size_t count;
    rfa_cue_fault fault;
    rfa_status status = rfa_reader_tracks(stream->reader, &tracks, &count, &fault);
    if (status == RFA_ERROR_RANGE) {
        report_warning(stream->log, "its cue sheet gives no tracks: %s", fault.reason);
    }
    for (size_t i = 0; status == RFA_OK && i < count; i++) {
        give_track(tracks[i].number, (double)tracks[i].start);
        give_tags(tracks[i].tags, tracks[i].tag_count);
    }
}

EXPORT(bool, web_describe, (void))
{
    const rfa_info *info = &song.stream.info;
    give_format((double)info->frames, info->sample_rate, info->bits_per_sample,
                info->encoding == RFA_ENCODING_FLOAT);
    const rfa_tag *tags;
    size_t count;
    if (rfa_reader_tags(song.stream.reader, &tags, &count) == RFA_OK) {
        give_tags(tags, count);
    }
    describe_tracks(&song.stream);
    return describe_speakers(&song.stream);
}

/* Gives the front cover, or else the first picture, or nothing. */
EXPORT(void, web_load_cover, (void))
{
    rfa_reader *reader = song.stream.reader;
    rfa_picture picture = RFA_INIT(rfa_picture);
    bool found = false;
    for (size_t i = 0; !found && i < rfa_reader_picture_count(reader); i++) {
        found = rfa_reader_picture(reader, i, &picture) == RFA_OK && picture.type == FRONT_COVER;
    }
    if (found || rfa_reader_picture(reader, 0, &picture) == RFA_OK) {
        give_cover(picture.data, picture.size);
    }
}

EXPORT(bool, web_read, (double frame, size_t count))
{
    rfa_reader *reader = song.stream.reader;
    song.frames_read = 0;
    if (count > song.capacity) {
        free(song.samples);
        song.samples = calloc(count, (web_channels() + 1) * sizeof(float));
        song.capacity = song.samples ? count : 0;
    }
    rfa_status status = song.samples ? rfa_reader_seek(reader, (uint64_t)frame) : RFA_ERROR_MEMORY;
    if (status == RFA_OK) {
        status = rfa_reader_read(reader, RFA_SAMPLES_FLOAT, song.samples, count, &song.frames_read);
    }
    return check_status(song.stream.log, status);
}

EXPORT(size_t, web_frames_read, (void))
{
    return song.frames_read;
}

EXPORT(uint32_t, web_channels, (void))
{
    return song.stream.info.channels;
}

EXPORT(float *, web_gains, (void))
{
    return song.gains;
}

static inline void mix(float *restrict sums, size_t channels)
{
    const float *restrict samples = song.samples;
    for (size_t frame = 0, frames = song.frames_read; frame < frames; frame++) {
        float sum = 0;
        for (size_t channel = 0; channel < channels; channel++) {
            sum += song.gains[channel] * samples[frame * channels + channel];
        }
        sums[frame] = sum;
    }
}

EXPORT(const float *, web_mix, (void))
{
    float *sums = song.samples + song.capacity * web_channels();
    if (web_channels() == 2) {
        mix(sums, 2); /* a constant lets the compiler use vectors */
    } else {
        mix(sums, web_channels());
    }
    return sums;
}

/* The first fault that the reader has gone past, or "". */
EXPORT(const char *, web_damage, (void))
{
    rfa_status status = rfa_reader_damage(song.stream.reader);
    return status == RFA_OK ? "" : rfa_status_message(status);
}
