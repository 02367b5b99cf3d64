#include "cli/guard.h"
#include "decoder/rfdec.h"

#define MAX_TRACK 999

static const char help[] =
    "Usage: rfdec [OPTION]... INPUT.rfa [OUTPUT]\n"
    "       rfdec [OPTION]... INPUT.rfa...\n"
    "Restore the file that rfenc was given, or convert it when the extension of\n"
    "OUTPUT names another container. - is standard input or output.\n"
    "\n"
    "      --original        use the source's extension, and FLAC for FLAC sources\n"
    "      --format NAME     " WRITTEN_FORMATS "\n"
    "      --fresh-header    write the current tags and true sizes, not the source's\n"
    "      --raw             headerless PCM, laid out as in the source\n"
    "      --sample-format F with --raw: another byte order or sign, such as s16le\n"
    "      --salvage         go on past damage, with silence in its place\n" CHARSET_HELP
        COMMON_HELP "\n"
    "Parts:\n"
    "      --skip POSITION   start at a frame number, or at a time such as 1:23.45\n"
    "      --until POSITION  stop just before that frame or time\n"
    "      --track N         one track of an album image, with its own tags\n"
    "      --split           all its tracks, into the folder that -o names\n"
    "      --channels LIST   only these channels, counted from 1, such as 1,3-4\n"
    "      --export-picture[=TYPE]\n"
    "                        write the front cover, or the picture of that type\n"
    "      --export-cue      write the cue sheet\n"
    "\n"
    "Checks, which write no file:\n"
    "  -t, --test            check every byte, and the MD5 sum if there is one\n"
    "      --md5             the same, and print the audio's sum as md5sum does\n"
    "      --info            describe the audio, tags, pictures and tracks\n"
    "      --json            the same, as one line of JSON a file\n"
    "\n"
    "Examples:\n"
    "  rfdec song.rfa                       write song.wav, or what the source was\n"
    "  rfdec album.rfa album.flac           convert, with tags and pictures\n"
    "  rfdec song.rfa - | ffplay -\n"
    "  rfdec -t -r archive                  test a whole tree\n"
    "  rfdec -r --original --copy-others archive -o music\n"
    "  rfdec --split --format flac album.rfa -o tracks\n"
    "  rfdec --skip 1:00 --until 1:30.5 song.rfa clip.wav\n"
    "\n" CLOSING_HELP;

enum {
    OPTION_INFO = FIRST_OWN_OPTION,
    OPTION_JSON,
    OPTION_MD5,
    OPTION_SKIP,
    OPTION_UNTIL,
    OPTION_TRACK,
    OPTION_SPLIT,
    OPTION_CHANNELS,
    OPTION_EXPORT_PICTURE,
    OPTION_EXPORT_CUE,
    OPTION_SALVAGE,
    OPTION_ORIGINAL,
    OPTION_FORMAT,
    OPTION_FRESH_HEADER,
    OPTION_RAW,
    OPTION_SAMPLE_FORMAT,
    OPTION_TAG_CHARSET
};

static const struct option options[] = {
    {"test", no_argument, NULL, 't'},
    {"info", no_argument, NULL, OPTION_INFO},
    {"json", no_argument, NULL, OPTION_JSON},
    {"md5", no_argument, NULL, OPTION_MD5},
    {"skip", required_argument, NULL, OPTION_SKIP},
    {"until", required_argument, NULL, OPTION_UNTIL},
    {"track", required_argument, NULL, OPTION_TRACK},
    {"split", no_argument, NULL, OPTION_SPLIT},
    {"channels", required_argument, NULL, OPTION_CHANNELS},
    {"export-picture", optional_argument, NULL, OPTION_EXPORT_PICTURE},
    {"export-cue", no_argument, NULL, OPTION_EXPORT_CUE},
    {"salvage", no_argument, NULL, OPTION_SALVAGE},
    {"original", no_argument, NULL, OPTION_ORIGINAL},
    {"format", required_argument, NULL, OPTION_FORMAT},
    {"fresh-header", no_argument, NULL, OPTION_FRESH_HEADER},
    {"raw", no_argument, NULL, OPTION_RAW},
    {"sample-format", required_argument, NULL, OPTION_SAMPLE_FORMAT},
    {"tag-charset", required_argument, NULL, OPTION_TAG_CHARSET},
    /* Release 1.0 took these abbreviations, which later options would make ambiguous. */
    {"o", required_argument, NULL, 'o'},
    {"sk", required_argument, NULL, OPTION_SKIP},
    {"ski", required_argument, NULL, OPTION_SKIP},
    {0}};

static settings common;

static bool take_position(position *place, const char *name, const char *value, report *log)
{
    return position_parse(place, value) ||
           FAIL(log, OUTCOME_USAGE, "%s takes a frame number or a time such as 1:23.45, not '%s'",
                name, value);
}

static bool take_format(export_request *request, const char *name, report *log)
{
    container kind = container_from_extension(name);
    if (!sink_can_write(kind)) {
        return FAIL(log, OUTCOME_USAGE, "--format takes " WRITTEN_FORMATS ", not '%s'", name);
    }
    bool agrees = request->format == CONTAINER_UNKNOWN || request->format == kind;
    request->format = kind;
    return agrees || FAIL(log, OUTCOME_USAGE, "choose one output format");
}

