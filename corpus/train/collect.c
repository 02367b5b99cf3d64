/* Runs the encoder on a recording up to the point where the model takes over, and samples rows. */
#include "vec/portable.h"

#include "corpus/train/train.h"
#include "model/context_kernel.h"
#include "packet/search/predictors.h"
#include "packet/search/spectra.h"

#include <sndfile.h>
#include <stdlib.h>

/* One row in this many is kept. */
#define LINEAR_SAMPLING 8
#define NETWORK_SAMPLING 3

const int base_feature = BASE_FEATURE;

example *add_example(examples *set, int features)
{
    if (set->count == set->capacity) {
        size_t capacity = 2 * set->capacity + 1024;
        example *rows = realloc(set->rows, capacity * sizeof *rows);
        if (!rows) {
            return NULL;
        }
        set->rows = rows;
        set->capacity = capacity;
    }
    set->feature_count = features;
    return &set->rows[set->count++];
}

static int add_row(examples *set, const context *c, ptrdiff_t number, vec value, model_kind kind,
                   int paired)
{
    const int count = feature_count(kind, paired);
    example *row = add_example(set, count);
    if (!row) {
        return 0;
    }
    for (int lane = 0; lane < LANES; lane++) {
        part features[NETWORK_FEATURES];
        find_features(c, number, lane, features, kind, paired);
        for (int i = 0; i < count; i++) {
            row->features[i][lane] = (int16_t)part_log2(features[i]);
        }
    }
    vec_store(row->values, value);
    return 1;
}

/* The Rice models learn from rough magnitudes, which depend on the weights; exact ones stand in. */
static int walk_channel(const model *state, channel_rows *channel, training_set *set,
                        uint64_t *random)
{
    const model_kind kind = channel->kind;
    const int paired = channel->other != NULL;
    int codes[LANES];
    context c = {0};
    size_t at = 0;
    rfa_model_measure_levels(channel, codes);
    start_channel(&c, state, channel);
    for (size_t i = 0; i < channel->cuts.count; at += channel->cuts.blocks[i++].size) {
        start_block(&c, channel, at, channel->cuts.blocks[i].size);
        examples *target =
            kind == MODEL_NETWORK ? &set->network[paired] : &set->linear[kind][paired];
        for (ptrdiff_t row = 0; row < c.rows; row++) {
            vec value = row_at(channel->values + at, row);
            if (next_random(random) %
                    (kind == MODEL_NETWORK ? NETWORK_SAMPLING : LINEAR_SAMPLING) ==
                0) {
                if (!add_row(target, &c, row, value, kind, paired)) {
                    return 0;
                }
            }
            for (int lane = 0; lane < LANES; lane++) {
                learn(&c, row, lane, part_magnitude(value.p[lane]), kind, paired);
            }
        }
    }
    return 1;
}

static int walk_packet(rfa_packet_coder *coder, const int *samples, size_t frames, model_kind kind,
                       training_set *set)
{
    const size_t channels = coder->info.channels;
    const span s = {.channels = {coder->planes[0], channels > 1 ? coder->planes[1] : NULL},
                    .frames = frames};
    int unused = rfa_unused_bits(samples, frames * channels);
    for (size_t i = 0; i < frames * channels; i++) {
        coder->planes[i % channels][i / channels] = samples[i] >> unused;
    }
    bit_writer side = bits_writer(coder->payload, 0);
    partition cuts;
    if (kind == MODEL_TIME) {
        linear_plan plan = rfa_linear_plan(coder, &s);
        rfa_linear_refine(coder, &s, &plan);
        rfa_linear_analyse(coder, &s, &plan, &side);
        cuts = rfa_linear_rows(coder, &s);
    } else {
        cuts = rfa_spectral_analyse(coder, &s, &side);
    }
    uint64_t random = (uint32_t)samples[frames / 2];
    for (size_t i = 0; i < channels; i++) {
        channel_rows channel = {.kind = kind,
                                .cuts = cuts,
                                .values = coder->rows[i],
                                .other = i ? coder->rows[0] : NULL};
        if (!walk_channel(&coder->model, &channel, set, &random)) {
            return 0;
        }
    }
    return 1;
}

/* Each model learns from the level that uses it. */
static int walk_file(SNDFILE *file, uint32_t channels, model_kind kind, training_set *set)
{
    static const rfa_level levels[] = {[MODEL_BASIC] = RFA_LEVEL_FAST,
                                       [MODEL_HISTORY] = RFA_LEVEL_DEFAULT,
                                       [MODEL_NETWORK] = RFA_LEVEL_BEST,
                                       [MODEL_TIME] = RFA_LEVEL_DEFAULT};
    rfa_packet_config config = {
        .info = {.channels = channels, .bytes_per_sample = 3}, .encodes = 1, .level = levels[kind]};
    config.info.packet_frames = rfa_packet_default_frames(&config.info);
    rfa_cpu_resolve(RFA_CPU_AUTO, &config.cpu);
    void *memory = calloc(rfa_packet_coder_size(&config), 1);
    int *samples = malloc(sizeof *samples * config.info.packet_frames * channels);
    int ok = memory && samples && sf_seek(file, 0, SEEK_SET) == 0;
    rfa_packet_coder *coder = ok ? rfa_packet_coder_init(memory, &config) : NULL;
    for (sf_count_t frames;
         ok && (frames = sf_readf_int(file, samples, config.info.packet_frames)) > 0;) {
        ok = walk_packet(coder, samples, (size_t)frames, kind, set);
    }
    free(samples);
    free(memory);
    return ok;
}

const char *collect_examples(const char *path, training_set *set)
{
    SF_INFO info = {0};
    SNDFILE *file = sf_open(path, SFM_READ, &info);
    if (!file) {
        return sf_strerror(NULL);
    }
    int subformat = info.format & SF_FORMAT_SUBMASK;
    const char *error =
        info.channels <= 2 && (subformat == SF_FORMAT_PCM_16 || subformat == SF_FORMAT_PCM_24)
            ? NULL
            : "not mono or stereo at 16 or 24 bits";
    for (int kind = MODEL_TIME; kind <= MODEL_NETWORK && !error; kind++) {
        error = walk_file(file, (uint32_t)info.channels, (model_kind)kind, set)
                    ? NULL
                    : "out of memory, or cannot seek";
    }
    sf_close(file);
    return error;
}
