/* Picks a family's kernel table for a resolved CPU path. */
#ifndef RFA_VEC_PATH_H
#define RFA_VEC_PATH_H

#include "rfa.h"

#if defined(RFA_HAVE_X86)
#define PATH_SELECT(family, cpu)                                                                   \
    ((cpu) == RFA_CPU_AVX512 ? &family##_avx512                                                    \
     : (cpu) == RFA_CPU_AVX2 ? &family##_avx2                                                      \
                             : &family##_portable)
#elif defined(RFA_HAVE_NEON)
#define PATH_SELECT(family, cpu) ((cpu) == RFA_CPU_NEON ? &family##_neon : &family##_portable)
#else
#define PATH_SELECT(family, cpu) ((void)(cpu), &family##_portable)
#endif

#endif
