/* The public FFTs: the report's, and a unitary bijection that has it inside its lifting steps. */
#include "intfft/public/handle.h"

#define ROOT_OF_HALF 1518500250 /* Q31 */

struct rfa_intfft {
    plan_handle handle;
    int log;
    int32_t *halves[2]; /* even and odd points: real parts, then imaginary ones */
};

rfa_status rfa_intfft_open(size_t size, int twiddle_bits, const rfa_options *options,
                           rfa_intfft **plan)
{
    if (plan) {
        *plan = NULL;
    }
    if (!plan || size < 2 || size > (size_t)1 << MAX_FFT_LOG || size & (size - 1) ||
        twiddle_bits < 1 || twiddle_bits > 31) {
        return RFA_ERROR_ARGUMENT;
    }
    rfa_status status;
    int log = bit_length(size) - 1;
    rfa_intfft *made = rfa_handle_open(sizeof *made, options, log, twiddle_bits, 0, &status);
    if (made) {
        made->log = log;
        made->halves[0] = made->handle.plan.halves;
        made->halves[1] = made->halves[0] + round_up(size, LANES);
    }
    *plan = made;
    return status;
}

void rfa_intfft_close(rfa_intfft *plan)
{
    rfa_handle_close((plan_handle *)plan);
}

/* Magnitudes at most double in a stage, and a lifting step passes them by at most sqrt(2). With
 * this limit every value, and the difference of a butterfly's outputs, stays below 2^30.5. */
int32_t rfa_intfft_limit(const rfa_intfft *plan)
{
    return plan ? (int32_t)1 << (30 - plan->log) : 0;
}

static int within_limit(const rfa_intfft *plan)
{
    const fft_plan *core = &plan->handle.plan;
    uint32_t limit = (uint32_t)rfa_intfft_limit(plan);
    int beyond = 0;
    for (size_t n = 0; n < (size_t)1 << plan->log; n++) {
        beyond |= magnitude32(core->points.re[n]) > limit;
        beyond |= magnitude32(core->points.im[n]) > limit;
    }
    return !beyond;
}

/* An inverse that drops no bit has found the one input, modulo 2^32, that gives this spectrum. */
static rfa_status run_report(rfa_intfft *plan, int32_t *re, int32_t *im, direction way)
{
    if (!plan || !re || !im || re == im) {
        return RFA_ERROR_ARGUMENT;
    }
    fft_plan *core = &plan->handle.plan;
    size_t bytes = sizeof *re << plan->log;
    const complex_array from = way == FORWARD ? core->points : core->bins;
    const complex_array to = way == FORWARD ? core->bins : core->points;
    memcpy(from.re, re, bytes);
    memcpy(from.im, im, bytes);
    if ((way == INVERSE && !core->kernels->unfft(core, plan->log)) || !within_limit(plan)) {
        return RFA_ERROR_RANGE;
    }
    if (way == FORWARD) {
        core->kernels->fft(core, plan->log);
    }
    memcpy(re, to.re, bytes);
    memcpy(im, to.im, bytes);
    return RFA_OK;
}

rfa_status rfa_intfft_forward(rfa_intfft *plan, int32_t *re, int32_t *im)
{
    return run_report(plan, re, im, FORWARD);
}

rfa_status rfa_intfft_inverse(rfa_intfft *plan, int32_t *re, int32_t *im)
{
    return run_report(plan, re, im, INVERSE);
}

/* x * gain * 2^(shift - 31), to the nearest; shift is from -31 to 30. */
static int32_t scaled(int32_t x, int64_t gain, int shift)
{
    return (int32_t)(((x * gain >> (30 - shift)) + 1) >> 1);
}

/* Adds or subtracts the rounded unitary FFT F of the even half to the odd half or, from the odd
 * half to the even one, its inverse: the same FFT with real and imaginary parts swapped. */
static void lift_half(rfa_intfft *plan, int from, int subtract)
{
    fft_plan *core = &plan->handle.plan;
    const int log = plan->log - 1;
    const size_t half = (size_t)1 << log;
    const int64_t gain = log % 2 ? ROOT_OF_HALF : (int64_t)1 << 31;
    int32_t *const points[2] = {core->points.re, core->points.im};
    const int32_t *const bins[2] = {core->bins.re, core->bins.im};
    const int32_t *source = plan->halves[from];
    int32_t *target = plan->halves[!from];
    int shift = core->kernels->headroom(source, round_up(2 * half, LANES));
    for (size_t n = 0; n < 2 * half; n++) {
        points[(n >> log) ^ (size_t)from][n & (half - 1)] =
            scaled(source[n], (int64_t)1 << 31, shift);
    }
    core->kernels->fft(core, log);
    for (size_t n = 0; n < 2 * half; n++) {
        int32_t value =
            scaled(bins[(n >> log) ^ (size_t)from][n & (half - 1)], gain, -shift - log / 2);
        target[n] = subtract ? wrap_sub(target[n], value) : wrap_add(target[n], value);
    }
}

