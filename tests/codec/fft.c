/* The two public FFTs. */
#include "codec/paths.h"
#include "codec/report_vector.h"
#include "intfft/plan.h"

#include <complex.h>
#include <math.h>

#define LARGEST 65536

typedef struct points {
    int32_t re[LARGEST], im[LARGEST];
} points;

typedef rfa_status (*transform)(rfa_intfft *, int32_t *, int32_t *);

static points input, output, other;
static uint64_t seed = 1;

static rfa_intfft *open_plan(size_t size, int twiddle_bits, rfa_cpu cpu)
{
    rfa_options options = RFA_INIT(rfa_options);
    rfa_intfft *plan;
    options.cpu = cpu;
    CHECK_EQUAL(rfa_intfft_open(size, twiddle_bits, &options, &plan), RFA_OK);
    return plan;
}

static void fill_points(points *x, size_t size, fill kind, int32_t low, int32_t high)
{
    fill_values(x->re, size, kind, low, high, &seed);
    fill_values(x->im, size, kind, low, high, &seed);
}

static void copy(points *to, const points *from, size_t size)
{
    memcpy(to->re, from->re, size * sizeof *to->re);
    memcpy(to->im, from->im, size * sizeof *to->im);
}

static int same(const points *a, const points *b, size_t size)
{
    return !memcmp(a->re, b->re, size * sizeof *a->re) &&
           !memcmp(a->im, b->im, size * sizeof *a->im);
}

static double complex point(const points *x, size_t n)
{
    return x->re[n] + I * x->im[n];
}

static void apply(transform run, rfa_intfft *plan, const points *from, points *to, size_t size)
{
    copy(to, from, size);
    CHECK_EQUAL(run(plan, to->re, to->im), RFA_OK);
}

/* The report's butterfly, in 64 bits so that an overflow in the library would show. */
static void plain_butterfly(int64_t *re, int64_t *im, size_t half, size_t k, int bits)
{
    int64_t x = re[half];
    int64_t y = im[half];
    int64_t sign = 2 * k > half ? -1 : 1;
    twiddle w =
        twiddle_of((uint32_t)((uint64_t)(sign < 0 ? half - k : k) * 2 * RIGHT_ANGLE / half));
    int64_t tangent = w.tangent >> (31 - bits);
    int64_t sine = w.sine >> (31 - bits);
    x -= sign * (tangent * y >> bits);
    y += sign * (sine * x >> bits);
    x -= sign * (tangent * y >> bits);
    int64_t turned_re = 2 * k == half ? -im[half] : sign * x;
    int64_t turned_im = 2 * k == half ? re[half] : sign * y;
    re[half] = re[0] - turned_re;
    im[half] = im[0] - turned_im;
    re[0] += turned_re;
    im[0] += turned_im;
}

static void check_against_plain_algorithm(size_t size, int bits)
{
    static int64_t re[LARGEST];
    static int64_t im[LARGEST];
    for (size_t n = 0; n < size; n++) {
        size_t reversed = 0;
        for (size_t bit = 1; bit < size; bit *= 2) {
            reversed = 2 * reversed + ((n & bit) != 0);
        }
        re[reversed] = input.re[n];
        im[reversed] = input.im[n];
    }
    for (size_t half = 1; half < size; half *= 2) {
        for (size_t n = 0; n < size; n++) {
            if (!(n & half)) {
                plain_butterfly(re + n, im + n, half, n % half, bits);
            }
        }
    }
    for (size_t k = 0; k < size; k++) {
        CHECK(re[k] == output.re[k] && im[k] == output.im[k]);
    }
}

static void test_round_trips(size_t size, int bits, rfa_cpu cpu)
{
    rfa_intfft *plan = open_plan(size, bits, cpu);
    int32_t limit = rfa_intfft_limit(plan);
    CHECK_EQUAL(limit, (1 << 30) / size);
    for (fill kind = FILL_RANDOM; kind < FILLS; kind++) {
        fill_points(&input, size, kind, -limit, limit);
        apply(rfa_intfft_forward, plan, &input, &output, size);
        if (size < 8192 || kind == FILL_EXTREMES) {
            check_against_plain_algorithm(size, bits);
        }
        apply(rfa_intfft_inverse, plan, &output, &other, size);
        CHECK(same(&other, &input, size));
    }
    rfa_intfft_close(plan);
}

