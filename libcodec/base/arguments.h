/* What callers pass in: structs of their own release's size, options and cursors. */
#ifndef RFA_ARGUMENTS_H
#define RFA_ARGUMENTS_H

#include "rfa.h"

/* Whether this is a struct with its struct_size set. */
int rfa_struct_is_valid(const void *theirs);

/* Members that the caller's struct lacks become zero. One that it has set and we
 * lack is RFA_ERROR_UNSUPPORTED. */
rfa_status rfa_struct_import(void *ours, size_t size, const void *theirs);

/* Fills a valid struct, with zero in any members that we lack. */
void rfa_struct_export(void *theirs, const void *ours, size_t size);

/* Takes NULL too. Checks every member and resolves the CPU path. */
rfa_status rfa_options_import(rfa_options *ours, const rfa_options *theirs);

static inline int rfa_input_is_valid(const rfa_input *input)
{
    return input && input->position <= input->size && (input->data || input->size == 0);
}

static inline int rfa_output_is_valid(const rfa_output *output)
{
    return output && output->position <= output->size && (output->data || output->size == 0);
}

#endif
