#include "audiofile/tags/cue_text.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#define BLANKS " \t"
#define DIGITS "0123456789"

static const char *next_word(const char *text)
{
    text += strcspn(text, BLANKS "\r\n");
    return text + strspn(text, BLANKS);
}

/* MM:SS:FF or a number of frames. */
static uint64_t read_time(const char *text, uint32_t rate)
{
    uint64_t parts[3] = {0};
    size_t count = 0;
    for (bool more = true; more && count < LENGTH(parts) && strspn(text, DIGITS) > 0;) {
        char *end;
        parts[count++] = strtoull(text, &end, 10);
        more = *end == ':';
        text = end + more;
    }
    return count == 1 ? parts[0]
                      : cue_tick_frame((60 * parts[0] + parts[1]) * CUE_TICKS + parts[2], rate);
}

cue_line cue_line_at(const char *text, uint32_t rate)
{
    static const char *const names[] = {
        [CUE_FILE] = "FILE",   [CUE_TRACK] = "TRACK", [CUE_INDEX] = "INDEX",
        [CUE_FLAGS] = "FLAGS", [CUE_ISRC] = "ISRC",   [CUE_CATALOG] = "CATALOG"};
    cue_line line = {.start = text, .next = text_next_line(text)};
    text += strncmp(text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    text += strspn(text, BLANKS);
    size_t length = strcspn(text, BLANKS "\r\n");
    for (size_t i = 0; i < LENGTH(names); i++) {
        if (names[i] && strlen(names[i]) == length && strncasecmp(names[i], text, length) == 0) {
            line.command = (cue_command)i;
        }
    }
    text = next_word(text);
    line.argument = text + (*text == '"');
    line.number = strspn(text, DIGITS) > 0 ? (unsigned)strtoul(text, NULL, 10) : 0;
    text = next_word(text);
    if (line.command == CUE_INDEX) {
        line.frame = read_time(text, rate);
    } else if (line.command == CUE_TRACK &&
               (strncasecmp(text, "MODE", 4) == 0 || strncasecmp(text, "CDI", 3) == 0)) {
        line.command = CUE_DATA_TRACK;
    }
    return line;
}

bool cue_states_emphasis(const cue_line *line)
{
    for (const char *at = line->argument; line->command == CUE_FLAGS && at < line->next; at++) {
        if (strncasecmp(at, "PRE", 3) == 0) {
            return true;
        }
    }
    return false;
}

void cue_end_line(buffer *out, const cue_line *line)
{
    const char *end = line->start + strcspn(line->start, "\r\n");
    buffer_append(out, end, (size_t)(line->next - end));
}

bool cue_append_index(buffer *out, unsigned number, uint64_t frame, uint32_t rate)
{
    char text[64];
    uint64_t tick = cue_frame_tick(frame, rate);
    bool is_on_tick = cue_tick_frame(tick, rate) == frame;
    if (is_on_tick) {
        snprintf(text, sizeof text, "    INDEX %02u %02" PRIu64 ":%02u:%02u", number,
                 tick / CUE_TICKS / 60, (unsigned)(tick / CUE_TICKS % 60),
                 (unsigned)(tick % CUE_TICKS));
    } else {
        snprintf(text, sizeof text, "    INDEX %02u %" PRIu64, number, frame);
    }
    buffer_append_text(out, text);
    return is_on_tick;
}

long cue_track_of_key(const char *key, const char **name)
{
    size_t prefix = strlen("CUE_TRACK");
    size_t digits = strncasecmp(key, "CUE_TRACK", prefix) == 0 ? strspn(key + prefix, DIGITS) : 0;
    if (digits == 0 || digits > 6 || key[prefix + digits] != '_' || !key[prefix + digits + 1]) {
        return -1;
    }
    *name = key + prefix + digits + 1;
    return strtol(key + prefix, NULL, 10);
}
