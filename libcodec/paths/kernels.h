/* The kernels of one CPU path. */
#ifndef RFA_PATHS_KERNELS_H
#define RFA_PATHS_KERNELS_H

#include "filter/filter.h"
#include "joint/joint.h"
#include "pcm/pcm.h"

typedef struct cpu_kernels {
    uint32_t features; /* those of features.h that the compiler was free to use */
    transform_kernels transform;
    filter_kernels filter;
    model_kernels model;
    joint_kernels joint;
    pcm_kernels pcm;
} cpu_kernels;

/* path is resolved. */
const cpu_kernels *rfa_kernels_of(rfa_cpu path);

#endif
