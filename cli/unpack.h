/* Reading a job's input as RFA, from start to end or at random. */
#ifndef CLI_UNPACK_H
#define CLI_UNPACK_H

#include "cli/job.h"

bool input_is_rfa(input *in);

/* Looks at how a regular file starts. False if it cannot be read. */
bool file_starts_as(const char *path, bool (*test)(input *in));

/* By its name or by its content. */
bool is_rfa_file(const char *path);

/* Logs a status from the library. frame is where it arose, or RFA_UNKNOWN_FRAMES. */
bool check_status(job *current, rfa_status status, uint64_t frame);

/* Each returns false to stop, with or without an error in the log. */
typedef struct unpack_handler {
    bool (*event)(void *user, const rfa_event *event);
    bool (*samples)(void *user, const uint8_t *samples, size_t size); /* whole frames */
    void *user;
} unpack_handler;

/* Decodes with every check, and sets the job's frames and sample rate. With salvage, prints each
 * damaged spot and counts it. True if the log is clean. */
bool unpack_stream(job *current, const unpack_handler *handler, size_t *damaged_spots);

/* Adds an event's tags, picture or FLAC blocks. */
void metadata_add_event(metadata *meta, const rfa_event *event);

/* A reader with a position and a log of its own. It must stay in place while it is open. */
typedef struct job_reader {
    rfa_reader *reader;
    rfa_info info;
    input in;
    bool salvages;
} job_reader;

/* The input must be seekable. */
rfa_status job_reader_open(job_reader *random, job *current, report *log);
rfa_status job_reader_metadata(job_reader *random, metadata *meta);
rfa_status job_reader_extra(job_reader *random, rfa_extra_kind kind, buffer *bytes, size_t limit);

/* Copies a pipe to disk if need be, opens the reader, and logs any error in the job. */
bool job_reader_require(job_reader *random, job *current);

/* Fails if meta lacks something that it was given. */
bool check_complete(const metadata *meta, report *log);

#endif
