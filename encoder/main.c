#include "encoder/loudness.h"
#include "encoder/rfenc.h"

#define MAX_PACKET_FRAMES (1U << 18)

static const char help[] =
    "Usage: rfenc [OPTION]... INPUT [OUTPUT.rfa]\n"
    "       rfenc [OPTION]... INPUT...\n"
    "Compress audio without loss. WAV, RF64, W64, AIFF and CAF come back byte for\n"
    "byte; FLAC, WavPack, ALAC, Monkey's Audio and TTA keep their audio, tags,\n"
    "pictures and cue sheet. - is standard input or output.\n"
    "\n"
    "      --fast            faster and a little larger\n"
    "      --best            smaller and slower\n"
    "      --max             smallest and slowest; release 1.0 cannot read it\n"
    "      --compatible      write only what release 1.0 reads\n"
    "  -V, --verify          decode each packet and compare it while writing\n"
    "      --md5             store the audio's MD5 sum, as FLAC does\n"
    "      --packet-frames N packet length; shorter seeks faster and costs size\n"
    "      --recompress      recode .rfa files in place, and keep the smaller\n"
    "      --delete-source   verify, then remove each source that is kept in full\n" COMMON_HELP
    "\n"
    "Tags:\n"
    "      --tag KEY=VALUE   set a tag; repeat for several values; KEY= removes it\n"
    "      --tags-from FILE  the same for each line of FILE\n"
    "      --tag-from-file KEY=FILE\n"
    "                        set a tag to the whole text of FILE\n"
    "      --picture FILE    set the front cover (N:FILE for picture type N)\n"
    "      --cue FILE        store the cue sheet of an album image\n"
    "      --replay-gain     measure and set ReplayGain; the album is the folder\n"
    "      --no-tags         drop the source's tags and pictures\n" CHARSET_HELP
    "      --retag           change only the tags of .rfa files, in place\n"
    "Players and conversions get these. A file restored byte for byte has its own.\n"
    "\n"
    "Headerless PCM:\n"
    "      --raw --rate HZ --channels N --sample-format FORMAT\n"
    "                        FORMAT is s16le, s24be, u8, f32le, alaw, ulaw and so on\n"
    "\n"
    "Examples:\n"
    "  rfenc song.wav                       write song.rfa\n"
    "  rfenc -r --copy-others --skip-existing music -o archive\n"
    "                                       move a tree in, or resume\n"
    "  rfenc --cue album.cue album.flac     an album image with its tracks\n"
    "  rfenc --best --recompress *.rfa      recode in place\n"
    "  rfenc --retag --tag ARTIST=Nina --picture cover.jpg song.rfa\n"
    "\n" CLOSING_HELP;

enum {
    OPTION_FAST = FIRST_OWN_OPTION,
    OPTION_BEST,
    OPTION_MAX,
    OPTION_COMPATIBLE,
    OPTION_MD5,
    OPTION_PACKET_FRAMES,
    OPTION_RECOMPRESS,
    OPTION_DELETE_SOURCE,
    OPTION_TAG,
    OPTION_TAGS_FROM,
    OPTION_TAG_FROM_FILE,
    OPTION_PICTURE,
    OPTION_CUE,
    OPTION_REPLAY_GAIN,
    OPTION_NO_TAGS,
    OPTION_TAG_CHARSET,
    OPTION_RETAG,
    OPTION_RAW,
    OPTION_RATE,
    OPTION_CHANNELS,
    OPTION_SAMPLE_FORMAT
};

static const struct option options[] = {
    {"fast", no_argument, NULL, OPTION_FAST},
    {"best", no_argument, NULL, OPTION_BEST},
    {"max", no_argument, NULL, OPTION_MAX},
    {"compatible", no_argument, NULL, OPTION_COMPATIBLE},
    {"verify", no_argument, NULL, 'V'},
    {"md5", no_argument, NULL, OPTION_MD5},
    {"packet-frames", required_argument, NULL, OPTION_PACKET_FRAMES},
    {"recompress", no_argument, NULL, OPTION_RECOMPRESS},
    {"delete-source", no_argument, NULL, OPTION_DELETE_SOURCE},
    {"tag", required_argument, NULL, OPTION_TAG},
    {"tags-from", required_argument, NULL, OPTION_TAGS_FROM},
    {"tag-from-file", required_argument, NULL, OPTION_TAG_FROM_FILE},
    {"picture", required_argument, NULL, OPTION_PICTURE},
    {"cue", required_argument, NULL, OPTION_CUE},
    {"replay-gain", no_argument, NULL, OPTION_REPLAY_GAIN},
    {"no-tags", no_argument, NULL, OPTION_NO_TAGS},
    {"tag-charset", required_argument, NULL, OPTION_TAG_CHARSET},
    {"retag", no_argument, NULL, OPTION_RETAG},
    {"raw", no_argument, NULL, OPTION_RAW},
    {"rate", required_argument, NULL, OPTION_RATE},
    {"channels", required_argument, NULL, OPTION_CHANNELS},
    {"sample-format", required_argument, NULL, OPTION_SAMPLE_FORMAT},
    /* Release 1.0 took these abbreviations, which later options would make ambiguous. */
    {"c", required_argument, NULL, OPTION_CHANNELS},
    {"rec", no_argument, NULL, 'r'},
    {"s", required_argument, NULL, OPTION_SAMPLE_FORMAT},
    {0}};

static settings common;

/* Text is read once all options are known, since --tag-charset may come last. */
typedef struct postponed {
    edit_reader *read;
    const char *argument;
} postponed;
static buffer postponed_edits;

