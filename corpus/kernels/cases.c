#include "corpus/kernels/cases.h"

#include "packet/methods/methods.h"

#include <stdlib.h>

int workbench_open(workbench *bench, rfa_cpu cpu, size_t block)
{
    const rfa_packet_config config = {
        .info = {.channels = 2, .bytes_per_sample = 4, .packet_frames = 4 * CASE_VALUES},
        .cpu = cpu,
        .encodes = 1};
    *bench = (workbench){.memory = calloc(rfa_packet_coder_size(&config), 1), .block = block};
    if (!bench->memory) {
        return 0;
    }
    bench->coder = rfa_packet_coder_init(bench->memory, &config);
    for (size_t i = 0; i < CASE_VALUES / block; i++) {
        bench->coder->blocks[i] = (rfa_block){(uint32_t)block, i ? (uint32_t)block : 0};
    }
    return 1;
}

void workbench_fill(workbench *bench, uint64_t seed, int bits, int extreme)
{
    int32_t *const planes[] = {bench->coder->planes[0], bench->coder->planes[1],
                               bench->coder->spectral.mdst};
    for (size_t n = 0; n < 3 * CASE_VALUES; n++) {
        seed = seed * 6364136223846793005U + 1442695040888963407U;
        int32_t value = (int32_t)(seed >> 32);
        value = extreme && seed >> 30 & 1 ? INT32_MAX ^ (value >> 31) : value >> (n / 512 % 3);
        planes[n / CASE_VALUES][n % CASE_VALUES] = value >> (32 - bits);
    }
    bench->result = 0;
}

static partition cuts_of(const workbench *bench)
{
    return (partition){bench->coder->blocks, CASE_VALUES / bench->block};
}

static void run_fft(workbench *bench, int way)
{
    fft_plan *plan = &bench->coder->plan;
    size_t bytes = bench->block * sizeof(int32_t);
    const complex_array from = way == FORWARD ? plan->points : plan->bins;
    const complex_array to = way == FORWARD ? plan->bins : plan->points;
    int log = size_log((uint32_t)bench->block);
    for (size_t at = 0; at < CASE_VALUES; at += bench->block) {
        memcpy(from.re, bench->coder->planes[0] + at, bytes);
        memcpy(from.im, bench->coder->planes[1] + at, bytes);
        if (way == FORWARD) {
            plan->kernels->fft(plan, log);
        } else {
            bench->result += (uint64_t)plan->kernels->unfft(plan, log);
        }
        memcpy(bench->coder->planes[0] + at, to.re, bytes);
        memcpy(bench->coder->planes[1] + at, to.im, bytes);
    }
}

enum {
    DCT,
    FOLD,
    MDCT,
    MDST,
    TO_ROWS,
    TO_BANDS
};

/* The variant is twice the kernel, plus the direction. */
static void run_blocks(workbench *bench, int variant)
{
    rfa_packet_coder *coder = bench->coder;
    fft_plan *plan = &coder->plan;
    const uint32_t size = (uint32_t)bench->block;
    const int log = size_log(size);
    const direction way = (direction)(variant % 2);
    for (size_t at = 0; at < CASE_VALUES; at += size) {
        int32_t *a = coder->planes[0] + at;
        int32_t *b = coder->planes[1] + at;
        switch (variant / 2) {
        case DCT:
            plan->kernels->dct(plan, log, a, b, LIFT_ADD);
            break;
        case FOLD:
            plan->kernels->fold(plan, log, a + size / 2, way);
            break;
        case MDCT:
            plan->kernels->mdct(plan, a, (rfa_block){size, at ? size : 0}, size, b);
            break;
        case MDST:
            plan->kernels->mdst(plan, log, a);
            break;
        default:
            (variant / 2 == TO_ROWS ? coder->kernels->model.to_rows
                                    : coder->kernels->model.to_bands)(a, size / LANES, b);
        }
    }
}

/* The variant is twice the number of channels, plus the direction. */
static void run_lapped(workbench *bench, int variant)
{
    rfa_packet_coder *coder = bench->coder;
    (variant % 2 == FORWARD ? rfa_lapped_forward : rfa_lapped_inverse)(
        &coder->plan, cuts_of(bench), coder->planes[0], variant / 2 > 1 ? coder->planes[1] : NULL);
}

static void run_stereo(workbench *bench, int variant)
{
    rfa_packet_coder *coder = bench->coder;
    rfa_model_start_stereo(&coder->model);
    coder->kernels->model.stereo(&coder->model, cuts_of(bench), coder->planes[0],
                                 variant / 2 ? coder->spectral.mdst : NULL, coder->planes[1],
                                 (direction)(variant % 2));
}

static void run_encode(workbench *bench, int number)
{
    stream_writer *streams = &bench->coder->winner;
    streams->raw = bits_writer(streams->raw.data, 32 * CASE_VALUES);
    streams->symbols = bits_writer(streams->symbols.data, 32 * CASE_VALUES);
    if (number == METHOD_LINEAR_STEADY) {
        rfa_model_fit_steady(&bench->coder->model, bench->coder->planes, CASE_VALUES);
    }
    rfa_model_encode(&bench->coder->model, rfa_method((method_number)number)->coding,
                     cuts_of(bench), bench->coder->planes, streams);
    bench->result = bits_align(&streams->raw) << 20 ^ bits_align(&streams->symbols);
}

static void run_decode(workbench *bench, int number)
{
    rfa_packet_coder *coder = bench->coder;
    coder->reader->raw = bits_reader(coder->winner.raw.data, coder->winner.raw.size);
    coder->reader->symbols = bits_reader(coder->winner.symbols.data, coder->winner.symbols.size);
    bench->result =
        (uint64_t)rfa_model_decode(&coder->model, rfa_method((method_number)number)->coding,
                                   cuts_of(bench), coder->planes, coder->reader);
}

