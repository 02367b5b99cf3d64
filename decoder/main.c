#include "decoder/rfdec.h"

static const char help[] =
    "Usage: rfdec [OPTION]... INPUT.rfa [OUTPUT]\n"
    "       rfdec [OPTION]... INPUT.rfa...\n"
    "Restore the file that rfenc was given, or convert it when the extension of\n"
    "OUTPUT names another container. - is standard input or output.\n"
    "\n"
    "  -t, --test            check every byte and write nothing\n"
    "      --info            describe the audio, tags and pictures\n"
    "      --json            the same, as one line of JSON a file\n"
    "      --skip POSITION   start at a frame number, or at a time such as 1:23.45\n"
    "      --until POSITION  stop just before that frame or time\n"
    "      --salvage         go on past damage, with silence in its place\n"
    "      --format NAME     " WRITTEN_FORMATS "\n"
    "      --raw             headerless PCM, laid out as in the source\n"
    "      --sample-format F with --raw: another byte order or sign, such as s16le\n" COMMON_HELP
    "\n"
    "Examples:\n"
    "  rfdec song.rfa                       write song.wav, or what the source was\n"
    "  rfdec album.rfa album.flac           convert, with tags and pictures\n"
    "  rfdec song.rfa - | ffplay -\n"
    "  rfdec -t -r archive                  test a whole tree\n"
    "  rfdec --skip 1:00 --until 1:30.5 song.rfa clip.wav\n"
    "\n" CLOSING_HELP;

enum {
    OPTION_INFO = FIRST_OWN_OPTION,
    OPTION_JSON,
    OPTION_SKIP,
    OPTION_UNTIL,
    OPTION_SALVAGE,
    OPTION_FORMAT,
    OPTION_RAW,
    OPTION_SAMPLE_FORMAT
};

static const struct option options[] = {
    {"test", no_argument, NULL, 't'},
    {"info", no_argument, NULL, OPTION_INFO},
    {"json", no_argument, NULL, OPTION_JSON},
    {"skip", required_argument, NULL, OPTION_SKIP},
    {"until", required_argument, NULL, OPTION_UNTIL},
    {"salvage", no_argument, NULL, OPTION_SALVAGE},
    {"format", required_argument, NULL, OPTION_FORMAT},
    {"raw", no_argument, NULL, OPTION_RAW},
    {"sample-format", required_argument, NULL, OPTION_SAMPLE_FORMAT},
    {0}};

static settings common;

static bool take_position(position *place, const char *name, const char *value, report *log)
{
    return position_parse(place, value) ||
           FAIL(log, OUTCOME_USAGE, "%s takes a frame number or a time such as 1:23.45, not '%s'",
                name, value);
}

static bool take_format(decode_request *request, const char *name, report *log)
{
    container kind = container_from_extension(name);
    if (!sink_can_write(kind)) {
        return FAIL(log, OUTCOME_USAGE, "--format takes " WRITTEN_FORMATS ", not '%s'", name);
    }
    bool agrees = request->format == CONTAINER_UNKNOWN || request->format == kind;
    request->format = kind;
    return agrees || FAIL(log, OUTCOME_USAGE, "choose one output format");
}

static bool take_option(void *user, int option, const char *value, report *log)
{
    decode_request *request = user;
    switch (option) {
    case OPTION_SKIP:
        return take_position(&request->skip, "--skip", value, log);
    case OPTION_UNTIL:
        return take_position(&request->until, "--until", value, log);
    case OPTION_FORMAT:
        return take_format(request, value, log);
    case OPTION_RAW:
        return take_format(request, "raw", log);
    case OPTION_SAMPLE_FORMAT:
        return options_sample_format(value, &request->raw_layout, log);
    default:
        request->test |= option == 't';
        request->info |= option == OPTION_INFO || option == OPTION_JSON;
        request->json |= option == OPTION_JSON;
        common.codec.salvage |= option == OPTION_SALVAGE;
        return true;
    }
}

static bool check_request(const decode_request *request, report *log)
{
    if (request->info && (request->test || common.codec.salvage)) {
        return FAIL(log, OUTCOME_USAGE, "--info does not decode, so it takes no -t or --salvage");
    }
    bool shapes_output = is_cut(request) || request->format != CONTAINER_UNKNOWN ||
                         request->raw_layout.bytes_per_sample > 0;
    return !shapes_output || !(request->test || request->info) ||
           FAIL(log, OUTCOME_USAGE, "-t and --info take whole files and write no audio");
}

/* An RFA file is never an output, so that `rfdec *.rfa` is safe with two files. */
static bool is_output(const char *second)
{
    return !is_rfa_file(second);
}

int main(int argc, char **argv)
{
    decode_request request = {0};
    command tool = {"rfdec", help, "t", options, take_option, &request};
    report log = {0};
    if (!options_parse(&common, &tool, argc, argv, &log) || !check_request(&request, &log)) {
        return options_exit_code(&tool, &log);
    }
    plan_rules rules = {request.test || request.info ? NULL : is_output, is_rfa_file, false};
    return batch_run(&tool, &common, &rules, request.info ? describe_job : decode_job,
                     request.info);
}
