#include "intfft/trig.h"

#include "vec/vec.h"

#define ONE ((uint64_t)1 << 31)
#define PI_Q30 3373259426U

/* Taylor's series to x^15: x (1 - x^2 / (2 * 3) (1 - x^2 / (4 * 5) (1 - ...))). */
int32_t rfa_sine(uint32_t angle)
{
    uint64_t x = (uint64_t)angle * PI_Q30 >> 30;
    uint64_t square = x * x >> 31;
    uint64_t sum = ONE;
    UNROLLED for (uint64_t n = 14; n >= 2; n -= 2)
    {
        sum = ONE - (square * sum >> 31) / (n * (n + 1));
    }
    sum = x * sum >> 31;
    return sum < ONE ? (int32_t)sum : INT32_MAX;
}

/* tan(a / 2) = sin a / (1 + cos a) */
twiddle rfa_twiddle(uint32_t angle)
{
    int32_t sine = rfa_sine(angle);
    uint64_t cosine = (uint64_t)rfa_sine(RIGHT_ANGLE - angle);
    return (twiddle){(int32_t)(((uint64_t)sine << 31) / (ONE + cosine)), sine};
}