static bool take_action(decode_request *request, action wanted, report *log)
{
    action before = request->action;
    bool both_test = (before == ACTION_TEST && wanted == ACTION_MD5) ||
                     (before == ACTION_MD5 && wanted == ACTION_TEST);
    request->action = both_test ? ACTION_MD5 : wanted;
    return before == ACTION_WRITE || before == wanted || both_test ||
           FAIL(log, OUTCOME_USAGE,
                "choose one of -t or --md5, --info, --export-picture and --export-cue");
}

static bool take_option(void *user, int option, const char *value, report *log)
{
    decode_request *request = user;
    export_request *audio = &request->audio;
    switch (option) {
    case 't':
        return take_action(request, ACTION_TEST, log);
    case OPTION_MD5:
        return take_action(request, ACTION_MD5, log);
    case OPTION_INFO:
    case OPTION_JSON:
        request->json |= option == OPTION_JSON;
        return take_action(request, ACTION_DESCRIBE, log);
    case OPTION_EXPORT_PICTURE:
        request->has_picture_type = value != NULL;
        return take_action(request, ACTION_PICTURE, log) &&
               (!value || options_number("--export-picture=", value, 0, LAST_PICTURE_TYPE,
                                         &request->picture_type, log));
    case OPTION_EXPORT_CUE:
        return take_action(request, ACTION_CUE_SHEET, log);
    case OPTION_SKIP:
        return take_position(&audio->skip, "--skip", value, log);
    case OPTION_UNTIL:
        return take_position(&audio->until, "--until", value, log);
    case OPTION_TRACK:
        return options_number("--track", value, 1, MAX_TRACK, &request->track, log);
    case OPTION_CHANNELS:
        audio->channels = &request->channels;
        return channel_list_parse(&request->channels, value, log);
    case OPTION_FORMAT:
        return take_format(audio, value, log);
    case OPTION_RAW:
        return take_format(audio, "raw", log);
    case OPTION_SAMPLE_FORMAT:
        return options_sample_format(value, &audio->raw_layout, log);
    case OPTION_TAG_CHARSET:
        return options_charset(value, log);
    default:
        request->split |= option == OPTION_SPLIT;
        request->original |= option == OPTION_ORIGINAL;
        audio->fresh_header |= option == OPTION_FRESH_HEADER;
        common.codec.salvage |= option == OPTION_SALVAGE;
        return true;
    }
}

static const char *find_conflict(const decode_request *request)
{
    const export_request *audio = &request->audio;
    int ranges = is_cut(audio) + (request->track > 0) + request->split;
    bool shapes_audio = ranges > 0 || audio->channels || audio->fresh_header ||
                        audio->format != CONTAINER_UNKNOWN ||
                        audio->raw_layout.bytes_per_sample > 0 || request->original;
    if (common.codec.salvage && request->action >= ACTION_DESCRIBE) {
        return "--salvage is for decoding, which --info and the exports do not do";
    }
    if (shapes_audio && request->action != ACTION_WRITE) {
        return "-t, --md5, --info and the exports take whole files and write no audio";
    }
    if (ranges > 1) {
        return "choose one of --track, --split, and a cut with --skip or --until";
    }
    return request->original && audio->format != CONTAINER_UNKNOWN
               ? "--original chooses the format, so it takes no --format or --raw"
               : NULL;
}

static bool check_request(const decode_request *request, report *log)
{
    const char *conflict = find_conflict(request);
    return !conflict || FAIL(log, OUTCOME_USAGE, "%s", conflict);
}

/* An RFA file is never an output, so that `rfdec *.rfa` is safe with two files. */
static bool is_output(const char *second)
{
    return !is_rfa_file(second);
}

/* `--export-cue album.cue album.rfa` can mean only one thing. */
static void put_exported_name_last(void)
{
    char **paths = common.paths;
    if (common.path_count == 2 && !common.output && !common.recursive && is_output(paths[0]) &&
        !is_output(paths[1])) {
        char *exported = paths[0];
        paths[0] = paths[1];
        paths[1] = exported;
    }
}

int main(int argc, char **argv)
{
    decode_request request = {0};
    command tool = {"rfdec", help, "t", options, take_option, &request};
    report log = {0};
    if (!options_parse(&common, &tool, argc, argv, &log) || !check_request(&request, &log)) {
        return options_exit_code(&tool, &log);
    }
    if (request.action >= ACTION_PICTURE) {
        put_exported_name_last();
    }
    static const struct {
        job_function *function;
        bool writes, prints;
    } actions[] = {[ACTION_WRITE] = {decode_job, true, false},
                   [ACTION_TEST] = {test_job, false, false},
                   [ACTION_MD5] = {test_job, false, true},
                   [ACTION_DESCRIBE] = {describe_job, false, true},
                   [ACTION_PICTURE] = {extract_job, true, false},
                   [ACTION_CUE_SHEET] = {extract_job, true, false}};
    plan_rules rules = {actions[request.action].writes ? is_output : NULL, is_rfa_file, false};
    return batch_run(&tool, &common, &rules, actions[request.action].function,
                     actions[request.action].prints);
}
