/* Compiles every kernel over the back end of vec/ that was included before. */
#ifndef RFA_PATHS_COMPILE_H
#define RFA_PATHS_COMPILE_H

#include "filter/kernels.h"
#include "intfft/kernels.h"
#include "joint/kernels.h"
#include "model/kernels.h"
#include "paths/features.h"
#include "paths/kernels.h"
#include "pcm/kernels.h"

#define COMPILED_KERNELS                                                                           \
    {                                                                                              \
        .features = COMPILED_FEATURES, .transform = TRANSFORM_KERNELS, .filter = FILTER_KERNELS,   \
        .model = MODEL_KERNELS, .joint = JOINT_KERNELS, .pcm = PCM_KERNELS                         \
    }

#endif
