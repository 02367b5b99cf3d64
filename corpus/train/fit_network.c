/* Fits the network by Adam, on the likelihood of Student's t. Loops over lanes are innermost, and
 * lanes are summed last, so vectorising changes no result. */
#include "bitstream/rans.h"
#include "corpus/train/train.h"

#include <math.h>
#include <stdlib.h>

#define BATCH_ROWS 32
#define LEARNING_RATE 0.006F

/* Inputs and hidden units each end with a constant 1, for the bias. */
#define INPUTS (JOINT_FEATURES + 1)
#define UNITS (JOINT_UNITS + 1)
#define HIDDEN(unit, input) ((unit) * (t->shape.width + 1) + (input))
#define OUTPUT(which, unit) (HIDDEN(t->shape.units, 0) + (which) * (t->shape.units + 1) + (unit))
#define PARAMETERS (UNITS * INPUTS + 2 * UNITS)

#define NO_ANCHOR (-1)

typedef float lanes[LANES];

/* An input is (feature - the anchor's feature - mean) * gain. */
typedef struct normaliser {
    int anchor;
    float mean, gain;
    double variance;
} normaliser;

typedef struct trainer {
    network_shape shape;
    int count;
    normaliser inputs[JOINT_FEATURES];
    float weights[PARAMETERS], momentum[PARAMETERS], energy[PARAMETERS];
    lanes gradients[PARAMETERS];
} trainer;

static inline float relative(const example *row, int feature, int anchor, size_t lane)
{
    int base = anchor == NO_ANCHOR ? 0 : row->features[anchor][lane];
    return (float)(row->features[feature][lane] - base) / (1 << LOG_BITS);
}

static normaliser measure(const examples *set, int feature, int anchor)
{
    double sum = 0;
    double squares = 0;
    for (size_t n = 0; n < set->count; n++) {
        double x = relative(&set->rows[n], feature, anchor, n % LANES);
        sum += x;
        squares += x * x;
    }
    sum /= (double)set->count;
    double variance = squares / (double)set->count - sum * sum;
    return (normaliser){anchor, (float)sum, (float)(1 / sqrt(variance + 0.5)), variance};
}

/* Magnitudes vary far less relative to one of their kind; positions do not. */
static normaliser choose_normaliser(const examples *set, const network_shape *shape, int feature)
{
    normaliser best = measure(set, feature, NO_ANCHOR);
    for (int anchor = 0; anchor < set->feature_count; anchor++) {
        if (shape->chained ? anchor < feature : anchor == shape->base && anchor != feature) {
            normaliser tried = measure(set, feature, anchor);
            best = tried.variance < best.variance ? tried : best;
        }
    }
    return best;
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
        outputs[0][lane] = (float)row->features[t->shape.base][lane] / (1 << LOG_BITS);
        inputs[t->count][lane] = hidden[t->shape.units][lane] = 1;
    }
    for (int i = 0; i < t->count; i++) {
        normaliser n = t->inputs[i];
        for (int lane = 0; lane < LANES; lane++) {
            inputs[i][lane] = (relative(row, i, n.anchor, (size_t)lane) - n.mean) * n.gain;
        }
    }
    for (int i = 0; i <= t->count; i++) {
        for (int unit = 0; unit < t->shape.units; unit++) {
            add_scaled(hidden[unit], inputs[i], t->weights[HIDDEN(unit, i)]);
        }
    }
    for (int unit = 0; unit <= t->shape.units; unit++) {
        for (int lane = 0; lane < LANES; lane++) {
            hidden[unit][lane] = hidden[unit][lane] > 0 ? hidden[unit][lane] : 0;
        }
        add_scaled(outputs[0], hidden[unit], t->weights[OUTPUT(0, unit)]);
        add_scaled(outputs[1], hidden[unit], t->weights[OUTPUT(1, unit)]);
    }
    float cost = differentiate(outputs, row->values);
    for (int unit = 0; unit <= t->shape.units; unit++) {
        lanes back = {0};
        for (int which = 0; which < 2; which++) {
            add_product(t->gradients[OUTPUT(which, unit)], outputs[which], hidden[unit]);
            add_scaled(back, outputs[which], t->weights[OUTPUT(which, unit)]);
        }
        for (int lane = 0; lane < LANES; lane++) {
            back[lane] = hidden[unit][lane] > 0 ? back[lane] : 0;
        }
        for (int i = 0; unit < t->shape.units && i <= t->count; i++) {
            add_product(t->gradients[HIDDEN(unit, i)], back, inputs[i]);
        }
    }
    return cost;
}

static void take_step(trainer *t, float rate)
{
    for (int i = 0; i < OUTPUT(2, 0); i++) {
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

/* Folds the normalisers into the weights. An anchor's weight is made of the rounded others,
 * so that they still cancel at any level. */
static joint_weights quantise(const trainer *t)
{
    joint_weights net = {0};
    for (int unit = 0; unit < t->shape.units; unit++) {
        double bias = t->weights[HIDDEN(unit, t->count)];
        for (int i = 0; i < t->count; i++) {
            int16_t weight = to_fixed(t->weights[HIDDEN(unit, i)] * t->inputs[i].gain, WEIGHT_BITS);
            int16_t *line = net.hidden[unit];
            line[i] = (int16_t)(line[i] + weight);
            bias -= (double)weight / (1 << WEIGHT_BITS) * t->inputs[i].mean;
            if (t->inputs[i].anchor != NO_ANCHOR) {
                line[t->inputs[i].anchor] = (int16_t)(line[t->inputs[i].anchor] - weight);
            }
        }
        net.hidden_bias[unit] = to_fixed(bias, LOG_BITS);
    }
    for (int which = 0; which < 2; which++) {
        for (int unit = 0; unit < t->shape.units; unit++) {
            net.output[which][unit] = to_fixed(t->weights[OUTPUT(which, unit)], WEIGHT_BITS);
        }
        net.output_bias[which] = to_fixed(t->weights[OUTPUT(which, t->shape.units)], LOG_BITS);
    }
    return net;
}

joint_weights fit_network(const examples *set, const network_shape *shape, double *bits)
{
    static trainer state;
    trainer *t = &state;
    uint64_t random = 1;
    state = (trainer){.shape = *shape, .count = set->feature_count};
    for (int i = 0; i < t->count; i++) {
        t->inputs[i] = choose_normaliser(set, shape, i);
    }
    for (int i = 0; i < OUTPUT(2, 0); i++) {
        t->weights[i] = ((float)(next_random(&random) >> 16) / 65536 - 0.5F) * 0.4F;
    }
    t->weights[OUTPUT(0, t->shape.units)] = -4;
    t->weights[OUTPUT(1, t->shape.units)] = 2;
    for (int step = 0; step < shape->steps; step++) {
        for (int i = 0; i < BATCH_ROWS; i++) {
            learn_row(t, &set->rows[next_random(&random) % set->count]);
        }
        float warmth = step < 500 ? (float)step / 500 : 1;
        take_step(t, LEARNING_RATE * warmth * (1 - (float)step / (float)shape->steps));
    }
    *bits = 0;
    for (size_t n = 0; n < set->count; n++) {
        *bits += learn_row(t, &set->rows[n]) / LN2 / (double)(set->count * LANES);
    }
    return quantise(t);
}
