/* The joint method under choices that no encoder would make, as a hostile file can: any blocks,
 * lags, other channels and exponents, on values of any size. Every path must write the same
 * streams, and read the values back from them. */
#include "packet/methods/joint.h"
#include "codec/paths.h"

#define TRIALS 24
#define MOST_FRAMES 3000
#define MOST_CHANNELS (MAX_OTHERS + 2)
#define MOST_BLOCKS (MOST_FRAMES / RFA_MIN_BLOCK + 1)

/* Twelve bytes hold any residual. */
#define STREAM_SIZE (2 * 12 * MOST_BLOCKS * RFA_MIN_BLOCK)

/* The span is the whole packet of the last one or two channels. */
typedef struct trial {
    rfa_info info;
    int coded;
    uint32_t history, period;
    int32_t samples[2 * MOST_FRAMES * MOST_CHANNELS];
    joint_header header;
    rfa_block blocks[MOST_BLOCKS];
    block_lags lags[MOST_BLOCKS];
} trial;

typedef struct written {
    uint8_t bytes[2][STREAM_SIZE + BITS_SLACK];
    size_t sizes[2];
} written;

static uint64_t seed = 1;

static uint32_t below(size_t limit)
{
    return (uint32_t)((uint64_t)next_random(&seed) * limit >> 32);
}

static uint32_t power_of_two(uint32_t least, size_t most)
{
    return least << below((size_t)bit_length(most / least));
}

static void choose_audio(trial *t)
{
    t->info = (rfa_info){.encoding = below(4) ? RFA_ENCODING_SIGNED : RFA_ENCODING_FLOAT,
                         .bytes_per_sample = 4,
                         .channels = 1 + below(MOST_CHANNELS),
                         .packet_frames = 1 + below(MOST_FRAMES)};
    t->coded = t->info.channels > 1 && below(3) ? 2 : 1;
    t->history = below(MOST_FRAMES);
    t->period = 1 + below(t->info.packet_frames);
    const int32_t high = INT32_MAX >> (below(2) ? 0 : below(31));
    const size_t once = (size_t)t->period * t->info.channels;
    fill_values(t->samples, once, below(2) ? FILL_RANDOM : (fill)below(FILLS), -high - 1, high,
                &seed);
    for (size_t i = once; i < COUNT(t->samples); i++) {
        t->samples[i] = t->samples[i - once];
    }
}

static uint32_t choose_lag(const trial *t)
{
    const uint32_t lags[] = {0, t->period, 2 * t->period, below(2 * MOST_FRAMES),
                             below(1 << LAG_BITS)};
    return lags[below(COUNT(lags))];
}

static void choose_blocks(trial *t)
{
    size_t count = 0;
    for (size_t left = round_up(t->info.packet_frames, RFA_MIN_BLOCK); left > 0; count++) {
        rfa_block *block = &t->blocks[count];
        *block = (rfa_block){power_of_two(RFA_MIN_BLOCK, min_size(left, RFA_MAX_BLOCK)), 0};
        if (count) {
            block->overlap = power_of_two(RFA_MIN_OVERLAP, min_size(block->size, block[-1].size));
        }
        t->lags[count][0] = choose_lag(t);
        t->lags[count][1] = t->lags[count][0] ? choose_lag(t) : 0;
        left -= block->size;
    }
    t->header.cuts = (partition){t->blocks, count};
}

static void choose_header(trial *t)
{
    const uint32_t done = t->info.channels - (uint32_t)t->coded;
    t->header = (joint_header){.whitening = (int)below(MAX_WHITENING + 1),
                               .other_count = (int)below(min_size(done, MAX_OTHERS) + 1)};
    for (int i = 0; i < t->header.other_count; i++) {
        t->header.others[i] = below(done);
    }
    for (int i = 0; i < t->coded; i++) {
        t->header.exponents[i] = below(2) ? 0 : unzigzag(below(below(2) ? 64 : 4095));
    }
    choose_blocks(t);
}

