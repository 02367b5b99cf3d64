/* The public DCT-IV and lapped transform. */
#include "codec/paths.h"
#include "rfa_intfft.h"

#include <math.h>
#include <string.h>

#define LENGTH (2 * RFA_MAX_BLOCK)

typedef int32_t channels[2][LENGTH];

static channels input, output;
static uint64_t seed = 1;

static rfa_intmdct *open_plan(rfa_cpu cpu)
{
    rfa_options options = RFA_INIT(rfa_options);
    rfa_intmdct *plan;
    options.cpu = cpu;
    CHECK_EQUAL(rfa_intmdct_open(&options, &plan), RFA_OK);
    return plan;
}

/* Blocks of any size and overlap that fill LENGTH. */
static size_t random_blocks(rfa_block *blocks)
{
    size_t count = 0;
    for (uint32_t left = LENGTH, previous = 0; left > 0;) {
        uint32_t size = (uint32_t)RFA_MIN_BLOCK << next_random(&seed) % 9;
        uint32_t overlap = (size < previous ? size : previous) >> next_random(&seed) % 3;
        if (size <= left) {
            blocks[count++] = (rfa_block){size, overlap < RFA_MIN_OVERLAP ? 0 : overlap};
            left -= previous = size;
        }
    }
    return count;
}

/* One path undoes another, in both orders, so the paths agree. */
static void test_bijection(rfa_intmdct *plan, rfa_intmdct *portable, fill kind, int32_t peak,
                           int paired)
{
    rfa_block blocks[LENGTH / RFA_MIN_BLOCK];
    size_t count = random_blocks(blocks);
    int32_t *second = paired ? output[1] : NULL;
    fill_values(input[0], LENGTH, kind, -peak - 1, peak, &seed);
    fill_values(input[1], LENGTH, kind, -peak - 1, peak, &seed);
    memcpy(output, input, sizeof input);
    CHECK_EQUAL(rfa_intmdct_forward(plan, blocks, count, output[0], second), RFA_OK);
    CHECK(memcmp(output, input, sizeof input) != 0);
    CHECK_EQUAL(rfa_intmdct_inverse(portable, blocks, count, output[0], second), RFA_OK);
    CHECK(memcmp(output, input, sizeof input) == 0);
    CHECK_EQUAL(rfa_intmdct_inverse(plan, blocks, count, output[0], second), RFA_OK);
    CHECK_EQUAL(rfa_intmdct_forward(portable, blocks, count, output[0], second), RFA_OK);
    CHECK(memcmp(output, input, sizeof input) == 0);
}

/* The window at `distance` samples inside a boundary; negative is outside. */
static double window(double distance, double overlap)
{
    double t = overlap > 0 ? fmin(fmax(0.5 + distance / overlap, 0), 1) : distance > 0;
    return sin(PI / 2 * (0.6 * t + 0.4 * pow(sin(PI * t / 2), 2)));
}

/* The mean square error of some bins of the block at `start`, against the MDCT's definition. */
static double block_error(int channel, long start, long size, long overlap, long next_overlap)
{
    static double windowed[LENGTH];
    const int bins = 24;
    double sum = 0;
    long first = -overlap / 2;
    long end = size + next_overlap / 2;
    for (long n = first; n < end; n++) {
        windowed[start + n] = input[channel][start + n] * window((double)n + 0.5, (double)overlap) *
                              window((double)(size - n) - 0.5, (double)next_overlap);
    }
    for (int i = 0; i < bins; i++) {
        long k = (long)(next_random(&seed) % (uint32_t)size);
        double exact = 0;
        for (long n = first; n < end; n++) {
            exact += windowed[start + n] *
                     cos(PI * ((double)n + 0.5) * ((double)k + 0.5) / (double)size);
        }
        sum += pow(exact * sqrt(2.0 / (double)size) - output[channel][start + k], 2);
    }
    return sum / bins;
}

/* The first block alone is a DCT-IV; with the second it is lapped. */
static void test_accuracy(rfa_intmdct *plan, uint32_t size, size_t count, int paired)
{
    const rfa_block blocks[] = {{size, 0}, {size, size / 2}};
    fill_values(input[0], LENGTH, FILL_RANDOM, -8000, 8000, &seed);
    fill_values(input[1], LENGTH, FILL_RANDOM, -8000, 8000, &seed);
    memcpy(output, input, sizeof input);
    CHECK_EQUAL(rfa_intmdct_forward(plan, blocks, count, output[0], paired ? output[1] : NULL),
                RFA_OK);
    double error = block_error(0, 0, size, 0, count > 1 ? size / 2 : 0);
    error += count > 1 ? block_error(paired, size, size, size / 2, 0)
                       : block_error(paired, 0, size, 0, 0);
    CHECK(error / 2 < (paired ? 0.45 : 0.9));
}

static void test_arguments(rfa_intmdct *plan)
{
    const rfa_block bad[][2] = {{{64, 32}, {64, 0}}, {{32, 0}, {64, 0}},
                                {{64, 0}, {96, 0}},  {{64, 0}, {128, 128}},
                                {{64, 0}, {64, 16}}, {{64, 0}, {2 * RFA_MAX_BLOCK, 0}}};
    memcpy(output, input, sizeof input);
    for (size_t i = 0; i < COUNT(bad); i++) {
        CHECK_EQUAL(rfa_intmdct_forward(plan, bad[i], 2, output[0], output[1]), RFA_ERROR_ARGUMENT);
    }
    CHECK(memcmp(output, input, sizeof input) == 0);
}

int main(void)
{
    rfa_intmdct *portable = open_plan(RFA_CPU_PORTABLE);
    for (rfa_cpu cpu = RFA_CPU_AUTO; next_path(&cpu);) {
        rfa_intmdct *plan = open_plan(cpu);
        for (int i = 0; i < 4 * FILLS; i++) {
            test_bijection(plan, portable, (fill)(i / 4), i & 2 ? INT32_MAX : 32767, i & 1);
        }
        rfa_intmdct_close(plan);
    }
    for (uint32_t size = RFA_MIN_BLOCK; size <= RFA_MAX_BLOCK; size *= 2) {
        for (int i = 0; i < 4; i++) {
            test_accuracy(portable, size, i & 2 ? 2 : 1, i & 1);
        }
    }
    test_arguments(portable);
    rfa_intmdct_close(portable);
    return 0;
}
