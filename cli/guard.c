#include "cli/guard.h"

#include "audiofile/tags/picture.h"
#include "cli/paths.h"
#include "transcode/unpack.h"

#include <stdlib.h>
#include <strings.h>

#define SNIFF_SIZE (4 * KIB)

/* What a file seems to be. */
typedef enum guess {
    GUESS_NONE,
    GUESS_RFA,
    GUESS_AUDIO, /* of a kind that we write */
    GUESS_RAW,
    GUESS_FOREIGN_AUDIO,
    GUESS_PICTURE,
    GUESS_CUE_SHEET,
    GUESS_TEXT,
    GUESS_DOCUMENT
} guess;

static const struct {
    const char *name;
    const char *extensions; /* each between blanks */
} guesses[] = {
    [GUESS_RFA] = {"an RFA file", " rfa "},
    [GUESS_AUDIO] = {"an audio file", ""},
    [GUESS_RAW] = {"an audio file", ""},
    [GUESS_FOREIGN_AUDIO] = {"an audio file of another kind", " wvc mid midi m4b mpa dts "},
    [GUESS_PICTURE] = {"a picture",
                       " jpg jpeg jpe jfif png gif bmp webp avif heic tif tiff svg psd "},
    [GUESS_CUE_SHEET] = {"a cue sheet", " cue "},
    [GUESS_TEXT] = {"a text file", " log txt nfo md m3u m3u8 pls xspf lrc srt toc accurip md5 sha1 "
                                   "sha256 ffp st5 sfv csv tsv json xml yml yaml ini htm html "},
    [GUESS_DOCUMENT] = {"a file of another kind",
                        " pdf doc docx odt rtf xls xlsx zip rar 7z tar gz xz par2 torrent iso db "
                        "sqlite exe mkv mov avi webm rpp als ptx "}};

bool file_starts_as(const char *path, bool (*test)(input *in))
{
    file_status status;
    report ignored = {0};
    input in = {0};
    bool passes = file_status_at(path, &status) && status.kind == KIND_FILE &&
                  !path_is_standard(path) && input_open_path(&in, path, &ignored) && test(&in);
    input_close(&in);
    return passes;
}

bool is_rfa_file(const char *path)
{
    return path_has_rfa_extension(path) || file_starts_as(path, input_is_rfa);
}

bool is_other_file(const job *current, const char *path)
{
    file_status status;
    return !path_is_standard(path) && strcmp(path, "/dev/stdout") != 0 &&
           file_status_at(path, &status) && status.kind == KIND_FILE &&
           !(current->in.status.kind == KIND_FILE && is_one_file(status.id, current->in.status.id));
}

static guess guess_container(container kind)
{
    return kind == CONTAINER_UNKNOWN ? GUESS_NONE
           : kind == CONTAINER_RAW   ? GUESS_RAW
           : sink_can_write(kind)    ? GUESS_AUDIO
                                     : GUESS_FOREIGN_AUDIO;
}

static guess guess_by_name(const char *path)
{
    const char *extension = path_extension(path);
    size_t length = strlen(extension);
    for (guess kind = GUESS_RFA; length > 0 && kind <= GUESS_DOCUMENT; kind++) {
        for (const char *at = guesses[kind].extensions; *at; at++) {
            if (*at == ' ' && strncasecmp(at + 1, extension, length) == 0 &&
                at[length + 1] == ' ') {
                return kind;
            }
        }
    }
    return guess_container(container_from_extension(extension));
}

/* Words and lines, in any 8-bit set or in UTF-16 with its mark. PCM has other codes too. */
static bool is_text(view start)
{
    bool is_wide = starts_with(start.data, start.size, "\xFF\xFE") ||
                   starts_with(start.data, start.size, "\xFE\xFF");
    size_t blanks = 0;
    size_t letters = 0;
    for (size_t i = 0; i < start.size; i++) {
        uint8_t code = start.data[i];
        bool is_blank = code == ' ' || code == '\t' || code == '\n' || code == '\r';
        if (code < ' ' && !is_blank && !(is_wide && code == 0)) {
            return false;
        }
        blanks += is_blank;
        letters += (code | 0x20) >= 'a' && (code | 0x20) <= 'z';
    }
    return blanks >= 2 && letters > 0;
}

