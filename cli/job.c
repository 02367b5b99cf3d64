#include "cli/job.h"

#include "cli/paths.h"
#include "cli/terminal.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static void print_warning(void *user, const char *text)
{
    const job *current = user;
    char line[sizeof current->log.error + 16];
    snprintf(line, sizeof line, "note: %s", text);
    terminal_error(current->name, line);
}

/* Returns the descriptor, or -1. */
static int open_input(job *current)
{
    const task *t = current->task;
    report *log = &current->log;
    if (t->folder_error || t->rival) {
        report_error(log, OUTCOME_IO,
                     t->rival ? "left out, since %s has the same output name" : "cannot list: %s",
                     t->rival ? t->rival : strerror(t->folder_error));
        return -1;
    }
    int fd = path_is_standard(t->input) ? dup(STDIN_FILENO)
                                        : open(t->input, O_RDONLY | O_NOCTTY | O_CLOEXEC);
    if (fd < 0 || fstat(fd, &current->status) != 0) {
        report_error(log, OUTCOME_IO, "cannot open: %s", strerror(errno));
    } else if (S_ISDIR(current->status.st_mode)) {
        report_error(log, OUTCOME_USAGE, "is a folder; use -r to take the files in it");
    } else if (S_ISCHR(current->status.st_mode) && isatty(fd)) {
        report_error(log, OUTCOME_USAGE, "is a terminal; name a file or use a pipe");
    }
    return fd;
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
    if (current->out.name) {
        terminal_say("%s -> %s%s: %s to %s%s", current->name, current->out.name, current->remark,
                     read.text, format_size(current->out.size).text, figures.text);
    } else {
        terminal_say("%s: ok, %s%s", current->name, read.text, figures.text);
    }
}

void job_run(job *current, job_function *function, const void *user, bool is_silent)
{
    const task *t = current->task;
    bool quiet = current->common->quiet;
    double started = seconds_now();
    current->name = path_is_standard(t->input) ? "standard input" : t->input;
    current->log = (report){.warn = quiet ? NULL : print_warning, .user = current};
    int fd = open_input(current);
    if (report_clean(&current->log)) {
        input_open(&current->in, fd, &current->log);
        function(current, user);
    }
    progress_advance(t->size - smaller(t->size, current->reported));
    if (!report_clean(&current->log)) {
        terminal_error(current->name, current->log.error);
    } else if (!quiet && !is_silent) {
        print_closing_line(current, seconds_now() - started);
    }
    output_close(&current->out);
    input_close(&current->in);
    if (fd >= 0) {
        close(fd);
    }
}

bool job_open_output(job *current, const char *extension)
{
    const task *t = current->task;
    output_rules rules = {.source = &current->status,
                          .replace = current->common->force || t->in_place,
                          .in_place = t->in_place,
                          .make_folders = t->is_stem,
                          .slot = current->slot};
    char *path = t->is_stem ? path_with_extension(t->output, extension) : strdup(t->output);
    bool opened =
        path ? output_open(&current->out, path, &rules, &current->log) : FAIL_MEMORY(&current->log);
    free(path);
    return opened;
}

void job_show_progress(job *current)
{
    if (current->in.position > current->reported) {
        progress_advance(current->in.position - current->reported);
        current->reported = current->in.position;
    }
}
