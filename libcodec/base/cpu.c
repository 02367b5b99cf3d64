#include "rfa.h"

static int has_path(rfa_cpu cpu)
{
    switch (cpu) {
    case RFA_CPU_PORTABLE:
#ifdef RFA_HAVE_NEON
    case RFA_CPU_NEON:
#endif
        return 1;
#ifdef RFA_HAVE_X86
    case RFA_CPU_AVX2:
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
               __builtin_cpu_supports("pclmul");
    case RFA_CPU_AVX512:
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
               __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") &&
               __builtin_cpu_supports("avx512cd") && __builtin_cpu_supports("bmi2") &&
               __builtin_cpu_supports("pclmul");
#endif
    default:
        return 0;
    }
}

rfa_status rfa_cpu_resolve(rfa_cpu request, rfa_cpu *path)
{
    static const rfa_cpu fastest_first[] = {RFA_CPU_AVX512, RFA_CPU_AVX2, RFA_CPU_NEON,
                                            RFA_CPU_PORTABLE};
    if (!path) {
        return RFA_ERROR_ARGUMENT;
    }
    for (size_t i = 0; i < sizeof fastest_first / sizeof *fastest_first; i++) {
        rfa_cpu cpu = fastest_first[i];
        if ((request == RFA_CPU_AUTO || request == cpu) && has_path(cpu)) {
            *path = cpu;
            return RFA_OK;
        }
    }
    return RFA_ERROR_CPU;
}

const char *rfa_cpu_name(rfa_cpu cpu)
{
    static const char *const names[] = {"auto", "portable", "avx2", "avx512", "neon"};
    return (unsigned)cpu < sizeof names / sizeof *names ? names[cpu] : NULL;
}
