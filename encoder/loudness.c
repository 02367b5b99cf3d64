#include "encoder/loudness.h"

#include <math.h>

#ifdef RFA_HAVE_EBUR128

#include "audiofile/samples.h"
#include "system/module.h"
#include "transcode/values.h"

#include <ebur128.h>

/* The library's limits. */
#define MAX_CHANNELS 64
#define MIN_RATE 16
#define MAX_RATE 2822400

static struct {
    ebur128_state *(*init)(unsigned channels, unsigned long rate, int mode);
    void (*destroy)(ebur128_state **state);
    int (*set_channel)(ebur128_state *state, unsigned channel, int place);
    int (*change_parameters)(ebur128_state *state, unsigned channels, unsigned long rate);
    int (*add_frames_double)(ebur128_state *state, const double *values, size_t frames);
    int (*loudness_global_multiple)(ebur128_state **states, size_t count, double *lufs);
} ebur128;

#define FIND(name) module_find(module, "ebur128_" #name, (void *)&ebur128.name)

bool loudness_load(report *log)
{
    void *module = module_load("ebur128", EBUR128_VERSION_MAJOR);
    return (module && FIND(init) && FIND(destroy) && FIND(set_channel) && FIND(change_parameters) &&
            FIND(add_frames_double) && FIND(loudness_global_multiple)) ||
           REFUSE(log, "--replay-gain needs libebur128, which is not installed");
}

/* A speaker from 60 to 120 degrees off centre counts 1.5 dB more, and the subwoofer not at all.
 * Back speakers stand there unless there are side ones. Of an ambisonic field, W is heard. */
static int choose_place(const uint8_t *speakers, uint32_t channels, uint32_t channel)
{
    uint8_t speaker = speakers[channel];
    bool is_back = speaker == SPEAKER_BL || speaker == SPEAKER_BR;
    if (speaker == SPEAKER_LFE || (speaker >= RFA_SPEAKER_FUMA && channel > 0)) {
        return EBUR128_UNUSED;
    }
    return speaker == SPEAKER_SL || speaker == SPEAKER_SR ||
                   (is_back && !memchr(speakers, SPEAKER_SL, channels))
               ? EBUR128_LEFT_SURROUND
               : EBUR128_CENTER;
}

static void place_speakers(ebur128_state *state, const feed *from)
{
    uint8_t speakers[MAX_CHANNELS];
    view stated = layout_extra(&from->layout, &from->info);
    rfa_speakers(&from->info, stated.data, stated.size, speakers);
    for (uint32_t i = 0; i < from->info.channels; i++) {
        ebur128.set_channel(state, i, choose_place(speakers, from->info.channels, i));
    }
}

static bool add_samples(ebur128_state *state, view samples, const rfa_info *info, double *peak)
{
    double values[64 * MAX_CHANNELS];
    size_t step = LENGTH(values) / info->channels * frame_size(info);
    for (size_t at = 0; at < samples.size; at += step) {
        size_t count = (size_t)smaller(step, samples.size - at) / info->bytes_per_sample;
        values_load(values, samples.data + at, count, info);
        for (size_t i = 0; i < count; i++) {
            *peak = fabs(values[i]) > *peak ? fabs(values[i]) : *peak;
        }
        if (ebur128.add_frames_double(state, values, count / info->channels) != EBUR128_SUCCESS) {
            return false;
        }
    }
    return true;
}

meter *loudness_measure(feed *from, const watcher *progress, loudness *found)
{
    const rfa_info *info = &from->info;
    *found = (loudness){NAN, NAN};
    if (info->channels > MAX_CHANNELS || info->sample_rate < MIN_RATE ||
        info->sample_rate > MAX_RATE) {
        return NULL;
    }
    ebur128_state *state = ebur128.init(info->channels, info->sample_rate, EBUR128_MODE_I);
    bool has_memory = state != NULL;
    found->peak = 0;
    for (piece next; has_memory && feed_next(from, &next); progress->advance(progress->user)) {
        if (next.type == PIECE_EARLY_METADATA) {
            place_speakers(state, from);
        } else if (next.type == PIECE_SAMPLES) {
            has_memory = add_samples(state, next.bytes, info, &found->peak);
        }
    }
    /* This gives up the buffer of samples, so that an album of thousands of files fits. */
    has_memory = has_memory && ebur128.change_parameters(state, 1, MIN_RATE) != EBUR128_ERROR_NOMEM;
    if (!(has_memory || FAIL_MEMORY(from->log)) || !report_clean(from->log)) {
        loudness_free(state);
        return NULL;
    }
    ebur128.loudness_global_multiple(&state, 1, &found->lufs);
    return state;
}

double loudness_join(meter **meters, size_t count)
{
    double lufs = NAN;
    ebur128.loudness_global_multiple((ebur128_state **)meters, count, &lufs);
    return lufs;
}

void loudness_free(meter *done)
{
    ebur128_state *state = done;
    if (state) {
        ebur128.destroy(&state);
    }
}

#else

bool loudness_load(report *log)
{
    return REFUSE(log, "--replay-gain needs libebur128, which this build was made without");
}

meter *loudness_measure(feed *from, const watcher *progress, loudness *found)
{
    (void)progress;
    *found = (loudness){NAN, NAN};
    loudness_load(from->log);
    return NULL;
}

double loudness_join(meter **meters, size_t count)
{
    (void)meters;
    (void)count;
    return NAN;
}

void loudness_free(meter *done)
{
    (void)done;
}

#endif
