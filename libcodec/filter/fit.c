/* Fits a predictor in fixed point, so that the choice is the same on every machine. */
#include "filter/filter.h"

#define FRACTION 48

/* Coefficients are built up with fewer fraction bits, as they can grow to 2^30. */
#define COEFFICIENT_FRACTION 32

static uint64_t magnitude64(int64_t a)
{
    return a < 0 ? 0 - (uint64_t)a : (uint64_t)a;
}

/* a * k / 2^FRACTION, for |k| <= 2^FRACTION and |a| < 2^63 */
static int64_t times(int64_t a, int64_t k)
{
    uint64_t x = magnitude64(a);
    uint64_t y = magnitude64(k) << (63 - FRACTION);
    uint64_t cross = ((x >> 32) * (uint32_t)y >> 31) + ((y >> 32) * (uint32_t)x >> 31);
    int64_t product = (int64_t)(((x >> 32) * (y >> 32) << 1) + cross);
    return (a < 0) != (k < 0) ? -product : product;
}

/* a * 2^FRACTION / b, for |a| < b */
static int64_t ratio(int64_t a, int64_t b)
{
    int excess = max_int(bit_length((uint64_t)b) - 47, 0);
    uint64_t rest = magnitude64(a) >> excess;
    uint64_t divisor = (uint64_t)b >> excess;
    uint64_t quotient = 0;
    for (int bits = 0; bits < FRACTION; bits += 16) {
        quotient = (quotient << 16) + (rest << 16) / divisor;
        rest = (rest << 16) % divisor;
    }
    return a < 0 ? -(int64_t)quotient : (int64_t)quotient;
}

/* A quantised coefficient needs about this many fraction bits, given the logarithm of the energy
 * that the predictor removes. */
static int fraction_bits(int32_t gain)
{
    return 5 + (gain >> (LOG_BITS + 1));
}

/* log2_fixed is low by up to 0.09 between powers of two, which would decide close orders. */
static int32_t log2_closer(int64_t a)
{
    int32_t log = log2_fixed((uint64_t)a);
    int32_t fraction = log & ((1 << LOG_BITS) - 1);
    return log + fraction * ((1 << LOG_BITS) - fraction) / (3 << LOG_BITS);
}

/* Schur's recursion: reflection coefficients from the autocorrelation. Returns the best order. */
static int reflect(const int64_t *sums, int max_order, size_t count, int64_t *reflections,
                   int32_t *gain)
{
    int64_t forward[MAX_ORDER + 1];
    int64_t backward[MAX_ORDER + 1];
    int64_t best_saving = 0;
    int best_order = 0;
    memcpy(forward, sums, (size_t)(max_order + 1) * sizeof *sums);
    memcpy(backward, sums, (size_t)(max_order + 1) * sizeof *sums);
    for (int order = 1; order <= max_order && (int64_t)magnitude64(forward[order]) < backward[0];
         order++) {
        int64_t k = ratio(forward[order], backward[0]);
        int valid = 1;
        reflections[order - 1] = k;
        for (int i = 0; order + i <= max_order; i++) {
            int64_t ahead = forward[order + i];
            forward[order + i] -= times(backward[i], k);
            backward[i] -= times(ahead, k);
            valid &= (magnitude64(forward[order + i]) | magnitude64(backward[i])) >> 62 == 0;
        }
        if (!valid || backward[0] <= 0) {
            break;
        }
        int32_t removed = log2_closer(sums[0]) - log2_closer(backward[0]);
        int64_t saving =
            (int64_t)count * removed / 2 - order * (fraction_bits(removed) + 2) * (1 << LOG_BITS);
        if (saving > best_saving) {
            best_saving = saving;
            best_order = order;
            *gain = removed;
        }
    }
    return best_order;
}

/* Each coefficient's rounding error is passed on to the next. */
static void quantise(const int64_t *exact, int32_t gain, predictor *p)
{
    uint64_t largest = 0;
    for (int i = 0; i < p->order; i++) {
        largest |= magnitude64(exact[i]);
    }
    int room = MAX_COEFFICIENT_BITS - 2 - max_int(bit_length(largest) - COEFFICIENT_FRACTION, 0);
    if (room < 0) {
        p->order = 0;
        return;
    }
    p->shift = min_int(fraction_bits(gain), room);
    int drop = COEFFICIENT_FRACTION - p->shift;
    int64_t error = 0;
    for (int i = 0; i < p->order; i++) {
        error += exact[i];
        p->coefficients[i] = (int32_t)((error + ((int64_t)1 << (drop - 1))) >> drop);
        error -= p->coefficients[i] * ((int64_t)1 << drop);
    }
}

predictor rfa_fit_predictor(const filter_kernels *kernels, const int32_t *x, size_t count,
                            int max_order, int32_t *scratch)
{
    int64_t sums[MAX_ORDER + 1];
    int64_t reflections[MAX_ORDER];
    int64_t exact[MAX_ORDER];
    int32_t gain = 0;
    kernels->autocorrelate(x, count, max_order, scratch, sums);
    predictor p = {.order = reflect(sums, max_order, count, reflections, &gain)};
    for (int order = 0; order < p.order; order++) {
        int64_t k = reflections[order];
        for (int i = 0, j = order - 1; i <= j; i++, j--) {
            int64_t near = exact[i];
            int64_t far = exact[j];
            exact[i] = near - times(far, k);
            exact[j] = far - times(near, k);
        }
        exact[order] = k >> (FRACTION - COEFFICIENT_FRACTION);
    }
    quantise(exact, gain, &p);
    p.unused = min_int(rfa_unused_bits(x, count), 32 - p.shift);
    return p;
}

int rfa_unused_bits(const int32_t *x, size_t count)
{
    uint32_t used = 0;
    for (size_t start = 0; start < count && !(used & 1); start += 64) {
        size_t end = min_size(count, start + 64);
        for (size_t n = start; n < end; n++) {
            used |= (uint32_t)x[n];
        }
    }
    return used ? trailing_zeros(used) : 0;
}

int rfa_signed_width(const int32_t *x, size_t count)
{
    return signed_width(x, count);
}
