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

#ifdef __GNUC__
#define MAY_INLINE static inline __attribute__((unused))
#else
#define MAY_INLINE static inline
#endif

/* Vectors stay in registers only if every operation is inlined and its loops are unrolled. The
 * portable path leaves its loops to the vectoriser. */
#if defined(__GNUC__) && defined(__OPTIMIZE__) && !defined(RFA_VEC_PORTABLE)
#define VEC_INLINE MAY_INLINE __attribute__((always_inline))
#define VEC_UNROLLED _Pragma("GCC unroll 32")
#else
#define VEC_INLINE MAY_INLINE
#define VEC_UNROLLED
#endif

#ifdef __has_feature
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define RFA_INSTRUMENTED
#endif
#endif

/* Kernels are specialised the same way, except under sanitizers, where that takes minutes. */
#if defined(RFA_INSTRUMENTED) || defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define KERNEL_INLINE MAY_INLINE
#define UNROLLED
#else
#define KERNEL_INLINE VEC_INLINE
#define UNROLLED VEC_UNROLLED
#endif

_Static_assert((-3 >> 1) == -2 && (int32_t)UINT32_MAX == -1,
               "right shifts must floor, and narrowing must wrap");

#endif
