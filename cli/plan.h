/* Turns the names on the command line into a list of files and where each one goes. */
#ifndef CLI_PLAN_H
#define CLI_PLAN_H

#include "cli/options.h"

typedef struct plan_rules {
    /* Whether the second of exactly two names is meant as the output. NULL if nothing is written.
     */
    bool (*is_output)(const char *second);
    /* Whether a file found in a folder is for this tool. */
    bool (*is_wanted)(const char *path);
    bool in_place; /* with no output named, the input is the output */
} plan_rules;

typedef struct task {
    char *input;
    char *output; /* NULL if nothing is written */
    bool is_stem; /* the tool adds an extension to output */
    bool in_place;
    const char *rival; /* an earlier input with the same output */
    int folder_error;  /* errno, if input is a folder that cannot be listed */
    uint64_t size;
} task;

typedef struct plan {
    task *tasks;
    size_t count;
    size_t passed_over; /* files in folders that are not for this tool */
    bool has_pipe;
    bool is_batch;
} plan;

bool plan_make(plan *work, const settings *common, const plan_rules *rules, report *log);
void plan_free(plan *work);

#endif
