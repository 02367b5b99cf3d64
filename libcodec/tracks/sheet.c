/* Cue sheets in text, as rippers write them. Commands that say nothing of tracks are passed over.
 */
#include "base/bytes.h"
#include "base/text.h"
#include "tracks/album.h"

#include <string.h>

#define BLANKS " \t"
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

/* A name counts with or without REM before it. */
static const struct {
    const char *name;
    rfa_field in_track, in_album;
} commands[] = {
    {"TITLE", RFA_FIELD_TITLE, RFA_FIELD_ALBUM},
    {"PERFORMER", RFA_FIELD_ARTIST, RFA_FIELD_ALBUM_ARTIST},
    {"SONGWRITER", RFA_FIELD_COMPOSER, RFA_FIELD_COMPOSER},
    {"COMPOSER", RFA_FIELD_COMPOSER, RFA_FIELD_COMPOSER},
    {"ISRC", RFA_FIELD_ISRC, RFA_FIELD_ISRC},
    {"CATALOG", RFA_FIELD_BARCODE, RFA_FIELD_BARCODE},
    {"DATE", RFA_FIELD_DATE, RFA_FIELD_DATE},
    {"GENRE", RFA_FIELD_GENRE, RFA_FIELD_GENRE},
    {"COMMENT", RFA_FIELD_COMMENT, RFA_FIELD_COMMENT},
    {"DISCID", RFA_FIELD_DISC_ID, RFA_FIELD_DISC_ID},
    {"DISCNUMBER", RFA_FIELD_DISC_NUMBER, RFA_FIELD_DISC_NUMBER},
    {"TOTALDISCS", RFA_FIELD_DISC_TOTAL, RFA_FIELD_DISC_TOTAL},
    {"REPLAYGAIN_TRACK_GAIN", RFA_FIELD_TRACK_GAIN, RFA_FIELD_TRACK_GAIN},
    {"REPLAYGAIN_TRACK_PEAK", RFA_FIELD_TRACK_PEAK, RFA_FIELD_TRACK_PEAK},
    {"REPLAYGAIN_ALBUM_GAIN", RFA_FIELD_ALBUM_GAIN, RFA_FIELD_ALBUM_GAIN},
    {"REPLAYGAIN_ALBUM_PEAK", RFA_FIELD_ALBUM_PEAK, RFA_FIELD_ALBUM_PEAK},
};

typedef struct sheet {
    rfa_album *album;
    int in_data_track;      /* which has no part in the audio */
    const char *file;       /* what follows the audio's FILE, which a sheet may repeat */
    size_t later_file_line; /* of another FILE that came after some audio; 0 if none has */
} sheet;

/* Every track but the last has at least the lines "TRACK 1" and "INDEX 1 0". */
size_t rfa_sheet_track_bound(size_t size)
{
    return rfa_at_most(size / 16 + 1, RFA_MAX_TRACK_NUMBER + 1);
}

/* ---- The parts of a line ---- */

static char *take_line(char **text)
{
    char *line = *text;
    char *end = line + strcspn(line, "\r\n");
    *text = end + (*end != 0) + (end[0] == '\r' && end[1] == '\n');
    *end = 0;
    return line;
}

static const char *take_word(char **line)
{
    char *word = *line + strspn(*line, BLANKS);
    char *end = word + strcspn(word, BLANKS);
    *line = end + (*end != 0);
    *end = 0;
    return word;
}

/* The rest of a line. Rippers do not escape quotes, so a quoted value ends at the last one. */
static const char *take_value(char *line)
{
    char *value = line + strspn(line, BLANKS);
    char *end = value + strlen(value);
    while (end > value && strchr(BLANKS, end[-1])) {
        *--end = 0;
    }
    if (*value == '"' && (end[-1] == '"' || !strchr(value + 1, '"'))) {
        end[end > value + 1 && end[-1] == '"' ? -1 : 0] = 0;
        value++;
    }
    return value;
}

