/* Fits a linear model: the logarithm of the mean of an exponential distribution, by Fisher scoring.
 * The bias is then set by the exact cost of Rice coding. */
#include "bitstream/rice.h"
#include "corpus/train/train.h"

#define TERMS (LINEAR_FEATURES + 1)
#define ITERATIONS 12

/* An escape bounds what an outlier costs, so its pull on the fit is bounded too. */
#define LARGEST_RATIO 10

static void terms_of(const example *row, int lane, int count, double terms[TERMS])
{
    for (int i = 0; i < count; i++) {
        terms[i] = row->features[i][lane] / (double)(1 << LOG_BITS);
    }
    terms[count] = 1;
}

/* Gauss-Jordan elimination on a positive definite matrix; the solution replaces `right`. */
static void solve(double matrix[TERMS][TERMS], int size, double right[TERMS])
{
    double m[TERMS][TERMS];
    memcpy(m, matrix, sizeof m);
    for (int pivot = 0; pivot < size; pivot++) {
        for (int i = 0; i < size; i++) {
            double factor = i == pivot ? 0 : m[i][pivot] / m[pivot][pivot];
            for (int j = pivot; j < size; j++) {
                m[i][j] -= factor * m[pivot][j];
            }
            right[i] -= factor * right[pivot];
        }
    }
    for (int i = 0; i < size; i++) {
        right[i] /= m[i][i];
    }
}

/* One pass: the gradient, and the matrix of products if it is asked for. */
static void score(const examples *set, const double weights[TERMS], double gradient[TERMS],
                  double products[TERMS][TERMS])
{
    const int count = set->feature_count;
    for (size_t n = 0; n < set->count * LANES; n++) {
        const example *row = &set->rows[n / LANES];
        double terms[TERMS];
        double scale = 0;
        terms_of(row, n % LANES, count, terms);
        for (int i = 0; i <= count; i++) {
            scale += weights[i] * terms[i];
        }
        double ratio = (zigzag(row->values[n % LANES]) + 0.5) * power_of_two((float)-scale);
        double pull = ((ratio < LARGEST_RATIO ? ratio : LARGEST_RATIO) - 1) / LN2;
        for (int i = 0; i <= count; i++) {
            gradient[i] += pull * terms[i];
            for (int j = 0; products && j <= count; j++) {
                products[i][j] += terms[i] * terms[j];
            }
        }
    }
}

static double rice_bits(const examples *set, const linear_weights *fit)
{
    uint64_t bits = 0;
    for (size_t n = 0; n < set->count * LANES; n++) {
        const example *row = &set->rows[n / LANES];
        int32_t sum = fit->bias * (1 << WEIGHT_BITS);
        for (int i = 0; i < set->feature_count; i++) {
            sum += fit->weights[i] * row->features[i][n % LANES];
        }
        int parameter = min_int(max_int(sum >> (WEIGHT_BITS + LOG_BITS), 0), RICE_MAX_PARAMETER);
        uint32_t quotient = zigzag(row->values[n % LANES]) >> parameter;
        bits += (uint64_t)parameter +
                (quotient < RICE_ESCAPE
                     ? quotient + 1
                     : RICE_ESCAPE + 2 * (uint32_t)bit_length(quotient - RICE_ESCAPE + 1));
    }
    return (double)bits / (double)(set->count * LANES);
}

linear_weights fit_linear(const examples *set, double *bits)
{
    const int count = set->feature_count;
    double products[TERMS][TERMS] = {{0}};
    double weights[TERMS] = {0};
    weights[base_feature] = 1;
    weights[count] = -5;
    for (int i = 0; i <= count; i++) {
        products[i][i] = 1;
    }
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
        double step[TERMS] = {0};
        score(set, weights, step, iteration ? NULL : products);
        solve(products, count + 1, step);
        for (int i = 0; i <= count; i++) {
            weights[i] += step[i] * 0.7;
        }
    }
    linear_weights best = {.bias = to_fixed(weights[count], LOG_BITS)};
    for (int i = 0; i < count; i++) {
        best.weights[i] = to_fixed(weights[i], WEIGHT_BITS);
    }
    *bits = rice_bits(set, &best);
    for (int step = 16; step >= 4; step /= 2) {
        linear_weights centre = best;
        for (int sign = -1; sign <= 1; sign += 2) {
            linear_weights trial = centre;
            trial.bias = (int16_t)(trial.bias + sign * step);
            double trial_bits = rice_bits(set, &trial);
            if (trial_bits < *bits) {
                *bits = trial_bits;
                best = trial;
            }
        }
    }
    return best;
}