static const int32_t *frame_of(const trial *t, size_t frame)
{
    return t->samples + (t->history + frame) * t->info.channels;
}

static int32_t value_of(const trial *t, int channel, size_t frame)
{
    return frame_of(t, frame + 1)[channel - t->coded];
}

/* The memory is dirty, as a coder must not depend on what it holds. */
static rfa_packet_coder *make_coder(const trial *t, rfa_cpu cpu, int encodes, void **memory,
                                    span *s)
{
    const rfa_packet_config config = {.info = t->info, .cpu = cpu, .encodes = encodes, .joint = 1};
    const size_t size = rfa_packet_coder_size(&config);
    const uint32_t frames = t->info.packet_frames;
    const uint32_t done = t->info.channels - (uint32_t)t->coded;
    *memory = memset(check_alloc(size), 0x35 * (int)cpu, size);
    rfa_packet_coder *coder = rfa_packet_coder_init(*memory, &config);
    coder->view = (packet_view){.pcm = (const uint8_t *)frame_of(t, 0),
                                .frames = frames,
                                .history = t->history,
                                .done = done,
                                .current = {t->coded, {done, done + 1}, frames}};
    for (uint32_t c = 0; c < t->info.channels; c++) {
        coder->joint.order[c] = (uint16_t)c;
    }
    *s = (span){.frames = frames};
    for (int i = 0; i < t->coded; i++) {
        s->channels[i] = coder->planes[i];
        memset(s->channels[i] - MAX_ORDER, 0, MAX_ORDER * sizeof **s->channels);
    }
    return coder;
}

static void encode(const trial *t, rfa_cpu cpu, written *out)
{
    void *memory;
    span s;
    rfa_packet_coder *coder = make_coder(t, cpu, 1, &memory, &s);
    for (int i = 0; i < t->coded; i++) {
        for (size_t n = 0; n < s.frames; n++) {
            coder->planes[i][n] = value_of(t, i, n);
        }
    }
    memcpy(coder->joint.lags, t->lags, t->header.cuts.count * sizeof *t->lags);
    stream_writer streams = coder->trial;
    streams.raw = bits_writer(out->bytes[0], STREAM_SIZE);
    streams.symbols = bits_writer(out->bytes[1], STREAM_SIZE);
    rfa_joint_encode(coder, &s, &t->header, &streams);
    out->sizes[0] = bits_align(&streams.raw);
    out->sizes[1] = bits_align(&streams.symbols);
    CHECK(!bits_full(&streams.raw) && !bits_full(&streams.symbols));
    free(memory);
}

static void check_decoding(const trial *t, rfa_cpu cpu, const written *in)
{
    void *memory;
    span s;
    rfa_packet_coder *coder = make_coder(t, cpu, 0, &memory, &s);
    coder->reader->raw = bits_reader(in->bytes[0], in->sizes[0]);
    coder->reader->symbols = bits_reader(in->bytes[1], in->sizes[1]);
    CHECK_EQUAL(rfa_joint_decode(coder, &s, (coding){MODEL_NETWORK, CODER_RANS}, coder->reader),
                RFA_OK);
    for (int i = 0; i < t->coded; i++) {
        for (size_t n = 0; n < s.frames; n++) {
            CHECK_EQUAL(coder->planes[i][n], value_of(t, i, n));
        }
    }
    free(memory);
}

int main(void)
{
    static trial t;
    static written expected, got;
    for (int i = 0; i < TRIALS; i++) {
        choose_audio(&t);
        choose_header(&t);
        encode(&t, RFA_CPU_PORTABLE, &expected);
        for (rfa_cpu cpu = RFA_CPU_AUTO; next_path(&cpu);) {
            encode(&t, cpu, &got);
            for (int k = 0; k < 2; k++) {
                CHECK_EQUAL(got.sizes[k], expected.sizes[k]);
                CHECK(!memcmp(got.bytes[k], expected.bytes[k], got.sizes[k]));
            }
            check_decoding(&t, cpu, &expected);
        }
    }
    return 0;
}