static void rotate(int32_t *re, int32_t *im, twiddle w, direction way)
{
    for (int step = 0; step < 3; step++) {
        int32_t *target = step == 1 ? im : re;
        int32_t amount = step == 1 ? scaled(*re, w.sine, 0) : scaled(*im, w.tangent, 0);
        *target =
            (step == 1) == (way == FORWARD) ? wrap_add(*target, amount) : wrap_sub(*target, amount);
    }
}

/* After the three lifts the odd half holds E, the spectrum of the even points, and the even half
 * holds -O[-k]. The last stage is (E +- w O) / sqrt(2), each a turn by an eighth. */
static void last_stage(rfa_intfft *plan, int32_t *const parts[2], direction way)
{
    fft_plan *core = &plan->handle.plan;
    const int table_log = max_int(plan->log, TILE_LOG) - 1;
    const factor_table table = core->kernels->table(core, TABLE_STAGE, table_log);
    const twiddle eighth = twiddle_of(RIGHT_ANGLE / 2);
    const size_t half = (size_t)1 << (plan->log - 1);
    for (size_t k = 0; k < half; k++) {
        const size_t place = k << (table_log - (plan->log - 1));
        const twiddle w = {table.first[place], table.second[place]};
        /* A twiddle from a right angle on negates first, which cancels the sign. */
        uint32_t sign = 2 * k >= half ? 1 : UINT32_MAX;
        int32_t *even = plan->halves[1] + k;
        int32_t *odd = plan->halves[0] + ((half - k) & (half - 1));
        for (size_t i = 0; way == INVERSE && i < 2; i++) {
            odd[i * half] = parts[i][k];
            even[i * half] = parts[i][k + half];
            rotate(&even[i * half], &odd[i * half], eighth, INVERSE);
        }
        if (way == INVERSE) {
            rotate(odd, odd + half, w, INVERSE);
        }
        odd[0] = (int32_t)((uint32_t)odd[0] * sign);
        odd[half] = (int32_t)((uint32_t)odd[half] * sign);
        if (way == FORWARD) {
            rotate(odd, odd + half, w, FORWARD);
        }
        for (size_t i = 0; way == FORWARD && i < 2; i++) {
            rotate(&even[i * half], &odd[i * half], eighth, FORWARD);
            parts[i][k] = odd[i * half];
            parts[i][k + half] = even[i * half];
        }
    }
}

/* odd += F even; even -= F^-1 odd; odd += F even */
static rfa_status run_unitary(rfa_intfft *plan, int32_t *re, int32_t *im, direction way)
{
    if (!plan || !re || !im || re == im) {
        return RFA_ERROR_ARGUMENT;
    }
    int32_t *const parts[2] = {re, im};
    const size_t size = (size_t)1 << plan->log;
    memset(plan->halves[0], 0, sizeof *re * 2 * LANES);
    for (size_t n = 0; way == FORWARD && n < size; n++) {
        plan->halves[n % 2][n / 2] = re[n];
        plan->halves[n % 2][(size + n) / 2] = im[n];
    }
    if (way == INVERSE) {
        last_stage(plan, parts, INVERSE);
    }
    for (int step = 0; step < 3; step++) {
        lift_half(plan, step == 1, (step == 1) == (way == FORWARD));
    }
    if (way == FORWARD) {
        last_stage(plan, parts, FORWARD);
    }
    for (size_t n = 0; way == INVERSE && n < size; n++) {
        re[n] = plan->halves[n % 2][n / 2];
        im[n] = plan->halves[n % 2][(size + n) / 2];
    }
    return RFA_OK;
}

rfa_status rfa_intfft_unitary_forward(rfa_intfft *plan, int32_t *re, int32_t *im)
{
    return run_unitary(plan, re, im, FORWARD);
}

rfa_status rfa_intfft_unitary_inverse(rfa_intfft *plan, int32_t *re, int32_t *im)
{
    return run_unitary(plan, re, im, INVERSE);
}
