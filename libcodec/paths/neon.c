/* Every kernel, compiled for one CPU path. */
#include "vec/neon.h"

#include "filter/kernels.h"
#include "intfft/kernels.h"
#include "model/kernels.h"
#include "packet/kernels.h"
