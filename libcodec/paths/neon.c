#include "vec/neon.h"

#include "paths/compile.h"

const cpu_kernels rfa_kernels_neon = COMPILED_KERNELS;
