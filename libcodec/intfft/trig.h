/* Sines and lifting factors in Q31, from integer arithmetic alone. */
#ifndef RFA_TRIG_H
#define RFA_TRIG_H

#include "vec/vec.h"

/* Angles run from 0 to RIGHT_ANGLE. */
#define RIGHT_ANGLE (1 << 30)

#define Q31_ONE ((uint32_t)1 << 31)
#define PI_Q30 3373259426U

/* A turn by a is: re -= tangent * im; im += sine * re; re -= tangent * im. */
typedef struct twiddle {
    int32_t tangent; /* tan(a / 2) */
    int32_t sine;    /* sin a */
} twiddle;

static inline uint32_t high_product(uint32_t a, uint32_t b)
{
    return (uint32_t)((uint64_t)a * b >> 32);
}

/* Taylor's series to x^15: x (1 - x^2 / (2 * 3) (1 - x^2 / (4 * 5) (1 - ...))), within 4 units of
 * the true value and at most INT32_MAX. To stay in 32-bit lanes, the 33rd bit of x^2 is a mask, and
 * each product and its even divisor are halved. */
static inline int32_t sine_of(uint32_t angle)
{
    uint32_t x = high_product(angle, PI_Q30) << 2 | angle * PI_Q30 >> 30;
    uint32_t square = high_product(x, x) << 1 | x * x >> 31;
    uint32_t carry = 0 - (high_product(x, x) >> 31);
    uint32_t sum = Q31_ONE;
    UNROLLED for (uint32_t n = 14; n >= 2; n -= 2)
    {
        sum = Q31_ONE - (high_product(square, sum) + (sum & carry)) / (n * (n + 1) / 2);
    }
    sum = high_product(x, sum) << 1 | x * sum >> 31;
    return (int32_t)(sum < Q31_ONE ? sum : INT32_MAX);
}

/* tan(a / 2) = sin a / (1 + cos a) */
static inline int32_t half_tangent(int32_t sine, int32_t cosine)
{
    return (int32_t)(((uint64_t)sine << 31) / (Q31_ONE + (uint32_t)cosine));
}

static inline twiddle twiddle_of(uint32_t angle)
{
    return (twiddle){half_tangent(sine_of(angle), sine_of(RIGHT_ANGLE - angle)), sine_of(angle)};
}

#endif