static void test_refusals(size_t size, rfa_cpu cpu)
{
    rfa_intfft *plan = open_plan(size, 31, cpu);
    int32_t limit = rfa_intfft_limit(plan);
    fill_points(&input, size, FILL_RANDOM, -100, 100);
    apply(rfa_intfft_forward, plan, &input, &output, size);
    output.im[next_random(&seed) % size]++;
    copy(&other, &output, size);
    CHECK_EQUAL(rfa_intfft_inverse(plan, other.re, other.im), RFA_ERROR_RANGE);
    CHECK(same(&other, &output, size));

    /* Every sum is even here, but the input would be an impulse beyond the limit. */
    fill_points(&output, size, FILL_HIGHEST, 0, limit + 1);
    CHECK_EQUAL(rfa_intfft_inverse(plan, output.re, output.im), RFA_ERROR_RANGE);

    input.im[size - 1] = -limit - 1;
    copy(&other, &input, size);
    CHECK_EQUAL(rfa_intfft_forward(plan, other.re, other.im), RFA_ERROR_RANGE);
    CHECK(same(&other, &input, size));
    rfa_intfft_close(plan);
}

static void test_unitary_bijection(size_t size, rfa_cpu cpu)
{
    rfa_intfft *plan = open_plan(size, 31, cpu);
    rfa_intfft *portable = open_plan(size, 31, RFA_CPU_PORTABLE);
    for (fill kind = FILL_RANDOM; kind < (size < 8192 ? FILLS : FILL_HIGHEST); kind++) {
        fill_points(&input, size, kind, INT32_MIN, INT32_MAX);
        apply(rfa_intfft_unitary_forward, plan, &input, &output, size);
        apply(rfa_intfft_unitary_inverse, portable, &output, &other, size);
        CHECK(same(&other, &input, size));
        apply(rfa_intfft_unitary_inverse, plan, &input, &output, size);
        apply(rfa_intfft_unitary_forward, plan, &output, &other, size);
        CHECK(same(&other, &input, size));
    }
    rfa_intfft_close(plan);
    rfa_intfft_close(portable);
}

static double energy(const points *x, size_t size)
{
    double sum = 0;
    for (size_t n = 0; n < size; n++) {
        sum += (double)x->re[n] * x->re[n] + (double)x->im[n] * x->im[n];
    }
    return sum;
}

/* The DFT of every stride-th point of the input from `first` on, in double precision. */
static void exact_dft(size_t first, size_t stride, size_t size, double complex *bins)
{
    if (size == 1) {
        bins[0] = point(&input, first);
        return;
    }
    exact_dft(first, 2 * stride, size / 2, bins);
    exact_dft(first + stride, 2 * stride, size / 2, bins + size / 2);
    for (size_t k = 0; k < size / 2; k++) {
        double complex odd = bins[k + size / 2] * cexp(2 * PI * I * (double)k / (double)size);
        bins[k + size / 2] = bins[k] - odd;
        bins[k] += odd;
    }
}

/* The RMS error of each part of output / gain, against the unitary DFT. */
static double dft_error(size_t size, double gain)
{
    static double complex bins[LARGEST];
    double sum = 0;
    exact_dft(0, 1, size, bins);
    for (size_t k = 0; k < size; k++) {
        sum += pow(cabs(point(&output, k) / gain - bins[k] / sqrt((double)size)), 2);
    }
    return sqrt(sum / (2 * (double)size));
}

static void test_accuracy_and_parseval(size_t size)
{
    rfa_intfft *plan = open_plan(size, 31, RFA_CPU_AUTO);
    double root = sqrt((double)size);
    fill_points(&input, size, FILL_RANDOM, -16384, 16384);
    double norm = sqrt(energy(&input, size));
    apply(rfa_intfft_forward, plan, &input, &output, size);
    CHECK(dft_error(size, root) < 0.6);
    CHECK(fabs(sqrt(energy(&output, size)) / root - norm) < root);

    const int32_t peaks[] = {100, 32768, (int32_t)((1 << 28) / root)};
    for (size_t i = 0; i < COUNT(peaks); i++) {
        fill_points(&input, size, FILL_RANDOM, -peaks[i], peaks[i]);
        norm = sqrt(energy(&input, size));
        double bound = 1 + norm * (root + 4) / (1 << 26);
        apply(rfa_intfft_unitary_forward, plan, &input, &output, size);
        CHECK(dft_error(size, 1) < bound);
        CHECK(fabs(sqrt(energy(&output, size)) - norm) < bound * root);
    }
    rfa_intfft_close(plan);
}

