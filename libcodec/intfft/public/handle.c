#include "intfft/public/handle.h"

#include "base/arguments.h"
#include "paths/kernels.h"

void *rfa_handle_open(size_t size, const rfa_options *options, int max_log, int twiddle_bits,
                      int lapped, rfa_status *status)
{
    rfa_options known;
    *status = rfa_options_import(&known, options);
    if (*status != RFA_OK) {
        return NULL;
    }
    const transform_kernels *kernels = &rfa_kernels_of(known.cpu)->transform;
    plan_handle measured = {.memory = rfa_memory_for(&known)};
    arena space = {0};
    rfa_plan_init(&measured.plan, &space, kernels, max_log, twiddle_bits, lapped);
    plan_handle *handle = rfa_memory_take(&measured.memory, size + arena_size(&space), status);
    if (handle) {
        space = arena_over((uint8_t *)handle + size);
        handle->memory = measured.memory;
        rfa_plan_init(&handle->plan, &space, kernels, max_log, twiddle_bits, lapped);
    }
    return handle;
}

void rfa_handle_close(plan_handle *handle)
{
    if (handle) {
        rfa_memory_release(&handle->memory, handle);
    }
}
