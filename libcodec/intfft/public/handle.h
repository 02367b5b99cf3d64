/* What the two public plans share: one allocation that holds a plan and its tables. */
#ifndef RFA_HANDLE_H
#define RFA_HANDLE_H

#include "base/memory.h"
#include "intfft/plan.h"

typedef struct plan_handle {
    rfa_memory memory;
    fft_plan plan;
} plan_handle;

/* The handle begins a block of `size` bytes. */
void *rfa_handle_open(size_t size, const rfa_options *options, int max_log, int twiddle_bits,
                      int lapped, rfa_status *status);
void rfa_handle_close(plan_handle *handle);

#endif
