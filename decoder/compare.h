/* A writer that writes nothing, and finds whether a file already holds what it is given. */
#ifndef DECODER_COMPARE_H
#define DECODER_COMPARE_H

#include "audiofile/sink.h"

/* Starts as all zeros, and must stay in place while it is open. */
typedef struct comparison {
    input file;
    uint64_t size;      /* given so far */
    buffer differences; /* their offsets, since a header may yet be overwritten */
    bool is_hopeless;
} comparison;

typedef enum likeness {
    LIKENESS_SAME,
    LIKENESS_CUT_SHORT, /* the file is the start of what was given */
    LIKENESS_NONE
} likeness;

bool comparison_open(comparison *c, const char *path, writer *out, report *log);
likeness comparison_result(const comparison *c);
void comparison_close(comparison *c);

#endif
