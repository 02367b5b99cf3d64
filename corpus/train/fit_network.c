/* Fits the network by Adam, on the likelihood of Student's t. Loops over lanes are innermost, and
 * lanes are summed last, so vectorising changes no result. */
#include "bitstream/rans.h"
#include "corpus/train/train.h"

#include <math.h>
#include <stdlib.h>

#define STEPS 60000
#define BATCH_ROWS 32
#define LEARNING_RATE 0.006F

/* Inputs and hidden units each end with a constant 1, for the bias. */
#define INPUTS (NETWORK_FEATURES + 1)
#define UNITS (HIDDEN_UNITS + 1)
#define HIDDEN(unit, input) ((unit)*INPUTS + (input))
#define OUTPUT(which, unit) (HIDDEN_UNITS * INPUTS + (which)*UNITS + (unit))
#define PARAMETERS OUTPUT(2, 0)

typedef float lanes[LANES];

/* An input is (feature - relative * base feature - mean) * gain. */
typedef struct normaliser {
    float relative, mean, gain;
} normaliser;

typedef struct trainer {
    int count;
    normaliser inputs[NETWORK_FEATURES];
    float weights[PARAMETERS], momentum[PARAMETERS], energy[PARAMETERS];
    lanes gradients[PARAMETERS];
} trainer;

static normaliser measure(const examples *set, int feature, float relative, double *variance)
{
    double sum = 0;
    double squares = 0;
    for (size_t n = 0; n < set->count; n++) {
        const example *row = &set->rows[n];
        double x = (row->features[feature][n % LANES] -
                    relative * (float)row->features[base_feature][n % LANES]) /
                   (1 << LOG_BITS);
        sum += x;
        squares += x * x;
    }
    sum /= (double)set->count;
    *variance = squares / (double)set->count - sum * sum;
    return (normaliser){relative, (float)sum, (float)(1 / sqrt(*variance + 0.5))};
}

/* Magnitudes vary far less relative to the base feature; positions do not. */
static normaliser choose_normaliser(const examples *set, int feature)
{
    double variances[2];
    normaliser absolute = measure(set, feature, 0, &variances[0]);
    normaliser relative = measure(set, feature, 1, &variances[1]);
    return feature != base_feature && variances[1] < variances[0] ? relative : absolute;
}

static inline void add_scaled(float *restrict sum, const float *restrict x, float factor)
{
    for (int lane = 0; lane < LANES; lane++) {
        sum[lane] += x[lane] * factor;
    }
}

static inline void add_product(float *restrict sum, const float *restrict x,
                               const float *restrict y)
{
    for (int lane = 0; lane < LANES; lane++) {
        sum[lane] += x[lane] * y[lane];
    }
}

/* Replaces the outputs (log2 s + 2, and the tail) with the gradients of the cost, which it returns
 * in nats. Beyond the tables' range only gradients that lead back count. */
static float differentiate(lanes outputs[2], const int32_t *values)
{
    float cost = 0;
    for (int lane = 0; lane < LANES; lane++) {
        float scale = outputs[0][lane] < 1 ? 1 : outputs[0][lane] > 32 ? 32 : outputs[0][lane];
        float tail = outputs[1][lane] < 0.5F                ? 0.5F
                     : outputs[1][lane] > RANS_TAILS - 0.5F ? RANS_TAILS - 0.5F
                                                            : outputs[1][lane];
        float power = power_of_two(tail + 0.5F);
        float x = (float)values[lane] * power_of_two(2 - scale);
        float z = x * x / (2 * power);
        float log = natural_log(1 + z);
        float by_scale = 1 - 2 * power * z / (1 + z);
        float by_tail = 0.5F - 0.5F * power / (power - 0.75F) + power * (log - z / (1 + z));
        cost += (scale - 2) * LN2 + 0.5F * natural_log(6.2831853F * power / (power - 0.75F)) +
                power * log;
        outputs[0][lane] = (scale - outputs[0][lane]) * by_scale > 0 ? 0 : by_scale;
        outputs[1][lane] = (tail - outputs[1][lane]) * by_tail > 0 ? 0 : by_tail;
    }
    return cost;
}

