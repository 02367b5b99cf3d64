#include "vec/portable.h"

#include "paths/compile.h"

const cpu_kernels rfa_kernels_portable = COMPILED_KERNELS;
