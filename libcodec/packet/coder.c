/* A coder's effort and memory. */
#include "packet/coder.h"

#include "bitstream/deflate.h"

static const effort efforts[] = {
    /* method, search, smallest, usual and largest size, slack, MDST gain, order, deflate level */
    [RFA_LEVEL_FAST] = {METHOD_SPECTRAL_BASIC, SEARCH_ONE_SIZE, 9, 10, 12, 0, NEVER, 8, 1},
    [RFA_LEVEL_DEFAULT] = {METHOD_SPECTRAL_HISTORY, SEARCH_SIZES, 6, 11, 13, 0, 16, 12, 6},
    [RFA_LEVEL_BEST] = {METHOD_SPECTRAL_NETWORK, SEARCH_WIDE, 6, 11, 14, 64, 0, 32, 7},
};

static int32_t *take_plane(arena *space, size_t frames)
{
    return arena_take_values(space, frames, PLANE_MARGIN);
}

static stream_writer take_streams(arena *space, size_t size, int32_t *ranges)
{
    stream_writer streams = {.ranges = ranges};
    streams.raw.data = arena_take(space, size);
    streams.symbols.data = arena_take(space, size);
    return streams;
}

/* Each chain of assignments lists the stages that share a plane, latest first. */
static void lay_out_encoder(rfa_packet_coder *coder, arena *space, size_t frames)
{
    spectral_space *spectral = &coder->spectral;
    linear_space *linear = &coder->linear;
    size_t stream_size = 2 * frames * sizeof(int32_t) + 2 + BITS_SLACK;
    coder->rows[0] = take_plane(space, frames);
    coder->rows[1] = take_plane(space, frames);
    spectral->principal = spectral->mdst;
    linear->residuals[0] = linear->excerpt = spectral->trial[0] = spectral->minor =
        spectral->probe = take_plane(space, frames);
    linear->residuals[1] = linear->excerpt_residual = spectral->trial[1] =
        take_plane(space, frames);
    int32_t *ranges = arena_take_values(space, 2 * frames, 0);
    coder->winner = take_streams(space, stream_size, ranges);
    coder->trial = take_streams(space, stream_size, ranges);
    spectral->sizes = arena_take(space, frames / RFA_MIN_BLOCK);
    coder->deflate.packed =
        arena_take(space, stream_size + remainder_bound(&coder->info, frames) / 8);
    coder->pairing.partners = arena_take(space, coder->info.channels * sizeof(uint16_t));
    coder->pairing.prints =
        arena_take(space, coder->info.channels > 2 ? PAIRING_PRINTS * sizeof(int16_t) : 0);
    coder->payload =
        arena_take(space, rfa_packet_bound(&coder->info, coder->info.packet_frames) + BITS_SLACK);
}

static void lay_out(rfa_packet_coder *coder, arena *space, const rfa_packet_config *config)
{
    size_t frames = round_up(config->max_frames ? config->max_frames : config->info.packet_frames,
                             RFA_MIN_BLOCK);
    /* An encoder's probes use the block-sized arrays, however short its packets are. */
    int block_log =
        size_log((uint32_t)(config->encodes ? RFA_MAX_BLOCK : min_size(frames, RFA_MAX_BLOCK)));
    *coder = (rfa_packet_coder){.info = config->info,
                                .effort = &efforts[min_int((int)config->level, RFA_LEVEL_BEST)],
                                .kernels = rfa_kernels_of(config->cpu)};
    rfa_plan_init(&coder->plan, space, &coder->kernels->transform, block_log - 1, 31, 1);
    rfa_model_init(&coder->model, space, &coder->kernels->model, (size_t)1 << block_log);
    coder->planes[0] = take_plane(space, frames);
    coder->planes[1] = take_plane(space, config->info.channels > 1 ? frames : 0);
    coder->ranking.read_list = coder->linear.signal = coder->spectral.mdst =
        take_plane(space, frames);
    coder->deflate.plain = (uint8_t *)coder->linear.signal;
    coder->block = take_plane(space, (size_t)1 << block_log);
    coder->blocks = arena_take(space, frames / RFA_MIN_BLOCK * sizeof *coder->blocks);
    coder->remainder = arena_take(space, remainder_bound(&config->info, frames) + BITS_SLACK);
    coder->deflate.zlib =
        arena_take(space, config->encodes ? RFA_DEFLATE_SCRATCH : RFA_INFLATE_SCRATCH);
    coder->reader = arena_take(space, sizeof *coder->reader);
    if (config->joint) {
        rfa_joint_space_init(&coder->joint, space, config, frames, (size_t)1 << block_log);
    }
    if (config->encodes) {
        lay_out_encoder(coder, space, frames);
    }
    if (config->encodes && config->level != RFA_LEVEL_FAST && !config->compatible) {
        for (int i = 0; i < 2; i++) {
            coder->ranking.ranks[i] = take_plane(space, frames);
            coder->ranking.lists[i] = take_plane(space, frames);
        }
    }
}

size_t rfa_packet_coder_size(const rfa_packet_config *config)
{
    rfa_packet_coder coder;
    arena space = {0};
    arena_take(&space, sizeof coder);
    lay_out(&coder, &space, config);
    return arena_size(&space);
}

rfa_packet_coder *rfa_packet_coder_init(void *memory, const rfa_packet_config *config)
{
    arena space = arena_over(memory);
    rfa_packet_coder *coder = arena_take(&space, sizeof *coder);
    lay_out(coder, &space, config);
    return coder;
}
