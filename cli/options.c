#include "cli/options.h"

#include "audiofile/samples.h"
#include "audiofile/tags/text.h"
#include "cli/terminal.h"
#include "system/process.h"
#include "system/threads.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#define MAX_OPTIONS 64

enum {
    OPTION_VERSION = FIRST_OWN_OPTION - 3,
    OPTION_COPY_OTHERS,
    OPTION_SKIP_EXISTING
};

static const struct option common_options[] = {
    {"output", required_argument, NULL, 'o'},
    {"recursive", no_argument, NULL, 'r'},
    {"copy-others", no_argument, NULL, OPTION_COPY_OTHERS},
    {"skip-existing", no_argument, NULL, OPTION_SKIP_EXISTING},
    {"force", no_argument, NULL, 'f'},
    {"threads", required_argument, NULL, 'j'},
    {"quiet", no_argument, NULL, 'q'},
    {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, OPTION_VERSION}};

bool options_number(const char *name, const char *text, uint32_t low, uint32_t high,
                    uint32_t *value, report *log)
{
    char *end;
    unsigned long long number = strtoull(text, &end, 10);
    if (*text < '0' || *text > '9' || *end || number < low || number > high) {
        return FAIL(log, OUTCOME_USAGE,
                    "%s takes a number from %" PRIu32 " to %" PRIu32 ", not '%s'", name, low, high,
                    text);
    }
    *value = (uint32_t)number;
    return true;
}

bool options_charset(const char *name, report *log)
{
    return text_assume_charset(name) ||
           FAIL(log, OUTCOME_USAGE,
                "--tag-charset takes a name such as CP1251, KOI8-R or SHIFT_JIS, not '%s'", name);
}

bool options_sample_format(const char *text, rfa_info *layout, report *log)
{
    return samples_parse_name(layout, text) ||
           FAIL(log, OUTCOME_USAGE,
                "'%s' is not a sample format such as s16le, s24be, u8, f32le, alaw or ulaw", text);
}

static bool choose_cpu(rfa_cpu *path, report *log)
{
    const char *name = getenv("RFA_CPU");
    name = name && *name ? name : "auto";
    for (rfa_cpu cpu = RFA_CPU_AUTO; rfa_cpu_name(cpu); cpu++) {
        if (strcmp(rfa_cpu_name(cpu), name) == 0) {
            return rfa_cpu_resolve(cpu, path) == RFA_OK ||
                   FAIL(log, OUTCOME_USAGE, "RFA_CPU=%s: this machine does not have it", name);
        }
    }
    return FAIL(log, OUTCOME_USAGE, "RFA_CPU=%s: choose portable, sse4, avx2, avx512 or neon",
                name);
}

static void print_text(const char *text, report *log)
{
    buffer copy = {0};
    buffer_append_text(&copy, text);
    print_and_free(&copy, log);
}

static void print_version(const command *tool, report *log)
{
    rfa_cpu path;
    if (choose_cpu(&path, log)) {
        char line[128];
        snprintf(line, sizeof line, "%s %s (CPU path: %s)\n", tool->name, rfa_version(),
                 rfa_cpu_name(path));
        print_text(line, log);
    }
}

static bool take_option(settings *common, const command *tool, int option, report *log)
{
    switch (option) {
    case 'o':
        common->output = optarg;
        return *optarg || FAIL(log, OUTCOME_USAGE, "-o needs a name");
    case 'r':
        common->recursive = true;
        return true;
    case 'f':
        common->force = true;
        return true;
    case OPTION_COPY_OTHERS:
        common->copy_others = true;
        return true;
    case OPTION_SKIP_EXISTING:
        common->skip_existing = true;
        return true;
    case 'q':
        common->quiet = true;
        return true;
    case 'j':
        return options_number("-j", optarg, 1, MAX_THREADS, &common->codec.threads, log);
    case 'h':
        print_text(tool->help, log);
        return false;
    case OPTION_VERSION:
        print_version(tool, log);
        return false;
    default:
        return tool->take(tool->user, option, optarg, log);
    }
}

static bool refuse_option(int result, const char *argument, report *log)
{
    if (result == ':') {
        return FAIL(log, OUTCOME_USAGE, "%s needs a value", argument);
    }
    if (optopt > 0 && optopt < OPTION_VERSION && strncmp(argument, "--", 2) != 0) {
        return FAIL(log, OUTCOME_USAGE, "unknown option -%c", optopt);
    }
    return FAIL(log, OUTCOME_USAGE, "unknown option %s", argument);
}

bool options_parse(settings *common, const command *tool, int argc, char **argv, report *log)
{
    terminal_start(tool->name);
    *common = (settings){.codec = RFA_INIT(rfa_options)};
    if (!process_start(&argc, &argv)) {
        return FAIL_MEMORY(log);
    }
    struct option all[MAX_OPTIONS] = {0};
    memcpy(all, common_options, sizeof common_options);
    for (size_t i = 0; tool->options[i].name; i++) {
        all[LENGTH(common_options) + i] = tool->options[i];
    }
    char letters[MAX_OPTIONS];
    snprintf(letters, sizeof letters, ":o:rfj:qh%s", tool->letters);
    for (int option; (option = getopt_long(argc, argv, letters, all, NULL)) != -1;) {
        if (option == '?' || option == ':') {
            return refuse_option(option, argv[optind - 1], log);
        }
        if (!take_option(common, tool, option, log)) {
            return false;
        }
    }
    common->paths = argv + optind;
    common->path_count = (size_t)(argc - optind);
    if (common->codec.threads == 0) {
        common->codec.threads = (uint32_t)smaller(process_core_count(), MAX_THREADS);
    }
    return (process_expand_wildcards(&common->paths, &common->path_count) || FAIL_MEMORY(log)) &&
           choose_cpu(&common->codec.cpu, log) &&
           (common->path_count > 0 || FAIL(log, OUTCOME_USAGE, "no input file"));
}

int options_exit_code(const command *tool, const report *log)
{
    if (!report_clean(log)) {
        terminal_error(NULL, log->error);
    }
    if (log->outcome == OUTCOME_USAGE) {
        terminal_say("Try '%s --help'.", tool->name);
    }
    return (int)log->outcome;
}