static bool postpone(edit_reader *read, const char *argument, report *log)
{
    buffer_append(&postponed_edits, &(postponed){read, argument}, sizeof(postponed));
    return !postponed_edits.failed || FAIL_MEMORY(log);
}

static bool read_edits(tag_edits *edits, report *log)
{
    const postponed *all = (const postponed *)(void *)postponed_edits.data;
    for (size_t i = 0; i < postponed_edits.size / sizeof *all; i++) {
        if (!all[i].read(edits, all[i].argument, log)) {
            return false;
        }
    }
    return true;
}

static bool take_level(rfa_level level, report *log)
{
    bool agrees = common.codec.level == RFA_LEVEL_DEFAULT || common.codec.level == level;
    common.codec.level = level;
    return agrees || FAIL(log, OUTCOME_USAGE, "choose one of --fast, --best and --max");
}

static void take_switch(encode_request *request, int option)
{
    /* A file that takes the place of the only other copy is always verified. */
    common.codec.verify |=
        option == 'V' || option == OPTION_DELETE_SOURCE || option == OPTION_RECOMPRESS;
    common.codec.compatible |= option == OPTION_COMPATIBLE;
    common.delete_source |= option == OPTION_DELETE_SOURCE;
    request->edits.drop_source |= option == OPTION_NO_TAGS;
    request->md5 |= option == OPTION_MD5;
    request->recompress |= option == OPTION_RECOMPRESS;
    request->replay_gain |= option == OPTION_REPLAY_GAIN;
    request->retag |= option == OPTION_RETAG;
    request->raw |= option == OPTION_RAW;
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
    case OPTION_MAX:
        return take_level(RFA_LEVEL_MAX, log);
    case OPTION_PACKET_FRAMES:
        return options_number("--packet-frames", value, 1, MAX_PACKET_FRAMES,
                              &common.codec.packet_frames, log);
    case OPTION_TAG:
        return postpone(edits_read_tag, value, log);
    case OPTION_TAGS_FROM:
        return postpone(edits_read_tag_file, value, log);
    case OPTION_TAG_FROM_FILE:
        return postpone(edits_read_value_file, value, log);
    case OPTION_PICTURE:
        return postpone(edits_read_picture, value, log);
    case OPTION_CUE:
        return postpone(edits_read_cue, value, log);
    case OPTION_TAG_CHARSET:
        return options_charset(value, log);
    case OPTION_RATE:
        return options_number("--rate", value, 1, UINT32_MAX, &raw->sample_rate, log);
    case OPTION_CHANNELS:
        return options_number("--channels", value, 1, RFA_MAX_CHANNELS, &raw->channels, log);
    case OPTION_SAMPLE_FORMAT:
        return options_sample_format(value, raw, log);
    default:
        take_switch(request, option);
        return true;
    }
}

static const char *find_conflict(const encode_request *request)
{
    const rfa_info *raw = &request->raw_layout;
    const rfa_options *codec = &common.codec;
    int described = (raw->sample_rate > 0) + (raw->channels > 0) + (raw->bytes_per_sample > 0);
    if (described != (request->raw ? 3 : 0)) {
        return "--raw, --rate, --channels and --sample-format go together";
    }
    if (codec->compatible && codec->level == RFA_LEVEL_MAX) {
        return "release 1.0 cannot read --max, so it does not go with --compatible";
    }
    bool codes = request->raw || request->md5 || codec->level != RFA_LEVEL_DEFAULT ||
                 codec->packet_frames > 0 || codec->verify || codec->compatible;
    if (request->retag && (codes || common.skip_existing)) {
        return "--retag does not code audio, so it takes only tag options";
    }
    bool adds = request->raw || request->md5 || request->replay_gain ||
                request->edits.drop_source || postponed_edits.size > 0;
    if (request->recompress && adds) {
        return "--recompress may keep the old file, so it takes no tag options, --md5 or --raw";
    }
    if (request->recompress && (common.output || common.delete_source || common.skip_existing)) {
        return "--recompress works in place, so it takes no -o, --delete-source or --skip-existing";
    }
    return NULL;
}

static bool check_request(encode_request *request, report *log)
{
    const char *conflict = find_conflict(request);
    return (!conflict || FAIL(log, OUTCOME_USAGE, "%s", conflict)) &&
           read_edits(&request->edits, log) && (!request->replay_gain || loudness_load(log));
}

static bool make_plan(plan *work, encode_request *request, report *log)
{
    plan_rules rules = choose_rules(request, &common);
    if (!plan_make(work, &common, &rules, log)) {
        return false;
    }
    if (request->recompress && work->tasks[0].output && !work->tasks[0].in_place) {
        return FAIL(log, OUTCOME_USAGE, "--recompress works in place, so it takes only files");
    }
    if (request->edits.cue_path && work->count > 1) {
        return FAIL(log, OUTCOME_USAGE, "a cue sheet is for one file, so --cue takes one input");
    }
    return !request->replay_gain || gains_measure(request, work, &common, log);
}

int main(int argc, char **argv)
{
    encode_request request = {.raw_layout = RFA_INIT(rfa_info)};
    command tool = {"rfenc", help, "V", options, take_option, &request};
    report log = {0};
    plan work = {0};
    int code = options_parse(&common, &tool, argc, argv, &log) && check_request(&request, &log) &&
                       make_plan(&work, &request, &log)
                   ? batch_run_plan(&work, &common, request.retag ? retag_job : encode_job,
                                    &request, JOB_TALKS)
                   : options_exit_code(&tool, &log);
    plan_free(&work);
    gains_free(request.measured);
    metadata_free(&request.edits.given);
    buffer_free(&postponed_edits);
    return code;
}
