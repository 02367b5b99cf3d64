#include "system/threads.h"

/* Ample for a job, and small enough that MAX_THREADS of them fit in 32 bits of addresses. */
#define STACK_SIZE ((size_t)1 << 20)

bool thread_start(thread *started, void *(*run)(void *user), void *user)
{
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    bool runs = pthread_create(started, &attributes, run, user) == 0;
    pthread_attr_destroy(&attributes);
    return runs;
}

void thread_join(thread started)
{
    pthread_join(started, NULL);
}

void mutex_lock(mutex *lock)
{
    pthread_mutex_lock(lock);
}

void mutex_unlock(mutex *lock)
{
    pthread_mutex_unlock(lock);
}
