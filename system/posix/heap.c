/* The codec works in several megabytes. On a file of seconds, faulting those in 4 KiB at a time
 * can cost more than the coding, so the start of glibc's heap is put on huge pages. */
#include "system/process.h"

#include <stdlib.h>
#include <sys/mman.h>

#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
#include <malloc.h>

#define HUGE_PAGE ((size_t)2 << 20)
#define RESERVE (16 * HUGE_PAGE)
#define DEFAULT_MMAP_MAX 65536

/* Takes up the heap as far as the first huge page. */
static void *volatile filler;

void process_prepare_heap(void)
{
    /* One heap for all threads, which keeps its pages from one file to the next. */
    if (filler || mallopt(M_ARENA_MAX, 1) != 1) {
        return; /* done before, or another allocator has taken glibc's place */
    }
    mallopt(M_TRIM_THRESHOLD, 2 * RESERVE);
    mallopt(M_MMAP_MAX, 0);
    uint8_t *reserve = malloc(RESERVE + HUGE_PAGE);
    mallopt(M_MMAP_MAX, DEFAULT_MMAP_MAX);
    if (reserve) {
        size_t gap = HUGE_PAGE - (uintptr_t)reserve % HUGE_PAGE;
        madvise(reserve + gap, RESERVE, MADV_HUGEPAGE);
        void *shrunk = realloc(reserve, gap);
        filler = shrunk ? shrunk : reserve;
    }
}

#else

void process_prepare_heap(void)
{
}

#endif
