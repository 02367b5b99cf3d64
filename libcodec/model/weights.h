/* The trained part of the model. The values in weights.c are part of the format. */
#ifndef RFA_WEIGHTS_H
#define RFA_WEIGHTS_H

#include <stdint.h>

typedef enum model_kind {
    MODEL_TIME,    /* MODEL_BASIC's features, for the residual of linear prediction */
    MODEL_BASIC,   /* this block alone */
    MODEL_HISTORY, /* earlier blocks too */
    MODEL_NETWORK, /* more of both, through one hidden layer */
    MODEL_STEADY   /* one stated distribution, for linear prediction of steady noise */
} model_kind;

/* The first three are weighted sums. */
#define LINEAR_MODELS 3

#define WEIGHT_BITS 10
#define LINEAR_FEATURES 8
#define NETWORK_FEATURES 26
#define HIDDEN_UNITS 16

/* Features are logarithms in Q7, weights are in Q10, and biases are in Q7. */
typedef struct linear_weights {
    int16_t bias;
    int16_t weights[LINEAR_FEATURES];
} linear_weights;

typedef struct network_weights {
    int16_t hidden[HIDDEN_UNITS][NETWORK_FEATURES];
    int16_t hidden_bias[HIDDEN_UNITS];
    int16_t output[2][HIDDEN_UNITS]; /* scale and tail */
    int16_t output_bias[2];
} network_weights;

/* The last index is 1 for the second channel of a pair. */
extern const linear_weights rfa_linear_weights[LINEAR_MODELS][2];
extern const network_weights rfa_network_weights[2];

#endif
