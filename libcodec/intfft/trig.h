/* Sines and lifting factors in Q31, from integer arithmetic alone. */
#ifndef RFA_TRIG_H
#define RFA_TRIG_H

#include <stdint.h>

/* Angles run from 0 to RIGHT_ANGLE. */
#define RIGHT_ANGLE ((uint32_t)1 << 30)

/* A turn by a is: re -= tangent * im; im += sine * re; re -= tangent * im. */
typedef struct twiddle {
    int32_t tangent; /* tan(a / 2) */
    int32_t sine;    /* sin a */
} twiddle;

/* Within 4 units of the true value, and at most INT32_MAX. */
int32_t rfa_sine(uint32_t angle);

twiddle rfa_twiddle(uint32_t angle);

#endif
