/* How work on one file tells of errors and warnings. */
#ifndef AUDIOFILE_REPORT_H
#define AUDIOFILE_REPORT_H

#include <stdbool.h>
#include <stdio.h>

#ifdef __MINGW32__
#define PRINTF_LIKE(text, first) __attribute__((format(__MINGW_PRINTF_FORMAT, text, first)))
#else
#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))
#endif

/* The values are the tools' exit codes. */
typedef enum outcome {
    OUTCOME_GOOD = 0,
    OUTCOME_BAD_INPUT = 1,
    OUTCOME_USAGE = 2,
    OUTCOME_IO = 3 /* the system failed us: a read, a write or memory */
} outcome;

typedef struct report {
    outcome outcome;
    char error[1024];
    void (*warn)(void *user, const char *text); /* may be NULL */
    void *user;
    bool is_unsupported; /* the error is that we do not take this kind of input, which may be sound
                          */
    char loss[256];      /* the first thing that the output lacks, or empty */
} report;

/* Keeps the first error, since later ones follow from it. */
void report_error(report *log, outcome kind, const char *format, ...) PRINTF_LIKE(3, 4);
void report_warning(report *log, const char *format, ...) PRINTF_LIKE(2, 3);

/* A warning that names something which the input has and the output will not. */
void report_loss(report *log, const char *format, ...) PRINTF_LIKE(2, 3);

/* These record an error and are false, as in `return REFUSE(log, "no samples");`. */
#define FAIL(log, kind, ...) (report_error(log, kind, __VA_ARGS__), false)
#define REFUSE(log, ...) FAIL(log, OUTCOME_BAD_INPUT, __VA_ARGS__)
#define REFUSE_KIND(log, ...) ((log)->is_unsupported |= report_clean(log), REFUSE(log, __VA_ARGS__))
#define FAIL_MEMORY(log) FAIL(log, OUTCOME_IO, "out of memory")

static inline bool report_clean(const report *log)
{
    return log->outcome == OUTCOME_GOOD;
}

#endif
