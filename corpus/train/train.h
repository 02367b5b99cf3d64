/* The trainer of the model's weights. It uses the four basic floating-point operations in a fixed
 * order, and of libm only the square root, so the same recordings give the same weights. */
#ifndef RFA_TRAIN_H
#define RFA_TRAIN_H

#include "joint/joint.h"

/* One row of a block: what the model knew of each lane, and the value that came. */
typedef struct example {
    int16_t features[JOINT_FEATURES][LANES];
    int32_t values[LANES];
} example;

typedef struct examples {
    example *rows;
    size_t count, capacity;
    int feature_count;
} examples;

/* The last index is 1 for the second channel of a pair. */
typedef struct training_set {
    examples linear[LINEAR_MODELS][2];
    examples network[2];
} training_set;

/* Adds examples from a mono or stereo recording of integers. Returns NULL, or what went wrong. */
const char *collect_examples(const char *path, training_set *set);

/* The same for the joint method's networks, from any number of channels. */
const char *collect_joint_examples(const char *path, examples sets[2]);

/* Room for one more, or NULL. */
example *add_example(examples *set, int feature_count);

typedef struct network_shape {
    int units;
    int width;   /* the most features that a network of its kind has */
    int base;    /* the feature that the scale is relative to */
    int chained; /* other features may be taken relative to any before them, not just to that */
    int steps;
} network_shape;

/* These also give the mean cost of the examples in bits. A smaller network fills part of the
 * result. */
linear_weights fit_linear(const examples *set, double *bits);
joint_weights fit_network(const examples *set, const network_shape *shape, double *bits);

/* The feature that the model's scale is relative to. */
extern const int base_feature;

static inline uint32_t next_random(uint64_t *state)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*state >> 32);
}

static inline int16_t to_fixed(double x, int bits)
{
    x = x * (1 << bits) + (x < 0 ? -0.5 : 0.5);
    return (int16_t)(x < INT16_MIN ? INT16_MIN : x > INT16_MAX ? INT16_MAX : x);
}

static inline float float_with_bits(uint32_t bits)
{
    float x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

#define LN2 0.69314718F

/* 2^x for |x| < 120, to five digits. */
static inline float power_of_two(float x)
{
    int32_t biased = (int32_t)(x + 127.5F);
    float t = (x - (float)(biased - 127)) * LN2;
    return float_with_bits((uint32_t)biased << 23) *
           (1 + t * (1 + t * (0.5F + t * (1.0F / 6 + t * (1.0F / 24)))));
}

/* ln x for x > 0, to five digits. */
static inline float natural_log(float x)
{
    uint32_t bits;
    memcpy(&bits, &x, sizeof bits);
    float mantissa = float_with_bits((bits & 0x7FFFFF) | 127U << 23);
    float t = (mantissa - 1) / (mantissa + 1);
    float u = t * t;
    return (float)((int32_t)(bits >> 23) - 127) * LN2 +
           2 * t * (1 + u * (1.0F / 3 + u * (0.2F + u * (1.0F / 7))));
}

#endif
