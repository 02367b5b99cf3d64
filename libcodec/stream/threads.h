/* POSIX threads, or stand-ins that never start a thread where there are none. */
#ifndef RFA_THREADS_H
#define RFA_THREADS_H

#if defined(RFA_NO_THREADS) || (defined(__wasm__) && !defined(__EMSCRIPTEN_PTHREADS__))

#define RFA_MAX_THREADS 1

typedef int rfa_thread, rfa_lock, rfa_signal;

#define rfa_thread_start(thread, run, argument) ((void)(thread), (void)(run), (void)(argument), 0)
#define rfa_thread_join(thread) ((void)(thread))
#define rfa_lock_init(lock) ((void)(lock), 0)
#define rfa_lock_destroy(lock) ((void)(lock))
#define rfa_lock_take(lock) ((void)(lock))
#define rfa_lock_release(lock) ((void)(lock))
#define rfa_signal_init(signal) ((void)(signal), 0)
#define rfa_signal_destroy(signal) ((void)(signal))
#define rfa_signal_wait(signal, lock) ((void)(signal), (void)(lock))
#define rfa_signal_one(signal) ((void)(signal))
#define rfa_signal_all(signal) ((void)(signal))

#else

#include <pthread.h>

#define RFA_MAX_THREADS 64

typedef pthread_t rfa_thread;
typedef pthread_mutex_t rfa_lock;
typedef pthread_cond_t rfa_signal;

/* Those that can fail give 1 on success. */
#define rfa_thread_start(thread, run, argument) (pthread_create(thread, NULL, run, argument) == 0)
#define rfa_thread_join(thread) pthread_join(thread, NULL)
#define rfa_lock_init(lock) (pthread_mutex_init(lock, NULL) == 0)
#define rfa_lock_destroy pthread_mutex_destroy
#define rfa_lock_take pthread_mutex_lock
#define rfa_lock_release pthread_mutex_unlock
#define rfa_signal_init(signal) (pthread_cond_init(signal, NULL) == 0)
#define rfa_signal_destroy pthread_cond_destroy
#define rfa_signal_wait pthread_cond_wait
#define rfa_signal_one pthread_cond_signal
#define rfa_signal_all pthread_cond_broadcast

#endif

#endif