enum {
    PREDICT,
    RESTORE,
    UNWHITEN,
    AUTOCORRELATE,
    MIX,
    DIFFERENCES,
    SIDE,
    COST
};

static void run_filter(workbench *bench, int which)
{
    static const predictor p = {
        12, 10, 1, {900, -400, 300, -250, 200, -150, 90, -70, 50, -30, 20, -9}};
    const filter_kernels *kernels = &bench->coder->kernels->filter;
    int32_t *a = bench->coder->planes[0];
    int32_t *b = bench->coder->planes[1];
    int64_t sums[MAX_ORDER + 1];
    switch (which) {
    case PREDICT:
        kernels->predict(&p, a, CASE_VALUES, b);
        break;
    case RESTORE:
        rfa_restore(&p, a, CASE_VALUES);
        break;
    case UNWHITEN:
        kernels->unwhiten(2, a, CASE_VALUES);
        break;
    case AUTOCORRELATE:
        kernels->autocorrelate(a, CASE_VALUES, p.order, b, sums);
        for (int lag = 0; lag <= p.order; lag++) {
            bench->result = bench->result * 31 + (uint64_t)sums[lag];
        }
        break;
    case MIX:
        kernels->mix(a, 181, b, -181, CASE_VALUES, b);
        break;
    case DIFFERENCES:
        kernels->predict(&(predictor){2, 0, 0, {2, -1}}, a, CASE_VALUES, b);
        break;
    case SIDE:
        kernels->mix(b, 256, a, -256, CASE_VALUES, b);
        break;
    default:
        bench->result = (uint64_t)kernels->cost(a, CASE_VALUES, 1);
    }
}

/* The variant is twice the sample size, plus the direction. */
static void run_samples(workbench *bench, int variant)
{
    rfa_packet_coder *coder = bench->coder;
    if (variant % 2 == FORWARD) {
        coder->kernels->pcm.split((uint8_t *)coder->spectral.mdst, variant / 2, CASE_VALUES,
                                  coder->planes[0], coder->planes[1]);
    } else {
        coder->kernels->pcm.join(coder->planes[0], coder->planes[1], variant / 2, CASE_VALUES,
                                 (uint8_t *)coder->spectral.mdst);
    }
}

const kernel_case kernel_cases[] = {
    {"FFT, with copies in and out", 2, FORWARD, run_fft, NULL},
    {"inverse FFT, with copies", 2, INVERSE, run_fft, NULL},
    {"rounded DCT-IV", 1, 2 * DCT, run_blocks, NULL},
    {"integer MDCT, pair", 2, 4, run_lapped, NULL},
    {"inverse MDCT, pair", 2, 5, run_lapped, NULL},
    {"integer MDCT, lone", 1, 2, run_lapped, NULL},
    {"inverse MDCT, lone", 1, 3, run_lapped, NULL},
    {"fold", 1, 2 * FOLD, run_blocks, NULL},
    {"unfold", 1, 2 * FOLD + 1, run_blocks, NULL},
    {"rounded MDCT", 1, 2 * MDCT, run_blocks, NULL},
    {"rounded DST-IV", 1, 2 * MDST, run_blocks, NULL},
    {"bands to rows", 1, 2 * TO_ROWS, run_blocks, NULL},
    {"rows to bands", 1, 2 * TO_BANDS, run_blocks, NULL},
    {"stereo, subtract", 2, 0, run_stereo, NULL},
    {"stereo, add", 2, 1, run_stereo, NULL},
    {"stereo with MDST, subtract", 2, 2, run_stereo, NULL},
    {"stereo with MDST, add", 2, 3, run_stereo, NULL},
    {"encode, basic model", 2, METHOD_SPECTRAL_BASIC, run_encode, NULL},
    {"decode, basic model", 2, METHOD_SPECTRAL_BASIC, run_decode, run_encode},
    {"encode, history model", 2, METHOD_SPECTRAL_HISTORY, run_encode, NULL},
    {"decode, history model", 2, METHOD_SPECTRAL_HISTORY, run_decode, run_encode},
    {"encode, network", 2, METHOD_SPECTRAL_NETWORK, run_encode, NULL},
    {"decode, network", 2, METHOD_SPECTRAL_NETWORK, run_decode, run_encode},
    {"encode, steady", 2, METHOD_LINEAR_STEADY, run_encode, NULL},
    {"decode, steady", 2, METHOD_LINEAR_STEADY, run_decode, run_encode},
    {"predict, order 12", 1, PREDICT, run_filter, NULL},
    {"restore, order 12", 1, RESTORE, run_filter, NULL},
    {"unwhiten", 1, UNWHITEN, run_filter, NULL},
    {"autocorrelate, 13 lags", 1, AUTOCORRELATE, run_filter, NULL},
    {"mix", 1, MIX, run_filter, NULL},
    {"second differences", 1, DIFFERENCES, run_filter, NULL},
    {"side", 1, SIDE, run_filter, NULL},
    {"cost", 1, COST, run_filter, NULL},
    {"split 16-bit frames", 2, 4, run_samples, NULL},
    {"join 16-bit frames", 2, 5, run_samples, NULL},
    {"split 24-bit frames", 2, 6, run_samples, NULL},
    {"join 24-bit frames", 2, 7, run_samples, NULL},
};

const size_t kernel_case_count = sizeof kernel_cases / sizeof *kernel_cases;
