/* Threads and locks. On Windows they come from winpthreads, as the library's do. */
#ifndef SYSTEM_THREADS_H
#define SYSTEM_THREADS_H

#include <pthread.h>
#include <stdbool.h>

#define MAX_THREADS 256

typedef pthread_t thread;
typedef pthread_mutex_t mutex;
#define MUTEX_INIT PTHREAD_MUTEX_INITIALIZER

bool thread_start(thread *started, void *(*run)(void *user), void *user);
void thread_join(thread started);
void mutex_lock(mutex *lock);
void mutex_unlock(mutex *lock);

#endif
