/* The command line: what both tools take, and how each adds its own. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "audiofile/report.h"
#include "rfa.h"

#include <getopt.h>

typedef struct settings {
    bool force, quiet, recursive, copy_others, skip_existing;
    bool delete_source; /* set by the tool that has the option */
    const char *output; /* -o */
    rfa_options codec;  /* threads is -j */
    char **paths;
    size_t path_count;
} settings;

typedef struct command {
    const char *name;
    const char *help;
    const char *letters;          /* the tool's own short options, as for getopt */
    const struct option *options; /* its own long ones, ending in zeros */
    bool (*take)(void *user, int option, const char *value, report *log);
    void *user;
} command;

/* Long options without a letter take numbers from here up. */
#define FIRST_OWN_OPTION 300

/* False if there is nothing more to do: after --help, --version, or an error in the log. */
bool options_parse(settings *common, const command *tool, int argc, char **argv, report *log);

bool options_number(const char *name, const char *text, uint32_t low, uint32_t high,
                    uint32_t *value, report *log);
bool options_charset(const char *name, report *log);
bool options_sample_format(const char *text, rfa_info *layout, report *log);

/* Prints an error from before any job, and returns the exit code. */
int options_exit_code(const command *tool, const report *log);

/* The lines of --help for the shared options. */
#define COMMON_HELP                                                                                \
    "  -o, --output PATH     output file, or the folder for several outputs\n"                     \
    "  -r, --recursive       take whole folders; with -o, mirror their tree there\n"               \
    "      --copy-others     with -o: also copy all that is not converted\n"                       \
    "      --skip-existing   resume: pass over outputs that are whole and match\n"                 \
    "  -f, --force           overwrite existing files\n"                                           \
    "  -j, --threads N       use N threads (default: all cores)\n"                                 \
    "  -q, --quiet           print errors only\n"                                                  \
    "  -h, --help            show this help\n"                                                     \
    "      --version         show the version and the CPU path in use\n"

#define CHARSET_HELP                                                                               \
    "      --tag-charset NAME\n"                                                                   \
    "                        code page of text that states none, such as CP1251\n"

#define CLOSING_HELP                                                                               \
    "RFA_CPU=portable|sse4|avx2|avx512|neon forces a CPU path; all give equal bytes.\n"            \
    "Exit codes: 0 good, 1 damaged or unsupported input, 2 usage, 3 I/O.\n"

#endif
