#include "vec/avx512.h"

#include "paths/compile.h"

const cpu_kernels rfa_kernels_avx512 = COMPILED_KERNELS;