/* The product of two spectra is that of the circular convolution, or with one conjugated, of the
 * correlation. */
static void test_product_theorem(int correlate)
{
    static points spectra[2];
    const size_t size = 512;
    const double scale = 1 << 14;
    rfa_intfft *plan = open_plan(size, 31, RFA_CPU_AUTO);
    fill_points(&input, size, FILL_RANDOM, -30000, 30000);
    fill_points(&other, size, FILL_RANDOM, -30000, 30000);
    apply(rfa_intfft_forward, plan, &input, &spectra[0], size);
    apply(rfa_intfft_unitary_forward, plan, &other, &spectra[1], size);
    for (size_t k = 0; k < size; k++) {
        double complex first = point(&spectra[0], k);
        double complex product = (correlate ? conj(first) : first) * point(&spectra[1], k) / scale;
        output.re[k] = (int32_t)lround(creal(product));
        output.im[k] = (int32_t)lround(cimag(product));
    }
    CHECK_EQUAL(rfa_intfft_unitary_inverse(plan, output.re, output.im), RFA_OK);
    double typical = sqrt(energy(&output, size) / (double)size);
    for (size_t lag = 0; lag < size; lag++) {
        double complex sum = 0;
        for (size_t n = 0; n < size; n++) {
            sum += correlate ? conj(point(&input, n)) * point(&other, (n + lag) % size)
                             : point(&input, n) * point(&other, (size + lag - n) % size);
        }
        CHECK(cabs(sum / scale - point(&output, lag)) < typical / 4000);
    }
    rfa_intfft_close(plan);
}

static void test_sines(void)
{
    for (uint32_t angle = 0; angle <= RIGHT_ANGLE; angle += RIGHT_ANGLE / 32768) {
        double radians = angle * (PI / 2) / RIGHT_ANGLE;
        CHECK(fabs(sine_of(angle) - sin(radians) * 0x1p31) <= 4);
        CHECK(fabs(twiddle_of(angle).tangent - tan(radians / 2) * 0x1p31) <= 6);
    }
}

static void test_arguments(void)
{
    rfa_intfft *plan;
    rfa_options small = RFA_INIT(rfa_options);
    small.memory_limit = 1000;
    const size_t sizes[] = {0, 1, 3, 48, 2 * LARGEST};
    for (size_t i = 0; i < COUNT(sizes); i++) {
        CHECK_EQUAL(rfa_intfft_open(sizes[i], 31, NULL, &plan), RFA_ERROR_ARGUMENT);
    }
    CHECK_EQUAL(rfa_intfft_open(8, 32, NULL, &plan), RFA_ERROR_ARGUMENT);
    CHECK_EQUAL(rfa_intfft_open(4096, 31, &small, &plan), RFA_ERROR_MEMORY_LIMIT);
    CHECK(plan == NULL);
    CHECK_EQUAL(rfa_intfft_forward(NULL, input.re, input.im), RFA_ERROR_ARGUMENT);
}

static void test_report_vector(void)
{
    memcpy(input.re, report_input, sizeof report_input);
    memset(input.im, 0, sizeof report_input);
    memcpy(other.re, report_real, sizeof report_real);
    memcpy(other.im, report_imaginary, sizeof report_imaginary);
    for (rfa_cpu cpu = RFA_CPU_AUTO; next_path(&cpu);) {
        rfa_intfft *plan = open_plan(REPORT_POINTS, 16, cpu);
        apply(rfa_intfft_forward, plan, &input, &output, REPORT_POINTS);
        CHECK(same(&output, &other, REPORT_POINTS));
        apply(rfa_intfft_inverse, plan, &other, &output, REPORT_POINTS);
        CHECK(same(&output, &input, REPORT_POINTS));
        rfa_intfft_close(plan);
    }
}

int main(void)
{
    test_report_vector();
    for (size_t size = 2; size <= LARGEST; size *= 2) {
        for (rfa_cpu cpu = RFA_CPU_AUTO; next_path(&cpu);) {
            test_round_trips(size, 16, cpu);
            test_round_trips(size, 31, cpu);
            test_refusals(size, cpu);
            test_unitary_bijection(size, cpu);
        }
        test_accuracy_and_parseval(size);
    }
    test_product_theorem(0);
    test_product_theorem(1);
    test_sines();
    test_arguments();
    return 0;
}
