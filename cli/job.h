/* One input file's way through a tool. */
#ifndef CLI_JOB_H
#define CLI_JOB_H

#include "cli/output.h"
#include "cli/plan.h"
#include "transcode/unpack.h"

typedef struct job {
    const settings *common;
    plan *work;
    const task *task; /* one of work->tasks */
    const char *name; /* of the input, for messages */
    rfa_options codec;
    report log;
    input in;
    output out;
    uint64_t reported; /* input bytes that the progress bar knows of */
    watcher watcher;   /* moves that bar, and prints damage */

    /* The tool may set these before it opens an output; see output_rules. */
    bool replace, keeps_time;

    /* For the closing line, set by the tool. */
    uint64_t frames;
    uint32_t sample_rate;
    uint64_t plain_size, packed_size; /* for the ratio; 0 if there is none */
    char remark[64];
    bool skipped, is_copy;

    bool took_companion; /* set by the tool: the output holds the task's companion too */
} job;

typedef bool job_function(job *current, const void *user);

typedef enum job_voice {
    JOB_TALKS,
    JOB_PRINTS, /* on standard output, so jobs run in order, with no bar, closing line or summary */
    JOB_MUTE    /* not even errors, which a later pass will meet again */
} job_voice;

/* Opens the input, runs the function and cleans up. Prints the error or the closing line. */
void job_run(job *current, job_function *function, const void *user, job_voice voice);

/* In new memory, or NULL after an error. extension is used unless the user named the file. */
char *job_output_path(job *current, const char *extension);

/* A job may open one output after another. Each closes the one before. */
bool job_open_output_at(job *current, const char *path);

/* Takes a file that the tool has found whole and right as the output. */
bool job_skip(job *current, const char *path);

/* With --copy-others, copies an input that the job has turned down, so that the tree is whole. The
 * error in the log stays one, unless the file is sound and only of a kind that we do not take. */
bool job_copy_instead(job *current);

/* Opens the input as RFA, with the job's watcher. */
bool job_open_rfa(job *current, unpacker *stream, bool needs_reader);

void job_show_progress(job *current);

/* Plans and runs all jobs, and returns the exit code. Silent jobs are those of JOB_PRINTS. */
int batch_run(const command *tool, const settings *common, const plan_rules *rules,
              job_function *function, bool is_silent);

/* Runs the jobs of a plan, and returns the exit code. Mute jobs look at the tool's own inputs,
 * other than pipes, ahead of the real ones. */
int batch_run_plan(plan *work, const settings *common, job_function *function, const void *user,
                   job_voice voice);

/* Ends a closing line: ", 48.6 %, 512x real time". */
typedef struct figures_text {
    char text[80];
} figures_text;
figures_text format_figures(uint64_t packed_size, uint64_t plain_size, double audio_seconds,
                            double seconds);

static inline double job_audio_seconds(const job *current)
{
    return current->sample_rate ? (double)current->frames / current->sample_rate : 0;
}

#endif
