/* The running program and what surrounds it. */
#ifndef SYSTEM_PROCESS_H
#define SYSTEM_PROCESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Call this first. It readies the standard streams for bytes, lets a broken pipe fail as a write,
 * and on Windows puts the arguments in UTF-8. Those last as long as the program. */
bool process_start(int *argc, char ***argv);

/* Where the shell does not, replaces each path that has * or ? with its matches, if it has any. */
bool process_expand_wildcards(char ***paths, size_t *count);

/* Makes the next allocations cheap to touch, where the system allows. Call it before starting
 * threads. */
void process_prepare_heap(void);

/* That this program may use; at least 1. */
uint32_t process_core_count(void);

/* Of the terminal on standard error, or 0 if unknown. */
int process_terminal_width(void);

/* On a clock that never goes back. */
double seconds_now(void);

#endif
