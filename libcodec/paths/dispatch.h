/* What the container needs to know of a CPU path. */
#ifndef RFA_PATHS_DISPATCH_H
#define RFA_PATHS_DISPATCH_H

#include "rfa.h"

/* The widest carry-less multiplier that a resolved path may use here, for rfa_crc32. */
int rfa_cpu_clmul_bits(rfa_cpu path);

#endif
