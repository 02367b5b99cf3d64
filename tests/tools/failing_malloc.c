/* Preloaded into a tool on glibc: makes allocation number FAIL_AT fail, and prints at exit how
 * many there were and how many were not released. For one thread. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

void *libc_realloc(void *memory, size_t size) __asm__("__libc_realloc");
void *libc_calloc(size_t count, size_t size) __asm__("__libc_calloc");
void libc_free(void *memory) __asm__("__libc_free");

static long allocations, unreleased;

static int may_allocate(void)
{
    const char *failing = getenv("FAIL_AT");
    if (++allocations == (failing ? strtol(failing, NULL, 10) : 0)) {
        errno = ENOMEM;
        return 0;
    }
    return 1;
}

void *calloc(size_t count, size_t size)
{
    void *memory = may_allocate() ? libc_calloc(count, size) : NULL;
    unreleased += memory != NULL;
    return memory;
}

void *realloc(void *old, size_t size)
{
    void *memory = may_allocate() ? libc_realloc(old, size) : NULL;
    unreleased += memory && !old;
    return memory;
}

void *malloc(size_t size)
{
    return realloc(NULL, size);
}

void free(void *memory)
{
    unreleased -= memory != NULL;
    libc_free(memory);
}

__attribute__((destructor)) static void print_counts(void)
{
    fprintf(stderr, "allocations %ld, unreleased %ld\n", allocations, unreleased);
}
