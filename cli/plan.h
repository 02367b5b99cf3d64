/* Turns the names on the command line into a list of files and where each one goes. */
#ifndef CLI_PLAN_H
#define CLI_PLAN_H

#include "cli/claims.h"
#include "cli/options.h"

typedef struct plan_rules {
    /* Whether the second of exactly two names is meant as the output. NULL if nothing is written.
     */
    bool (*is_output)(const char *second);
    /* Whether a file found in a folder is for this tool. */
    bool (*is_wanted)(const char *path);
    bool in_place; /* with no output named, the input is the output */
} plan_rules;

typedef enum task_kind {
    TASK_TOOL,
    TASK_COPY_FILE,
    TASK_COPY_LINK
} task_kind;

typedef struct task {
    char *input;
    char *output;      /* NULL if nothing is written */
    char *companion;   /* with --copy-others: the .wvc file of a .wv file, or NULL */
    const char *rival; /* an earlier input with the same output */
    uint64_t size;
    task_kind kind;
    int folder_error; /* errno, if input is a folder that cannot be listed */
    bool is_stem;     /* the tool adds an extension to output */
    bool in_place;
    bool is_link;
} task;

/* One that --copy-others mirrors. */
typedef struct plan_folder {
    char *output;
    file_time modified;
} plan_folder;

typedef struct plan {
    task *tasks;
    size_t count;
    plan_folder *folders; /* each after those within it */
    size_t folder_count;
    claims taken;
    size_t passed_over; /* files in folders that are not for this tool */
    bool has_pipe;
    bool is_batch;
} plan;

/* The plan must be freed after a failure too. */
bool plan_make(plan *work, const settings *common, const plan_rules *rules, report *log);
void plan_free(plan *work);

#endif
