/* A place in the audio as the user gives it and is shown it: a frame number or a time. */
#ifndef TRANSCODE_POSITION_H
#define TRANSCODE_POSITION_H

#include <stdbool.h>
#include <stdint.h>

typedef struct position {
    bool is_given;
    bool is_time;
    uint64_t count; /* frames, or whole seconds */
    uint32_t nanoseconds;
} position;

/* Takes 44100, 1.5, 2:03.25 or 1:02:03. */
bool position_parse(position *place, const char *text);

/* The nearest frame, or UINT64_MAX - 1 if there is none so far out. */
uint64_t position_frame(const position *place, uint32_t sample_rate);

/* m:ss.sss */
typedef struct time_text {
    char text[32];
} time_text;
time_text format_time(uint64_t frame, uint32_t sample_rate);

#endif
