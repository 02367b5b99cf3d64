/* All that the tools say on standard error: messages and the progress bar. Any thread may call. */
#ifndef CLI_TERMINAL_H
#define CLI_TERMINAL_H

#include "audiofile/bytes.h"
#include "audiofile/report.h"

/* Errors start with the program's name. */
void terminal_start(const char *program);

/* One line each, with control codes made visible. subject may be NULL. */
void terminal_error(const char *subject, const char *text);
void terminal_say(const char *format, ...) PRINTF_LIKE(1, 2);

/* C0, DEL, C1, and the codes that reorder or break a line. */
bool is_control_code(uint32_t code);

/* Appends text so that a terminal shows it and never obeys it. */
void append_visible(buffer *out, const char *text);

/* Writes to standard output and frees the text. */
bool print_and_free(buffer *text, report *log);

/* Shows a bar if standard error is a terminal. A total of 0 means unknown. */
void progress_start(uint64_t total_bytes);
void progress_advance(uint64_t bytes);
void progress_end(void);

typedef struct short_text {
    char text[40];
} short_text;
short_text format_size(uint64_t bytes);

#endif
