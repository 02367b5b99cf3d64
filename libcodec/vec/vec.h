/* Integer vectors. Kernels are written once over these operations and compiled once per CPU path:
 * a file in paths/ includes one back end, then the kernels.
 *
 * A back end defines `part`, its native register of PART_LANES int32 lanes, and the operations on
 * it. lanes.h builds `vec`, a row of sixteen lanes, from PARTS of those. portable.h is the
 * definition of each operation. Sums and products wrap, and memory needs no alignment.
 *
 * A vec can take four registers, so a kernel with much state works a part at a time. */
#ifndef RFA_VEC_H
#define RFA_VEC_H

#include <stddef.h>
#include <stdint.h>

#define LANES 16

/* part_log2 has this many fraction bits. */
#define LOG_BITS 7

#ifdef __has_feature
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer) ||                         \
    __has_feature(undefined_behavior_sanitizer)
#define RFA_INSTRUMENTED
#endif
#endif
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define RFA_INSTRUMENTED
#endif

#define MAY_INLINE static inline __attribute__((unused))

/* Vectors stay in registers only if every operation is inlined and its loops are unrolled. Kernels
 * are specialised the same way. Under sanitizers that would take minutes to compile. */
#if defined(__OPTIMIZE__) && !defined(RFA_INSTRUMENTED)
#define VEC_INLINE MAY_INLINE __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 36")
#else
#define VEC_INLINE MAY_INLINE
#define UNROLLED
#endif
#define KERNEL_INLINE VEC_INLINE

/* A kernel's inner loop, which gets the registers to itself. */
#define KERNEL_APART static __attribute__((noinline, unused))

_Static_assert((-3 >> 1) == -2 && (int32_t)UINT32_MAX == -1,
               "right shifts must floor, and narrowing must wrap");

#endif
