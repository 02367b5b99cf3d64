#include "vec/avx2.h"

#include "paths/compile.h"

const cpu_kernels rfa_kernels_avx2 = COMPILED_KERNELS;
