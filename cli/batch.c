/* Runs the jobs of a plan side by side, and sums them up. */
#include "cli/heap.h"
#include "cli/job.h"
#include "cli/terminal.h"

#include <pthread.h>
#include <stdio.h>

#define WORKER_STACK_SIZE MIB

typedef struct batch {
    const settings *common;
    plan work;
    job_function *function;
    const void *user;
    bool is_silent;
    uint32_t worker_count;

    pthread_mutex_t lock; /* for all that follows */
    size_t next, failed;
    outcome worst;
    uint64_t plain_size, packed_size, read_size, written_size;
    double audio_seconds;
} batch;

typedef struct worker {
    batch *all;
    int slot;
    pthread_t thread;
} worker;

static void count_job(batch *all, const job *done)
{
    if (report_clean(&done->log)) {
        all->plain_size += done->plain_size;
        all->packed_size += done->packed_size;
        all->read_size += input_length(&done->in);
        all->written_size += done->out.size;
        all->audio_seconds += job_audio_seconds(done);
    } else {
        all->failed++;
        all->worst = done->log.outcome > all->worst ? done->log.outcome : all->worst;
    }
}

static void *run_jobs(void *user)
{
    const worker *self = user;
    batch *all = self->all;
    pthread_mutex_lock(&all->lock);
    while (all->next < all->work.count) {
        job current = {.common = all->common,
                       .task = &all->work.tasks[all->next++],
                       .slot = self->slot,
                       .codec = all->common->codec};
        pthread_mutex_unlock(&all->lock);
        /* With fewer files than threads, the files share them out. */
        current.codec.threads =
            (current.codec.threads + all->worker_count - 1 - (uint32_t)self->slot) /
            all->worker_count;
        job_run(&current, all->function, all->user, all->is_silent);
        pthread_mutex_lock(&all->lock);
        count_job(all, &current);
    }
    pthread_mutex_unlock(&all->lock);
    return NULL;
}

/* This thread works too, so the jobs get done even if no other can start. */
static void run_workers(batch *all)
{
    worker workers[MAX_TEMPORARIES];
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, WORKER_STACK_SIZE);
    uint32_t started = 1;
    for (; started < all->worker_count; started++) {
        workers[started] = (worker){.all = all, .slot = (int)started};
        if (pthread_create(&workers[started].thread, &attributes, run_jobs, &workers[started])) {
            break;
        }
    }
    pthread_attr_destroy(&attributes);
    run_jobs(&(worker){.all = all});
    for (uint32_t i = 1; i < started; i++) {
        pthread_join(workers[i].thread, NULL);
    }
}

static void print_summary(const batch *all, double seconds)
{
    char others[64] = "";
    char sizes[128] = "";
    if (all->work.passed_over > 0) {
        snprintf(others, sizeof others, ", %zu passed over", all->work.passed_over);
    }
    if (all->read_size > 0) {
        snprintf(sizes, sizeof sizes, ": %s%s%s", format_size(all->read_size).text,
                 all->written_size ? " to " : "",
                 all->written_size ? format_size(all->written_size).text : "");
    }
    terminal_say(
        "%zu of %zu files done, %zu failed%s%s%s", all->work.count - all->failed, all->work.count,
        all->failed, others, sizes,
        format_figures(all->packed_size, all->plain_size, all->audio_seconds, seconds).text);
}

static void run_plan(batch *all)
{
    bool talks = !all->common->quiet && !all->is_silent;
    double started = seconds_now();
    uint64_t total = 0;
    for (size_t i = 0; i < all->work.count; i++) {
        total += all->work.tasks[i].size;
    }
    if (talks) {
        progress_start(all->work.has_pipe ? 0 : total);
    }
    all->worker_count =
        all->is_silent ? 1 : (uint32_t)smaller(all->common->codec.threads, all->work.count);
    temporary_catch_signals();
    heap_prepare();
    run_workers(all);
    progress_end();
    if (talks && all->work.is_batch) {
        print_summary(all, seconds_now() - started);
    }
}

int batch_run(const command *tool, const settings *common, const plan_rules *rules,
              job_function *function, bool is_silent)
{
    batch all = {.common = common,
                 .function = function,
                 .user = tool->user,
                 .is_silent = is_silent,
                 .lock = PTHREAD_MUTEX_INITIALIZER};
    report log = {0};
    if (plan_make(&all.work, common, rules, &log)) {
        run_plan(&all);
    }
    plan_free(&all.work);
    return report_clean(&log) ? (int)all.worst : options_exit_code(tool, &log);
}
