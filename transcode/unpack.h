/* An input read as RFA through one handle: a reader on a file, or a decoder on a pipe. */
#ifndef TRANSCODE_UNPACK_H
#define TRANSCODE_UNPACK_H

#include "audiofile/input.h"
#include "rfa.h"

typedef struct watcher {
    void (*advance)(void *user); /* the input's position shows how far the work has come */
    void (*damage)(void *user, const char *line); /* for each spot that salvage goes past */
    void *user;
} watcher;

/* Starts as all zeros, and must stay in place while it is open. */
typedef struct unpacker {
    input *in;
    report *log;
    const watcher *watcher; /* may be set once it is open */
    bool salvages;
    rfa_info info;  /* a pipe's comes with its first event; sample_rate is 0 until then */
    uint64_t frame; /* how many have been handed out */
    bool has_ended;
    size_t damaged_spots; /* that salvage went past */

    rfa_reader *reader;
    uint64_t offset; /* of the reader's next byte */

    rfa_decoder *decoder;
    uint8_t *packed;
    rfa_input from;
    bool is_drained;
} unpacker;

bool input_is_rfa(input *in);

/* A file gets a reader, which the caller may use too. */
bool unpacker_open(unpacker *u, input *in, const rfa_options *options);

/* The same, after copying a pipe to disk. */
bool unpacker_open_reader(unpacker *u, input *in, const rfa_options *options);

/* Gives the next event with every check made. False at the end, or with an error in the log. */
bool unpacker_next(unpacker *u, rfa_event *event);

/* Reads from anywhere in a file: at least one of the frames, or fails. */
bool unpacker_read(unpacker *u, uint64_t frame, uint8_t *samples, size_t frames, size_t *got);

/* Logs a status from the library. frame is where it arose, or RFA_UNKNOWN_FRAMES. */
bool unpacker_check(unpacker *u, rfa_status status, uint64_t frame);

/* The rfa_skipped bits. A pipe has them all only once it has ended. */
uint32_t unpacker_skipped(unpacker *u);

/* Notes any tags that stand around the stream. fate ends the sentence. */
void unpacker_note_foreign_tags(unpacker *u, const char *fate);

/* Logs a status that has no place in a stream. */
bool check_status(report *log, rfa_status status);

void unpacker_close(unpacker *u);

#endif
