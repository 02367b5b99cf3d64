/* The reversible integer transforms behind RFA. Each works in place on int32 arrays, each inverse
 * is exact, and every CPU path gives the same values.
 *
 *   rfa_intfft_*          the FFT of T. K. Nielsen's report "Reversible Integer FFT"
 *   rfa_intfft_unitary_*  a bijective FFT with a gain of 1
 *   rfa_intmdct_*         the codec's bijective DCT-IV and lapped transform
 *
 * A plan holds scratch space: one thread at a time may use it. Options give the CPU path, the
 * allocator and the memory limit, and may be NULL. */
#ifndef RFA_INTFFT_H
#define RFA_INTFFT_H

#include "rfa.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rfa_intfft rfa_intfft;

/* One plan serves both directions. size is a power of two from 2 to 65536. twiddle_bits, from 1 to
 * 31, is the twiddles' precision: 31 is the most accurate, and 16 is the report's. */
RFA_API rfa_status rfa_intfft_open(size_t size, int twiddle_bits, const rfa_options *options,
                                   rfa_intfft **plan);
RFA_API void rfa_intfft_close(rfa_intfft *plan);

/* The headroom: the largest magnitude that rfa_intfft_forward takes, which is 2^30 / size. */
RFA_API int32_t rfa_intfft_limit(const rfa_intfft *plan);

/* X[k] ~ sum of x[n] e^(+2 pi i k n / size): unscaled, and with the report's sign. Input beyond the
 * limit gives RFA_ERROR_RANGE and is left as it was. */
RFA_API rfa_status rfa_intfft_forward(rfa_intfft *plan, int32_t *re, int32_t *im);

/* A spectrum that no input produces gives RFA_ERROR_RANGE and is left as it was. */
RFA_API rfa_status rfa_intfft_inverse(rfa_intfft *plan, int32_t *re, int32_t *im);

/* The same sum over sqrt(size), as a bijection on all int32 values. With 31-bit twiddles and an
 * input whose Euclidean norm is below 2^29, the RMS error is under 1 + norm (sqrt(size) + 4) /
 * 2^26. */
RFA_API rfa_status rfa_intfft_unitary_forward(rfa_intfft *plan, int32_t *re, int32_t *im);
RFA_API rfa_status rfa_intfft_unitary_inverse(rfa_intfft *plan, int32_t *re, int32_t *im);

#define RFA_MIN_BLOCK 64
#define RFA_MAX_BLOCK 16384
#define RFA_MIN_OVERLAP 32

typedef struct rfa_block {
    uint32_t size;    /* a power of two from RFA_MIN_BLOCK to RFA_MAX_BLOCK */
    uint32_t overlap; /* with the block before: 0, or a power of two from RFA_MIN_OVERLAP to the
                         smaller of the two sizes */
} rfa_block;

typedef struct rfa_intmdct rfa_intmdct;

/* One plan serves every block size. */
RFA_API rfa_status rfa_intmdct_open(const rfa_options *options, rfa_intmdct **plan);
RFA_API void rfa_intmdct_close(rfa_intmdct *plan);

/* Replaces consecutive blocks of samples with their orthonormal MDCT spectra: a bijection on all
 * int32 values, as accurate as the unitary FFT. The first overlap is 0, so a single block gets the
 * DCT-IV: X[k] ~ sqrt(2 / size) * sum of x[n] cos(pi (n + 1/2) (k + 1/2) / size).
 *
 * b is a second channel, or NULL. Two channels together are faster and round less, and must be
 * inverted together. */
RFA_API rfa_status rfa_intmdct_forward(rfa_intmdct *plan, const rfa_block *blocks, size_t count,
                                       int32_t *a, int32_t *b);
RFA_API rfa_status rfa_intmdct_inverse(rfa_intmdct *plan, const rfa_block *blocks, size_t count,
                                       int32_t *a, int32_t *b);

#ifdef __cplusplus
}
#endif

#endif
