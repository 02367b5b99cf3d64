#include "cli/job.h"

#include "cli/others.h"
#include "cli/paths.h"
#include "cli/terminal.h"
#include "system/process.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

static void print_warning(void *user, const char *text)
{
    const job *current = user;
    char line[sizeof current->log.error + 16];
    snprintf(line, sizeof line, "note: %s", text);
    terminal_error(current->name, line);
}

static void show_progress(void *user)
{
    job_show_progress(user);
}

static void print_damage(void *user, const char *line)
{
    terminal_error(((const job *)user)->name, line);
}

static bool open_input(job *current)
{
    input *in = &current->in;
    if (!input_open_path(in, current->task->input, &current->log)) {
        return false;
    }
    if (in->status.kind == KIND_FOLDER) {
        return FAIL(in->log, OUTCOME_USAGE, "is a folder; use -r to take the files in it");
    }
    return in->status.kind != KIND_DEVICE || !file_is_terminal(in->fd) ||
           FAIL(in->log, OUTCOME_USAGE, "is a terminal; name a file or use a pipe");
}

bool job_copy_instead(job *current)
{
    if (!current->common->copy_others || current->in.status.kind != KIND_FILE) {
        return false;
    }
    report refusal = current->log;
    current->log = (report){.warn = refusal.warn, .user = refusal.user};
    if (!copy_file(current)) {
        return false;
    }
    if (refusal.is_unsupported) {
        report_warning(&current->log, "%s", refusal.error);
    }
    return refusal.is_unsupported ||
           FAIL(&current->log, refusal.outcome, "%s; copied as it is", refusal.error);
}

static void do_task(job *current, job_function *function, const void *user)
{
    const task *t = current->task;
    report *log = &current->log;
    if (t->folder_error) {
        report_error(log, OUTCOME_IO, "cannot list: %s", strerror(t->folder_error));
    } else if (t->rival) {
        bool may_copy = current->common->copy_others && t->kind == TASK_TOOL && open_input(current);
        report_error(log, OUTCOME_IO, RIVAL_ERROR, t->rival);
        if (may_copy) {
            job_copy_instead(current);
        }
    } else if (t->kind == TASK_COPY_LINK) {
        copy_link(current);
    } else if (open_input(current)) {
        t->kind == TASK_COPY_FILE ? copy_file(current) : function(current, user);
    }
    /* A change explains what looked like damage. An output has made its own check. */
    report change = {0};
    if ((log->outcome == OUTCOME_BAD_INPUT || (report_clean(log) && !current->out.name)) &&
        !input_check_unchanged(&current->in, &change)) {
        *log = change;
    }
}

figures_text format_figures(uint64_t packed_size, uint64_t plain_size, double audio_seconds,
                            double seconds)
{
    figures_text figures = {""};
    int length = 0;
    if (packed_size > 0 && plain_size > 0) {
        length = snprintf(figures.text, sizeof figures.text, ", ratio %.3f",
                          (double)packed_size / (double)plain_size);
    }
    if (audio_seconds > 0) {
        double speed = audio_seconds / (seconds + 1e-6);
        snprintf(figures.text + length, sizeof figures.text - (size_t)length, ", %.*fx real time",
                 speed < 10 ? 1 : 0, speed);
    }
    return figures;
}

static void print_closing_line(const job *current, double seconds)
{
    figures_text figures = format_figures(current->packed_size, current->plain_size,
                                          job_audio_seconds(current), seconds);
    short_text read = format_size(input_length(&current->in));
    if (current->skipped || current->is_copy) {
        const char *name = current->out.name ? current->out.name : current->task->output;
        terminal_say("%s -> %s%s: %s", current->name, name, current->remark,
                     current->skipped ? "skipped, already done" : "copied");
    } else if (current->out.name) {
        terminal_say("%s -> %s%s: %s to %s%s", current->name, current->out.name, current->remark,
                     read.text, format_size(current->out.size).text, figures.text);
    } else {
        terminal_say("%s: ok%s, %s%s", current->name, current->remark, read.text, figures.text);
    }
}

static bool copy_job(job *current, const void *user)
{
    (void)user;
    return copy_file(current);
}

static void copy_companion(job *owner, job_voice voice)
{
    task t = {.input = owner->task->companion};
    t.output = path_beside(owner->task->output, path_base(t.input));
    job copy = {.common = owner->common, .work = owner->work, .task = &t};
    if (t.output) {
        job_run(&copy, copy_job, NULL, voice);
    } else {
        terminal_error(t.input, strerror(ENOMEM));
    }
    if (!t.output || !report_clean(&copy.log)) {
        owner->log.outcome = OUTCOME_IO;
    }
    free(t.output);
}

void job_run(job *current, job_function *function, const void *user, job_voice voice)
{
    const task *t = current->task;
    bool quiet = current->common->quiet || voice == JOB_MUTE;
    double started = seconds_now();
    current->name = path_is_standard(t->input) ? "standard input" : t->input;
    current->log = (report){.warn = quiet ? NULL : print_warning, .user = current};
    current->watcher = (watcher){show_progress, print_damage, current};
    do_task(current, function, user);
    progress_advance(t->size - smaller(t->size, current->reported));
    if (!report_clean(&current->log) && voice != JOB_MUTE) {
        terminal_error(current->name, current->log.error);
    } else if (!quiet && voice == JOB_TALKS) {
        print_closing_line(current, seconds_now() - started);
    }
    output_close(&current->out);
    input_close(&current->in);
    bool is_converted = report_clean(&current->log) && !current->is_copy;
    if (t->companion && voice != JOB_MUTE &&
        (current->is_copy || (is_converted && !current->took_companion))) {
        copy_companion(current, voice);
    }
}

char *job_output_path(job *current, const char *extension)
{
    const task *t = current->task;
    char *path =
        t->is_stem && *extension ? path_with_extension(t->output, extension) : strdup(t->output);
    if (!path) {
        (void)FAIL_MEMORY(&current->log);
    }
    return path;
}

static output_rules start_output(job *current)
{
    const task *t = current->task;
    output_close(&current->out);
    return (output_rules){.source = &current->in,
                          .source_name = t->input,
                          .taken = &current->work->taken,
                          .replace = current->common->force || current->replace,
                          .in_place = t->in_place,
                          .keeps_time = current->keeps_time,
                          .make_folders = t->is_stem || current->is_copy};
}

bool job_open_output_at(job *current, const char *path)
{
    output_rules rules = start_output(current);
    /* Only a folder that the user wrote into a file's name must be there already. */
    rules.make_folders |= strcmp(path, current->task->output) != 0;
    return output_open(&current->out, path, &rules, &current->log);
}

bool job_open_rfa(job *current, unpacker *stream, bool needs_reader)
{
    bool opened = (needs_reader ? unpacker_open_reader : unpacker_open)(stream, &current->in,
                                                                        &current->codec);
    stream->watcher = &current->watcher;
    return opened;
}

bool job_skip(job *current, const char *path)
{
    output_rules rules = start_output(current);
    current->skipped = true;
    return input_check_unchanged(&current->in, &current->log) &&
           output_adopt(&current->out, path, &rules, &current->log);
}

void job_show_progress(job *current)
{
    if (current->in.position > current->reported) {
        progress_advance(current->in.position - current->reported);
        current->reported = current->in.position;
    }
}
