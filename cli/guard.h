/* Keeps an output from taking the place of a file that is plainly something else. */
#ifndef CLI_GUARD_H
#define CLI_GUARD_H

#include "cli/job.h"

typedef enum product {
    PRODUCT_RFA,
    PRODUCT_AUDIO,
    PRODUCT_RAW,
    PRODUCT_PICTURE,
    PRODUCT_CUE_SHEET
} product;

/* Looks at how a regular file starts. False if it cannot be read. */
bool file_starts_as(const char *path, bool (*test)(input *in));

/* By its name or by its content. */
bool is_rfa_file(const char *path);

/* Whether the path names a regular file other than the job's input. */
bool is_other_file(const job *current, const char *path);

/* Fails if the path holds something that this kind of output never replaces, even with -f. */
bool guard_output(job *current, const char *path, product kind);

/* As job_open_output_at, behind that guard. */
bool open_guarded(job *current, const char *path, product kind);

/* The same at job_output_path. */
bool open_guarded_as(job *current, const char *extension, product kind);

#endif