/* A magic of two bytes, as of BMP or MP3, may as well be the start of PCM. */
static guess guess_by_content(input *in, bool may_be_pcm)
{
    static const char *const documents[] = {"%PDF-",      "PK\3\4",  "Rar!",
                                            "7z\xBC\xAF", "\177ELF", "SQLite format"};
    if (input_is_rfa(in)) {
        return GUESS_RFA;
    }
    identity id = container_identify(in);
    view start = input_view(in, 0, SNIFF_SIZE);
    rfa_picture picture = {.data = start.data, .size = start.size};
    if (picture_describe(&picture) && !(may_be_pcm && start.data[0] == 'B')) {
        return GUESS_PICTURE;
    }
    for (size_t i = 0; i < LENGTH(documents); i++) {
        if (starts_with(start.data, start.size, documents[i])) {
            return GUESS_DOCUMENT;
        }
    }
    bool is_doubtful = container_has(id.kind, IS_LOSSY) || id.kind == CONTAINER_SNDFILE;
    if (id.kind != CONTAINER_UNKNOWN && !(may_be_pcm && is_doubtful && id.start == 0)) {
        return guess_container(id.kind);
    }
    return is_text(start) ? GUESS_TEXT : GUESS_NONE;
}

static bool fits(guess seen, product kind)
{
    switch (kind) {
    case PRODUCT_RFA:
        return seen == GUESS_RFA;
    case PRODUCT_PICTURE:
        return seen == GUESS_PICTURE;
    case PRODUCT_CUE_SHEET:
        return seen == GUESS_CUE_SHEET;
    default:
        return seen == GUESS_AUDIO || seen == GUESS_RAW;
    }
}

/* What the file is if it cannot be an earlier output, and else GUESS_NONE. */
static guess find_other_kind(const char *path, product kind, report *log)
{
    guess named = guess_by_name(path);
    report ignored = {0};
    input in = {0};
    guess held = input_open_path(&in, path, &ignored)
                     ? guess_by_content(&in, kind == PRODUCT_RAW || fits(named, kind))
                     : GUESS_NONE;
    bool was_read = report_clean(&ignored) || in.status.kind != KIND_FILE;
    input_close(&in);
    if (!was_read) {
        report_error(log, OUTCOME_IO, "%s: %s", path, ignored.error);
    }
    /* An RFA file under an audio name is an earlier output all the same. */
    if (named != GUESS_NONE && !fits(named, kind) &&
        (named >= GUESS_PICTURE || !fits(held, kind))) {
        return named;
    }
    bool is_fitting_text = held == GUESS_TEXT && (fits(named, kind) || kind == PRODUCT_CUE_SHEET);
    return fits(held, kind) || is_fitting_text ? GUESS_NONE : held;
}

static size_t stem_length(const char *name)
{
    size_t extension = strlen(path_extension(name));
    return strlen(name) - extension - (extension > 0);
}

/* `rfenc *` and `rfdec *` make the second of two files the output. It is then likely to be another
 * recording, unless the two names differ only in their extensions. */
static bool may_come_from_wildcard(const job *current, const char *path)
{
    const settings *common = current->common;
    const char *first = path_base(current->task->input);
    const char *second = path_base(path);
    return common->path_count == 2 && strcmp(common->paths[1], path) == 0 && current->in.path &&
           (stem_length(first) != stem_length(second) ||
            strncmp(first, second, stem_length(first)) != 0);
}

bool guard_output(job *current, const char *path, product kind)
{
    report *log = &current->log;
    if (!is_other_file(current, path)) {
        return true;
    }
    guess other = find_other_kind(path, kind, log);
    if (other != GUESS_NONE) {
        return FAIL(log, OUTCOME_USAGE, "%s is %s, and is never overwritten", path,
                    guesses[other].name);
    }
    return report_clean(log);
}

bool open_guarded(job *current, const char *path, product kind)
{
    if (!guard_output(current, path, kind)) {
        return false;
    }
    if (!current->common->force && !current->replace && is_other_file(current, path) &&
        may_come_from_wildcard(current, path)) {
        bool are_both_rfa = kind == PRODUCT_RFA && is_rfa_file(current->task->input);
        return FAIL(&current->log, OUTCOME_IO,
                    "%s already exists, and as the second of two names it would be the output; %s",
                    path,
                    are_both_rfa ? "to recode both files in place, use --recompress"
                                 : "to replace it, name it with -o");
    }
    return job_open_output_at(current, path);
}

bool open_guarded_as(job *current, const char *extension, product kind)
{
    char *path = job_output_path(current, extension);
    bool opened = path && open_guarded(current, path, kind);
    free(path);
    return opened;
}
