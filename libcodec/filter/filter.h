/* Linear prediction in time: the whitening filter ahead of the transform, and a method of its own.
 */
#ifndef RFA_FILTER_H
#define RFA_FILTER_H

#include "vec/arena.h"

#define MAX_ORDER 32
#define MAX_COEFFICIENT_BITS 24
#define MAX_WHITENING 2

/* residual[n] = (x[n] >> unused) - round(sum of coefficients[i] x[n - 1 - i] / 2^(shift + unused)),
 * wrapping. shift + unused is at most 32, and coefficients past the order are 0. */
typedef struct predictor {
    int order, shift, unused;
    int32_t coefficients[MAX_ORDER];
} predictor;

/* These read MAX_ORDER values before x. They work in whole sixteens, past count. */
typedef struct filter_kernels {
    void (*predict)(const predictor *p, const int32_t *x, size_t count, int32_t *residual);
    /* rfa_restore for difference_filter(order) up to MAX_WHITENING. */
    void (*unwhiten)(int order, int32_t *x, size_t count);
    /* Lags 0 to order of the tapered values, at any scale. scratch has MAX_ORDER values of margin,
     * and sums has room for every order.     */
    void (*autocorrelate)(const int32_t *x, size_t count, int order, int32_t *scratch,
                          int64_t *sums);
    int (*signed_width)(const int32_t *x, size_t count);
    /* to = (a * a_gain + b * b_gain) >> 8 */
    void (*mix)(const int32_t *a, int32_t a_gain, const int32_t *b, int32_t b_gain, size_t count,
                int32_t *to);
    /* The sum of log2(|x| + 0.3) + 4 in Q7, with |x| smoothed 1-2-1 over values `step` apart: what
     * they cost to code, give or take a constant each. Reads `step` values past either end. */
    int64_t (*cost)(const int32_t *x, size_t count, size_t step);
} filter_kernels;

/* Takes differences `order` times. */
static inline predictor difference_filter(int order)
{
    predictor p = {.order = order};
    for (int i = 0, binomial = -1; i < order; i++) {
        p.coefficients[i] = binomial = -binomial * (order - i) / (i + 1);
    }
    return p;
}

static inline int64_t predictor_half(const predictor *p)
{
    return ((int64_t)1 << (p->shift + p->unused)) >> 1;
}

static inline int signed_width(const int32_t *x, size_t count)
{
    uint32_t used = 0;
    for (size_t n = 0; n < count; n++) {
        used |= (uint32_t)(x[n] ^ (x[n] >> 31));
    }
    return bit_length(used) + 1;
}

/* The cost of values in their natural order. It repeats the outer ones in x[-1] and x[count]. */
static inline int64_t smooth_cost(const filter_kernels *kernels, int32_t *x, size_t count)
{
    x[-1] = x[0];
    x[count] = x[count - 1];
    return kernels->cost(x, count, 1);
}

/* The cost of four or more rows, from all but the outer ones. */
static inline int64_t row_cost(const filter_kernels *kernels, const int32_t *rows, size_t count)
{
    size_t inner = count - 2 * LANES;
    return kernels->cost(rows + LANES, inner, LANES) * (int64_t)count / (int64_t)inner;
}

/* The predictor of up to max_order that should cost least for these values, coefficients included.
 */
predictor rfa_fit_predictor(const filter_kernels *kernels, const int32_t *x, size_t count,
                            int max_order, int32_t *scratch);

/* Undoes predict, in place. It works in whole fours, past count. */
void rfa_restore(const predictor *p, int32_t *x, size_t count);

/* How many low bits are zero in every value; 0 if all values are. */
int rfa_unused_bits(const int32_t *x, size_t count);

/* The bits that the values need in two's complement. */
int rfa_signed_width(const int32_t *x, size_t count);

#endif
