/* One input file's way through a tool. */
#ifndef CLI_JOB_H
#define CLI_JOB_H

#include "cli/output.h"
#include "cli/plan.h"

typedef struct job {
    const settings *common;
    const task *task;
    const char *name; /* of the input, for messages */
    int slot;
    rfa_options codec;
    report log;
    input in;
    struct stat status; /* of the input */
    output out;
    uint64_t reported; /* input bytes that the progress bar knows of */

    /* For the closing line, set by the tool. */
    uint64_t frames;
    uint32_t sample_rate;
    uint64_t plain_size, packed_size; /* for the ratio; 0 if there is none */
    char remark[64];
} job;

typedef bool job_function(job *current, const void *user);

/* Opens the input, runs the function and cleans up. Prints the error or the closing line. */
void job_run(job *current, job_function *function, const void *user, bool is_silent);

/* extension is used unless the user named the file. */
bool job_open_output(job *current, const char *extension);

void job_show_progress(job *current);

/* Plans and runs all jobs, and returns the exit code. Silent jobs print on standard output
 * themselves, so they run in order and without bar, closing line or summary. */
int batch_run(const command *tool, const settings *common, const plan_rules *rules,
              job_function *function, bool is_silent);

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
