/* WebAssembly cannot choose at run time, so there the build's flags decide. */
#ifdef __wasm_simd128__
#include "vec/wasm.h"
#else
#include "vec/portable.h"
#endif

#include "paths/compile.h"

const cpu_kernels rfa_kernels_portable = COMPILED_KERNELS;
