/* Every kernel, compiled for one CPU path. */
#include "vec/avx2.h"

#include "filter/kernels.h"
#include "intfft/kernels.h"
#include "model/kernels.h"
#include "packet/kernels.h"
