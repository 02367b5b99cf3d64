#include "base/arguments.h"

#include "base/bytes.h"

#include <string.h>

/* Far above any real struct: a larger size was never set. */
enum {
    MAX_STRUCT_SIZE = 4096
};

static size_t stated_size(const void *theirs)
{
    return *(const size_t *)theirs;
}

int rfa_struct_is_valid(const void *theirs)
{
    return theirs && stated_size(theirs) >= sizeof(size_t) &&
           stated_size(theirs) <= MAX_STRUCT_SIZE;
}

static void copy_members(void *to, size_t to_size, const void *from, size_t from_size)
{
    memset(to, 0, to_size);
    memcpy(to, from, rfa_at_most(to_size, from_size));
    *(size_t *)to = to_size;
}

rfa_status rfa_struct_import(void *ours, size_t size, const void *theirs)
{
    if (!rfa_struct_is_valid(theirs)) {
        return RFA_ERROR_ARGUMENT;
    }
    for (size_t i = size; i < stated_size(theirs); i++) {
        if (((const uint8_t *)theirs)[i] != 0) {
            return RFA_ERROR_UNSUPPORTED;
        }
    }
    copy_members(ours, size, theirs, stated_size(theirs));
    return RFA_OK;
}

void rfa_struct_export(void *theirs, const void *ours, size_t size)
{
    copy_members(theirs, stated_size(theirs), ours, size);
}

rfa_status rfa_options_import(rfa_options *ours, const rfa_options *theirs)
{
    static const rfa_options defaults = RFA_INIT(rfa_options);
    rfa_status status = rfa_struct_import(ours, sizeof *ours, theirs ? theirs : &defaults);
    if (status != RFA_OK) {
        return status;
    }
    if (!ours->allocator.allocate != !ours->allocator.release ||
        (unsigned)ours->level > RFA_LEVEL_MAX || (unsigned)ours->samples > RFA_SAMPLES_DOUBLE ||
        (ours->compatible && ours->level == RFA_LEVEL_MAX)) {
        return RFA_ERROR_ARGUMENT;
    }
    return rfa_cpu_resolve(ours->cpu, &ours->cpu);
}