static float learn_row(trainer *t, const example *row)
{
    lanes inputs[INPUTS];
    lanes hidden[UNITS] = {{0}};
    lanes outputs[2] = {{0}};
    for (int lane = 0; lane < LANES; lane++) {
        outputs[0][lane] = (float)row->features[base_feature][lane] / (1 << LOG_BITS);
        inputs[t->count][lane] = hidden[HIDDEN_UNITS][lane] = 1;
    }
    for (int i = 0; i < t->count; i++) {
        normaliser n = t->inputs[i];
        for (int lane = 0; lane < LANES; lane++) {
            inputs[i][lane] = ((float)row->features[i][lane] / (1 << LOG_BITS) -
                               n.relative * outputs[0][lane] - n.mean) *
                              n.gain;
        }
    }
    for (int i = 0; i <= t->count; i++) {
        for (int unit = 0; unit < HIDDEN_UNITS; unit++) {
            add_scaled(hidden[unit], inputs[i], t->weights[HIDDEN(unit, i)]);
        }
    }
    for (int unit = 0; unit < UNITS; unit++) {
        for (int lane = 0; lane < LANES; lane++) {
            hidden[unit][lane] = hidden[unit][lane] > 0 ? hidden[unit][lane] : 0;
        }
        add_scaled(outputs[0], hidden[unit], t->weights[OUTPUT(0, unit)]);
        add_scaled(outputs[1], hidden[unit], t->weights[OUTPUT(1, unit)]);
    }
    float cost = differentiate(outputs, row->values);
    for (int unit = 0; unit < UNITS; unit++) {
        lanes back = {0};
        for (int which = 0; which < 2; which++) {
            add_product(t->gradients[OUTPUT(which, unit)], outputs[which], hidden[unit]);
            add_scaled(back, outputs[which], t->weights[OUTPUT(which, unit)]);
        }
        for (int lane = 0; lane < LANES; lane++) {
            back[lane] = hidden[unit][lane] > 0 ? back[lane] : 0;
        }
        for (int i = 0; unit < HIDDEN_UNITS && i <= t->count; i++) {
            add_product(t->gradients[HIDDEN(unit, i)], back, inputs[i]);
        }
    }
    return cost;
}

static void take_step(trainer *t, float rate)
{
    for (int i = 0; i < PARAMETERS; i++) {
        float gradient = 1e-6F; /* keeps unused weights' sums away from denormals */
        for (int lane = 0; lane < LANES; lane++) {
            gradient += t->gradients[i][lane];
        }
        t->momentum[i] += (gradient - t->momentum[i]) * 0.1F;
        t->energy[i] += (gradient * gradient - t->energy[i]) * 0.002F;
        t->weights[i] -= rate * t->momentum[i] / (sqrtf(t->energy[i]) + 0.01F);
    }
    memset(t->gradients, 0, sizeof t->gradients);
}

/* Folds the normalisers into the weights. The base feature's weight is made of the rounded others,
 * so that they still cancel at any level. */
static network_weights quantise(const trainer *t)
{
    network_weights net = {0};
    for (int unit = 0; unit < HIDDEN_UNITS; unit++) {
        double bias = t->weights[HIDDEN(unit, t->count)];
        int base = 0;
        for (int i = 0; i < t->count; i++) {
            int16_t weight = to_fixed(t->weights[HIDDEN(unit, i)] * t->inputs[i].gain, WEIGHT_BITS);
            net.hidden[unit][i] = weight;
            bias -= (double)weight / (1 << WEIGHT_BITS) * t->inputs[i].mean;
            base -= t->inputs[i].relative > 0 ? weight : 0;
        }
        net.hidden[unit][base_feature] = (int16_t)(net.hidden[unit][base_feature] + base);
        net.hidden_bias[unit] = to_fixed(bias, LOG_BITS);
    }
    for (int which = 0; which < 2; which++) {
        for (int unit = 0; unit < HIDDEN_UNITS; unit++) {
            net.output[which][unit] = to_fixed(t->weights[OUTPUT(which, unit)], WEIGHT_BITS);
        }
        net.output_bias[which] = to_fixed(t->weights[OUTPUT(which, HIDDEN_UNITS)], LOG_BITS);
    }
    return net;
}

network_weights fit_network(const examples *set, double *bits)
{
    static trainer t;
    uint64_t random = 1;
    t = (trainer){.count = set->feature_count};
    for (int i = 0; i < t.count; i++) {
        t.inputs[i] = choose_normaliser(set, i);
    }
    for (int i = 0; i < PARAMETERS; i++) {
        t.weights[i] = ((float)(next_random(&random) >> 16) / 65536 - 0.5F) * 0.4F;
    }
    t.weights[OUTPUT(0, HIDDEN_UNITS)] = -4;
    t.weights[OUTPUT(1, HIDDEN_UNITS)] = 2;
    for (int step = 0; step < STEPS; step++) {
        for (int i = 0; i < BATCH_ROWS; i++) {
            learn_row(&t, &set->rows[next_random(&random) % set->count]);
        }
        float warmth = step < 500 ? (float)step / 500 : 1;
        take_step(&t, LEARNING_RATE * warmth * (1 - (float)step / STEPS));
    }
    *bits = 0;
    for (size_t n = 0; n < set->count; n++) {
        *bits += learn_row(&t, &set->rows[n]) / LN2 / (double)(set->count * LANES);
    }
    return quantise(&t);
}
