/* Runs the jobs of a plan side by side, and sums them up. */
#include "cli/job.h"
#include "cli/others.h"
#include "cli/terminal.h"
#include "system/process.h"

#include <stdio.h>

typedef struct batch {
    const settings *common;
    plan *work;
    job_function *function;
    const void *user;
    job_voice voice;
    uint32_t worker_count;
    bool takes_links; /* in this round */

    mutex lock; /* for all that follows */
    size_t next, failed, skipped, copied;
    outcome worst;
    uint64_t plain_size, packed_size, read_size, written_size;
    double audio_seconds;
} batch;

typedef struct worker {
    batch *all;
    uint32_t index;
    thread running;
} worker;

static void count_outcome(batch *all, const report *log)
{
    all->worst = log->outcome > all->worst ? log->outcome : all->worst;
}

static void count_job(batch *all, const job *done)
{
    count_outcome(all, &done->log);
    if (!report_clean(&done->log)) {
        all->failed++;
    } else if (done->skipped) {
        all->skipped++;
    } else if (done->is_copy) {
        all->copied++;
    } else {
        all->plain_size += done->plain_size;
        all->packed_size += done->packed_size;
        all->read_size += input_length(&done->in);
        all->written_size += done->out.size;
        all->audio_seconds += job_audio_seconds(done);
    }
}

static bool is_for_this_round(const batch *all, const task *t)
{
    return (t->is_link && all->common->delete_source) == all->takes_links &&
           (all->voice != JOB_MUTE || (t->kind == TASK_TOOL && t->size > 0 && !t->rival));
}

static void *run_jobs(void *user)
{
    const worker *self = user;
    batch *all = self->all;
    mutex_lock(&all->lock);
    while (all->next < all->work->count) {
        const task *t = &all->work->tasks[all->next++];
        if (!is_for_this_round(all, t)) {
            continue;
        }
        mutex_unlock(&all->lock);
        job current = {
            .common = all->common, .work = all->work, .task = t, .codec = all->common->codec};
        /* With fewer files than threads, the files share them out. */
        current.codec.threads =
            (current.codec.threads + all->worker_count - 1 - self->index) / all->worker_count;
        job_run(&current, all->function, all->user, all->voice);
        mutex_lock(&all->lock);
        count_job(all, &current);
    }
    mutex_unlock(&all->lock);
    return NULL;
}

/* This thread works too, so the jobs get done even if no other can start. */
static void run_round(batch *all, bool takes_links)
{
    worker workers[MAX_THREADS];
    all->takes_links = takes_links;
    all->next = 0;
    uint32_t started = 1;
    for (; started < all->worker_count; started++) {
        workers[started] = (worker){.all = all, .index = started};
        if (!thread_start(&workers[started].running, run_jobs, &workers[started])) {
            break;
        }
    }
    run_jobs(&(worker){.all = all});
    for (uint32_t i = 1; i < started; i++) {
        thread_join(workers[i].running);
    }
}

static void copy_folders(batch *all)
{
    for (size_t i = 0; i < all->work->folder_count; i++) {
        report log = {0};
        if (!copy_folder(&all->work->folders[i], &log)) {
            terminal_error(all->work->folders[i].output, log.error);
            count_outcome(all, &log);
        }
    }
}

static short_text format_count(size_t count, const char *what)
{
    short_text counted = {""};
    if (count > 0) {
        snprintf(counted.text, sizeof counted.text, ", %zu %s", count, what);
    }
    return counted;
}

static void print_summary(const batch *all, double seconds)
{
    char sizes[128] = "";
    if (all->read_size > 0) {
        snprintf(sizes, sizeof sizes, ": %s%s%s", format_size(all->read_size).text,
                 all->written_size ? " to " : "",
                 all->written_size ? format_size(all->written_size).text : "");
    }
    terminal_say(
        "%zu of %zu files done, %zu failed%s%s%s%s%s", all->work->count - all->failed,
        all->work->count, all->failed, format_count(all->skipped, "skipped").text,
        format_count(all->copied, "copied").text,
        format_count(all->work->passed_over, "passed over").text, sizes,
        format_figures(all->packed_size, all->plain_size, all->audio_seconds, seconds).text);
}

int batch_run_plan(plan *work, const settings *common, job_function *function, const void *user,
                   job_voice voice)
{
    batch all = {.common = common,
                 .work = work,
                 .function = function,
                 .user = user,
                 .voice = voice,
                 .worker_count = voice == JOB_PRINTS
                                     ? 1
                                     : (uint32_t)smaller(common->codec.threads, work->count),
                 .lock = MUTEX_INIT};
    double started = seconds_now();
    uint64_t total = 0;
    for (size_t i = 0; i < work->count; i++) {
        total += work->tasks[i].size;
    }
    if (!common->quiet && voice != JOB_PRINTS) {
        progress_start(work->has_pipe ? 0 : total);
    }
    temporary_catch_signals();
    if (voice != JOB_PRINTS && work->count > 0 && !work->tasks[0].in_place) {
        process_prepare_heap();
    }
    if (common->delete_source) {
        run_round(&all, true); /* while the files that they lead to are still there */
    }
    run_round(&all, false);
    progress_end();
    if (voice != JOB_MUTE) {
        copy_folders(&all);
    }
    if (!common->quiet && voice == JOB_TALKS && work->is_batch) {
        print_summary(&all, seconds_now() - started);
    }
    return (int)all.worst;
}

int batch_run(const command *tool, const settings *common, const plan_rules *rules,
              job_function *function, bool is_silent)
{
    plan work;
    report log = {0};
    int code = plan_make(&work, common, rules, &log)
                   ? batch_run_plan(&work, common, function, tool->user,
                                    is_silent ? JOB_PRINTS : JOB_TALKS)
                   : options_exit_code(tool, &log);
    plan_free(&work);
    return code;
}
