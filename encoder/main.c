#include "cli/paths.h"
#include "cli/unpack.h"
#include "encoder/rfenc.h"

#define MAX_PACKET_FRAMES (1U << 18)

static const char help[] =
    "Usage: rfenc [OPTION]... INPUT [OUTPUT.rfa]\n"
    "       rfenc [OPTION]... INPUT...\n"
    "Compress audio without loss. WAV, RF64, W64, AIFF and CAF come back byte for\n"
    "byte; FLAC keeps its audio, tags, pictures and cue sheet. - is standard input\n"
    "or output.\n"
    "\n"
    "      --fast            faster and a little larger\n"
    "      --best            smaller and slower\n"
    "  -V, --verify          decode each packet and compare it while writing\n"
    "      --packet-frames N packet length; shorter seeks faster and costs size\n" COMMON_HELP "\n"
    "Tags:\n"
    "      --tag KEY=VALUE   set a tag; repeat for several values; KEY= removes it\n"
    "      --tags-from FILE  the same for each line of FILE\n"
    "      --picture FILE    set the front cover (N:FILE for picture type N)\n"
    "      --no-tags         drop the source's tags and pictures\n"
    "      --retag           change only the tags of .rfa files, in place\n"
    "Players and conversions get these. A file restored byte for byte has its own.\n"
    "\n"
    "Headerless PCM:\n"
    "      --raw --rate HZ --channels N --sample-format FORMAT\n"
    "                        FORMAT is s16le, s24be, u8, f32le, alaw, ulaw and so on\n"
    "\n"
    "Examples:\n"
    "  rfenc song.wav                       write song.rfa\n"
    "  rfenc --best -V -r music -o archive  compress a tree, and verify it\n"
    "  ffmpeg -i in.m4a -c:a pcm_s24le -f wav - | rfenc - out.rfa\n"
    "  rfenc --best old.rfa new.rfa         recompress\n"
    "  rfenc --retag --tag ARTIST=Nina --picture cover.jpg song.rfa\n"
    "\n" CLOSING_HELP;

enum {
    OPTION_FAST = FIRST_OWN_OPTION,
    OPTION_BEST,
    OPTION_PACKET_FRAMES,
    OPTION_TAG,
    OPTION_TAGS_FROM,
    OPTION_PICTURE,
    OPTION_NO_TAGS,
    OPTION_RETAG,
    OPTION_RAW,
    OPTION_RATE,
    OPTION_CHANNELS,
    OPTION_SAMPLE_FORMAT
};

static const struct option options[] = {
    {"fast", no_argument, NULL, OPTION_FAST},
    {"best", no_argument, NULL, OPTION_BEST},
    {"verify", no_argument, NULL, 'V'},
    {"packet-frames", required_argument, NULL, OPTION_PACKET_FRAMES},
    {"tag", required_argument, NULL, OPTION_TAG},
    {"tags-from", required_argument, NULL, OPTION_TAGS_FROM},
    {"picture", required_argument, NULL, OPTION_PICTURE},
    {"no-tags", no_argument, NULL, OPTION_NO_TAGS},
    {"retag", no_argument, NULL, OPTION_RETAG},
    {"raw", no_argument, NULL, OPTION_RAW},
    {"rate", required_argument, NULL, OPTION_RATE},
    {"channels", required_argument, NULL, OPTION_CHANNELS},
    {"sample-format", required_argument, NULL, OPTION_SAMPLE_FORMAT},
    {0}};

static settings common;

static bool take_level(rfa_level level, report *log)
{
    bool agrees = common.codec.level == RFA_LEVEL_DEFAULT || common.codec.level == level;
    common.codec.level = level;
    return agrees || FAIL(log, OUTCOME_USAGE, "choose one of --fast and --best");
}

static bool take_option(void *user, int option, const char *value, report *log)
{
    encode_request *request = user;
    rfa_info *raw = &request->raw_layout;
    switch (option) {
    case OPTION_FAST:
        return take_level(RFA_LEVEL_FAST, log);
    case OPTION_BEST:
        return take_level(RFA_LEVEL_BEST, log);
    case OPTION_PACKET_FRAMES:
        return options_number("--packet-frames", value, 1, MAX_PACKET_FRAMES,
                              &common.codec.packet_frames, log);
    case OPTION_TAG:
        return edits_read_tag(&request->edits, value, log);
    case OPTION_TAGS_FROM:
        return edits_read_tag_file(&request->edits, value, log);
    case OPTION_PICTURE:
        return edits_read_picture(&request->edits, value, log);
    case OPTION_RATE:
        return options_number("--rate", value, 1, UINT32_MAX, &raw->sample_rate, log);
    case OPTION_CHANNELS:
        return options_number("--channels", value, 1, RFA_MAX_CHANNELS, &raw->channels, log);
    case OPTION_SAMPLE_FORMAT:
        return options_sample_format(value, raw, log);
    default:
        common.codec.verify |= option == 'V';
        request->edits.drop_source |= option == OPTION_NO_TAGS;
        request->retag |= option == OPTION_RETAG;
        request->raw |= option == OPTION_RAW;
        return true;
    }
}

static bool check_request(const encode_request *request, report *log)
{
    const rfa_info *raw = &request->raw_layout;
    int described = (raw->sample_rate > 0) + (raw->channels > 0) + (raw->bytes_per_sample > 0);
    if (described != (request->raw ? 3 : 0)) {
        return FAIL(log, OUTCOME_USAGE,
                    "--raw, --rate, --channels and --sample-format go together");
    }
    bool codes = request->raw || common.codec.level != RFA_LEVEL_DEFAULT ||
                 common.codec.packet_frames > 0 || common.codec.verify;
    return !request->retag || !codes ||
           FAIL(log, OUTCOME_USAGE, "--retag does not code audio, so it takes only tag options");
}

/* An audio file's name is never an output, so that `rfenc *.wav` is safe with two files. */
static bool is_output(const char *second)
{
    return path_has_rfa_extension(second) ||
           (!path_exists(second) && !path_has_audio_extension(second));
}

static bool is_new_name(const char *second)
{
    return !path_exists(second);
}

static bool starts_as_lossless_audio(input *in)
{
    container kind = container_identify(in).kind;
    return kind != CONTAINER_UNKNOWN && kind != CONTAINER_OTHER && kind != CONTAINER_LOSSY;
}

static bool is_raw_name(const char *path)
{
    return container_from_extension(path_extension(path)) == CONTAINER_RAW;
}

static bool is_audio_file(const char *path)
{
    return (path_has_audio_extension(path) && !is_raw_name(path)) ||
           file_starts_as(path, starts_as_lossless_audio);
}

int main(int argc, char **argv)
{
    encode_request request = {.raw_layout = RFA_INIT(rfa_info)};
    command tool = {"rfenc", help, "V", options, take_option, &request};
    report log = {0};
    int code;
    if (!options_parse(&common, &tool, argc, argv, &log) || !check_request(&request, &log)) {
        code = options_exit_code(&tool, &log);
    } else if (request.retag) {
        plan_rules rules = {is_new_name, is_rfa_file, true};
        code = batch_run(&tool, &common, &rules, retag_job, false);
    } else {
        plan_rules rules = {is_output, request.raw ? is_raw_name : is_audio_file, false};
        code = batch_run(&tool, &common, &rules, encode_job, false);
    }
    metadata_free(&request.edits.given);
    return code;
}
