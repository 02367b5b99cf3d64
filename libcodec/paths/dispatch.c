/* The table of CPU paths, and the choice among them. */
#include "paths/dispatch.h"

#include "paths/features.h"
#include "paths/kernels.h"

#ifdef RFA_HAVE_X86
#define ON_X86(kernels) (&(kernels))
#else
#define ON_X86(kernels) NULL
#endif

#ifdef RFA_HAVE_NEON
#define ON_ARM(kernels) (&(kernels))
#else
#define ON_ARM(kernels) NULL
#endif

typedef struct cpu_path {
    rfa_cpu cpu;
    int register_bits;
    const char *name;
    const cpu_kernels *kernels; /* NULL on another architecture */
} cpu_path;

extern const cpu_kernels rfa_kernels_avx512, rfa_kernels_avx2, rfa_kernels_sse4, rfa_kernels_neon,
    rfa_kernels_portable;

/* Fastest first. */
static const cpu_path paths[] = {
    {RFA_CPU_AVX512, 512, "avx512", ON_X86(rfa_kernels_avx512)},
    {RFA_CPU_AVX2, 256, "avx2", ON_X86(rfa_kernels_avx2)},
    {RFA_CPU_SSE4, 128, "sse4", ON_X86(rfa_kernels_sse4)},
    {RFA_CPU_NEON, 128, "neon", ON_ARM(rfa_kernels_neon)},
    {RFA_CPU_PORTABLE, 0, "portable", &rfa_kernels_portable},
};

#define PATHS (sizeof paths / sizeof *paths)

static const cpu_path *find_path(rfa_cpu cpu)
{
    for (size_t i = 0; i < PATHS; i++) {
        if (paths[i].cpu == cpu) {
            return &paths[i];
        }
    }
    return NULL;
}

/* Those that the build as a whole assumes need no check. */
static uint32_t machine_features(void)
{
#ifdef RFA_HAVE_X86
#define BIT_IF_PRESENT(bit, macro, name) | (uint32_t)(__builtin_cpu_supports(name) != 0) << (bit)
    return COMPILED_FEATURES X86_FEATURES(BIT_IF_PRESENT);
#else
    return COMPILED_FEATURES;
#endif
}

rfa_status rfa_cpu_resolve(rfa_cpu request, rfa_cpu *path)
{
    if (!path) {
        return RFA_ERROR_ARGUMENT;
    }
    for (size_t i = 0; i < PATHS; i++) {
        if ((request == RFA_CPU_AUTO || request == paths[i].cpu) && paths[i].kernels &&
            !(paths[i].kernels->features & ~machine_features())) {
            *path = paths[i].cpu;
            return RFA_OK;
        }
    }
    return RFA_ERROR_CPU;
}

const char *rfa_cpu_name(rfa_cpu cpu)
{
    const cpu_path *path = find_path(cpu);
    return path ? path->name : cpu == RFA_CPU_AUTO ? "auto" : NULL;
}

const cpu_kernels *rfa_kernels_of(rfa_cpu path)
{
    const cpu_path *found = find_path(path);
    return found ? found->kernels : &rfa_kernels_portable;
}

int rfa_cpu_clmul_bits(rfa_cpu path)
{
#ifdef RFA_HAVE_X86
    const cpu_path *found = find_path(path);
    if (found && found->register_bits && __builtin_cpu_supports("pclmul")) {
        return __builtin_cpu_supports("vpclmulqdq") ? found->register_bits : 128;
    }
#endif
    (void)path;
    return 0;
}
