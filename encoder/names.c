/* Which names are inputs, and which is the output. */
#include "cli/guard.h"
#include "cli/paths.h"
#include "encoder/rfenc.h"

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

static bool is_never_output(const char *second)
{
    (void)second;
    return false;
}

/* MP4 and Ogg also hold films and pictures, and a correction file starts as WavPack does. So with
 * no name to go by, these count only if they can be read with nothing left out. */
static bool starts_as_readable_audio(input *in)
{
    container kind = container_identify(in).kind;
    if (kind == CONTAINER_UNKNOWN || kind == CONTAINER_SNDFILE || sink_can_write(kind)) {
        return kind != CONTAINER_UNKNOWN;
    }
    source trial;
    bool is_audio = source_open(&trial, in) && !in->log->loss[0];
    source_close(&trial);
    return is_audio;
}

/* An MP4 or WavPack file may hold audio of either sort, which only its reader can tell. */
static bool starts_as_unwanted_audio(input *in)
{
    container kind = container_identify(in).kind;
    return kind != CONTAINER_UNKNOWN && !sink_can_write(kind) && source_is_unsupported(in);
}

static bool is_raw_name(const char *path)
{
    return container_from_extension(path_extension(path)) == CONTAINER_RAW;
}

static bool is_audio_file(const char *path)
{
    return (path_has_audio_extension(path) && !is_raw_name(path)) ||
           file_starts_as(path, starts_as_readable_audio);
}

/* With --copy-others, song.mp3 is copied, and so is no rival of song.flac. */
static bool is_wanted_audio_file(const char *path)
{
    return is_audio_file(path) && !file_starts_as(path, starts_as_unwanted_audio);
}

plan_rules choose_rules(const encode_request *request, const settings *common)
{
    if (request->retag || request->recompress) {
        return (plan_rules){request->retag ? is_new_name : is_never_output, is_rfa_file, true};
    }
    if (request->raw) {
        return (plan_rules){is_output, is_raw_name, false};
    }
    return (plan_rules){is_output, common->copy_others ? is_wanted_audio_file : is_audio_file,
                        false};
}
