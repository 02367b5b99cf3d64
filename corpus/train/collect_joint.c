/* Runs the encoder at RFA_LEVEL_MAX with a kernel that samples rows in place of coding them. The
 * features do not depend on the weights. */
#include "vec/portable.h"

#include "corpus/train/train.h"
#include "joint/guide_kernel.h"
#include "joint/predict_kernel.h"
#include "packet/coder.h"

#include <sndfile.h>
#include <stdlib.h>

/* One row in this many is kept. */
#define SAMPLING 8

/* A kernel has no argument to carry these. */
static examples *targets;
static uint64_t random_state;
static int out_of_memory;

static void add_row(examples *set, const pair_row *pairs, int count, vec residual)
{
    example *row = add_example(set, count);
    out_of_memory |= !row;
    for (int i = 0; row && i < count; i++) {
        for (int lane = 0; lane < LANES; lane++) {
            row->features[i][lane] =
                i % 2 ? pairs[i / 2].p[lane].second : pairs[i / 2].p[lane].first;
        }
        vec_store(row->values, residual);
    }
}

static void sample_block(joint_channel *channel, const joint_block *block, stream_writer *writer,
                         stream_reader *reader)
{
    (void)writer;
    (void)reader;
    forecast p;
    surroundings s;
    start_prediction(&p, channel, block);
    start_surroundings(&s, channel, block);
    for (ptrdiff_t row = 0; row < block->rows; row++) {
        vec guess = predict_row(&p, row);
        vec residual = vec_sub(row_at(block->values, row), guess);
        if (next_random(&random_state) % SAMPLING == 0) {
            pair_row pairs[JOINT_FEATURES / 2];
            joint_features(&s, row, guess, pairs);
            add_row(&targets[block->partner != NULL], pairs, joint_feature_count(&s), residual);
        }
        learn_prediction(&p, row, row_at(block->values, row));
        learn_surroundings(&s, row, guess, residual);
    }
    finish_surroundings(&s);
}

/* Only the first run counts, so that no recording outweighs the rest. */
static void walk_run(SNDFILE *file, rfa_packet_config *config)
{
    const rfa_info *info = &config->info;
    const uint32_t run = rfa_run_frames(info);
    void *memory = malloc(rfa_packet_coder_size(config));
    int *samples = malloc(sizeof *samples * run * info->channels);
    uint8_t *payload = malloc(rfa_packet_bound(info, info->packet_frames));
    out_of_memory |= !memory || !samples || !payload;
    if (!out_of_memory) {
        const uint32_t frames = (uint32_t)sf_readf_int(file, samples, run);
        uint8_t *pcm = (uint8_t *)samples;
        for (size_t i = 0; i < (size_t)frames * info->channels; i++) {
            store_sample(pcm + 3 * i, 3, 0, (uint32_t)samples[i] >> 8);
        }
        rfa_packet_coder *coder = rfa_packet_coder_init(memory, config);
        cpu_kernels kernels = *coder->kernels;
        kernels.joint.code = sample_block;
        coder->kernels = &kernels;
        for (uint32_t at = 0; at < frames; at += info->packet_frames) {
            rfa_packet_encode(coder, pcm + at * rfa_frame_size(info),
                              (uint32_t)min_size(frames - at, info->packet_frames), at, payload);
        }
    }
    free(payload);
    free(samples);
    free(memory);
}

const char *collect_joint_examples(const char *path, examples sets[2])
{
    SF_INFO info = {0};
    SNDFILE *file = sf_open(path, SFM_READ, &info);
    if (!file) {
        return sf_strerror(NULL);
    }
    rfa_packet_config config = {
        .info = {.channels = (uint32_t)info.channels, .bytes_per_sample = 3},
        .encodes = 1,
        .level = RFA_LEVEL_MAX,
        .joint = 1};
    config.info.packet_frames = rfa_packet_default_frames(&config.info);
    rfa_cpu_resolve(RFA_CPU_AUTO, &config.cpu);
    targets = sets;
    walk_run(file, &config);
    sf_close(file);
    return out_of_memory ? "out of memory" : NULL;
}
