/* Sixteen int32 lanes. Kernels are written once over these operations and compiled once per CPU
 * path: a file in paths/ includes one back end, then the kernels.
 *
 * A back end defines `part`, its native register, and the lane-wise operations on it; lanes.h
 * widens those to `vec`. The back end then adds the operations that cross lanes. portable.h is the
 * definition of each. Sums and products wrap, and memory needs no alignment. */
#ifndef RFA_VEC_H
#define RFA_VEC_H

#include <stddef.h>
#include <stdint.h>

#define LANES 16

/* vec_log2 has this many fraction bits. */
#define LOG_BITS 7

#if defined(__GNUC__) && defined(__OPTIMIZE__) && !defined(RFA_VEC_PORTABLE)
#define KERNEL_INLINE static inline __attribute__((always_inline, unused))
#define UNROLLED _Pragma("GCC unroll 32")
#elif defined(__GNUC__)
#define KERNEL_INLINE static inline __attribute__((unused))
#define UNROLLED
#else
#define KERNEL_INLINE static inline
#define UNROLLED
#endif

_Static_assert((-3 >> 1) == -2 && (int32_t)UINT32_MAX == -1,
               "right shifts must floor, and narrowing must wrap");

#endif