/* 1 to 15 digits and then the given character. Returns what follows that, or NULL. */
static const char *read_number(const char *text, char ending, uint64_t *number)
{
    size_t digits = text ? strspn(text, "0123456789") : 0;
    if (digits == 0 || digits > 15 || text[digits] != ending) {
        return NULL;
    }
    *number = 0;
    for (size_t i = 0; i < digits; i++) {
        *number = 10 * *number + (uint64_t)(text[i] - '0');
    }
    return text + digits + 1;
}

/* MM:SS:FF, or a count of frames, as metaflac writes for audio that is not from a CD. */
static int read_time(const char *text, uint64_t rate, uint64_t *frame)
{
    uint64_t minutes = 0, seconds = 0, ticks = 0;
    if (read_number(text, 0, frame)) {
        return 1;
    }
    if (!read_number(read_number(read_number(text, ':', &minutes), ':', &seconds), 0, &ticks) ||
        minutes > 999999 || seconds >= 60 || ticks >= RFA_CUE_TICKS) {
        return 0;
    }
    *frame = (60 * minutes + seconds) * rate + ticks * rate / RFA_CUE_TICKS;
    return 1;
}

/* ---- Commands ---- */

static void read_track(sheet *state, char *line)
{
    rfa_album *album = state->album;
    uint64_t number;
    if (!read_number(take_word(&line), 0, &number)) {
        rfa_album_refuse(album, album->line, "TRACK has no number");
        return;
    }
    const char *type = take_word(&line);
    state->in_data_track = rfa_starts_with_name(type, "MODE") || rfa_starts_with_name(type, "CDI");
    if (!state->in_data_track) {
        rfa_album_add_track(album, number);
    }
}

static void read_index(const sheet *state, char *line)
{
    rfa_album *album = state->album;
    uint64_t number, frame;
    if (state->later_file_line > 0) {
        rfa_album_refuse(album, state->later_file_line, "the sheet is for more than one file");
    } else if (!read_number(take_word(&line), 0, &number)) {
        rfa_album_refuse(album, album->line, "INDEX has no number");
    } else if (!read_time(take_word(&line), album->info->sample_rate, &frame)) {
        rfa_album_refuse(album, album->line, "the time is not MM:SS:FF with SS < 60 and FF < 75");
    } else {
        rfa_album_add_index(album, number, frame);
    }
}

static void read_file(sheet *state, char *line)
{
    const rfa_album *album = state->album;
    const char *file = take_value(line);
    if (album->count <= 1 && album->next_index == 0) {
        state->file = file;
    }
    state->later_file_line = state->file && strcmp(file, state->file) == 0 ? 0 : album->line;
}

static void read_field(rfa_album *album, const char *name, char *line)
{
    const char *value = take_value(line);
    for (size_t i = 0; i < sizeof commands / sizeof *commands && *value; i++) {
        if (!rfa_is_name(name, commands[i].name)) {
            continue;
        }
        if (album->count > 0) {
            album->tracks[album->count - 1].fields[commands[i].in_track] = value;
        } else {
            album->fields[commands[i].in_album] = value;
        }
    }
}

static void read_line(sheet *state, char *line)
{
    rfa_album *album = state->album;
    const char *command = take_word(&line);
    if (rfa_is_name(command, "TRACK")) {
        read_track(state, line);
    } else if (rfa_is_name(command, "FILE")) {
        read_file(state, line);
    } else if (state->in_data_track) {
        return;
    } else if (rfa_is_name(command, "INDEX")) {
        read_index(state, line);
    } else {
        const char *name = rfa_is_name(command, "REM") ? take_word(&line) : command;
        read_field(album, name, line);
    }
}

void rfa_sheet_read(rfa_album *album, char *text)
{
    sheet state = {.album = album};
    if (strncmp(text, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0) {
        text += strlen(BYTE_ORDER_MARK);
    }
    while (*text && !album->fault.reason) {
        char *line = take_line(&text);
        album->line++;
        if (rfa_is_utf8(line)) {
            read_line(&state, line);
        } else {
            rfa_album_refuse(album, album->line, "the text is not UTF-8");
        }
    }
    rfa_album_end_track(album);
    if (album->count == 0) {
        rfa_album_refuse(album, album->line ? album->line : 1, "the sheet has no audio track");
    }
    album->fields[RFA_FIELD_ARTIST] = album->fields[RFA_FIELD_ALBUM_ARTIST];
}
