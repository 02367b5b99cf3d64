#include "vec/sse4.h"

#include "paths/compile.h"

const cpu_kernels rfa_kernels_sse4 = COMPILED_KERNELS;
