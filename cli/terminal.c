#include "cli/terminal.h"

#include "audiofile/tags/text.h"
#include "system/file.h"
#include "system/process.h"
#include "system/threads.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#define REDRAW_SECONDS 0.1
#define MAX_BAR_WIDTH 40
#define MAX_BAR_LINE 100
#define LINE_SIZE (10 * KIB) /* two long paths and a message */

static const char *program_name = "";
static mutex lock = MUTEX_INIT;
static struct {
    bool enabled;
    int on_screen; /* columns */
    uint64_t total, done;
    double started, drawn;
} bar;

void terminal_start(const char *program)
{
    program_name = program;
}

bool is_control_code(uint32_t code)
{
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
}

/* Puts the first character's visible form in piece, and returns its length in text. */
static size_t make_visible(char piece[8], const char *text)
{
    uint32_t code;
    size_t length = utf8_decode((const uint8_t *)text, strnlen(text, 4), &code);
    if (length > 0 && !is_control_code(code)) {
        snprintf(piece, 8, "%.*s", (int)length, text);
    } else if (*text == '\n') {
        snprintf(piece, 8, "\\n");
    } else if (length > 1) {
        snprintf(piece, 8, "\\u%04X", (uint16_t)code);
    } else {
        snprintf(piece, 8, "\\x%02X", (uint8_t)*text);
    }
    return length ? length : 1;
}

void append_visible(buffer *out, const char *text)
{
    char piece[8];
    while (*text) {
        text += make_visible(piece, text);
        buffer_append_text(out, piece);
    }
}

/* Spaces do the erasing, since not every Windows console knows escape sequences. */
static void show_bar(const char *text, int columns)
{
    char line[MAX_BAR_LINE + 3];
    int length = snprintf(line, sizeof line, "\r%-*.*s%s", bar.on_screen, columns, text,
                          columns > 0 ? "" : "\r");
    file_write(STANDARD_ERROR, line, (size_t)length);
    bar.on_screen = (int)strnlen(text, (size_t)columns);
}

static void erase_bar(void)
{
    if (bar.on_screen) {
        show_bar("", 0);
    }
}

/* Takes no memory from the heap, since it also reports the lack of it. */
void terminal_say(const char *format, ...)
{
    char text[LINE_SIZE];
    char line[LINE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    size_t length = 0;
    for (const char *rest = text; *rest && length + 8 < sizeof line;) {
        rest += make_visible(line + length, rest);
        length += strlen(line + length);
    }
    line[length++] = '\n';
    mutex_lock(&lock);
    erase_bar();
    file_write(STANDARD_ERROR, line, length);
    mutex_unlock(&lock);
}

void terminal_error(const char *subject, const char *text)
{
    terminal_say("%s: %s%s%s", program_name, subject ? subject : "", subject ? ": " : "", text);
}

bool print_and_free(buffer *text, report *log)
{
    bool printed = (!text->failed || FAIL_MEMORY(log)) &&
                   (file_write(STANDARD_OUTPUT, text->data, text->size) ||
                    FAIL(log, OUTCOME_IO, "cannot write standard output: %s", strerror(errno)));
    buffer_free(text);
    return printed;
}

short_text format_size(uint64_t bytes)
{
    static const char *const units[] = {"bytes", "kB", "MB", "GB", "TB", "PB", "EB"};
    double value = (double)bytes;
    size_t unit = 0;
    while (value >= 999.5) {
        value /= 1000;
        unit++;
    }
    int decimals = unit == 0 || value >= 100 ? 0 : value >= 10 ? 1 : 2;
    short_text size;
    snprintf(size.text, sizeof size.text, "%.*f %s", decimals, value, units[unit]);
    return size;
}

static void draw_bar(double elapsed)
{
    char line[2 * MAX_BAR_LINE];
    short_text speed = format_size((uint64_t)((double)bar.done / (elapsed + 1e-6)));
    int columns = process_terminal_width();
    columns = columns > 1 ? (int)smaller((uint64_t)columns - 1, MAX_BAR_LINE) : 79;
    if (bar.total == 0) {
        snprintf(line, sizeof line, "%s read, %s/s", format_size(bar.done).text, speed.text);
    } else {
        double part = (double)smaller(bar.done, bar.total) / (double)bar.total;
        uint64_t left = (uint64_t)(elapsed * (1 - part) / (part + 1e-9) + 0.5);
        int width = columns < 46 ? 10 : (int)smaller((uint64_t)columns - 36, MAX_BAR_WIDTH);
        char cells[MAX_BAR_WIDTH + 1] = {0};
        memset(cells, '-', (size_t)width);
        memset(cells, '#', (size_t)(part * width));
        snprintf(line, sizeof line, "[%s] %3d%%  %" PRIu64 ":%02u left  %s/s", cells,
                 (int)(part * 100), left / 60, (unsigned)(left % 60), speed.text);
    }
    show_bar(line, columns);
}

void progress_start(uint64_t total_bytes)
{
    bar.enabled = file_is_terminal(STANDARD_ERROR);
    bar.total = total_bytes;
    bar.done = 0;
    bar.started = seconds_now();
}

void progress_advance(uint64_t bytes)
{
    if (!bar.enabled) {
        return;
    }
    mutex_lock(&lock);
    double now = seconds_now();
    bar.done += bytes;
    if (bar.done > 0 && (!bar.on_screen || now - bar.drawn >= REDRAW_SECONDS)) {
        bar.drawn = now;
        draw_bar(now - bar.started);
    }
    mutex_unlock(&lock);
}

void progress_end(void)
{
    erase_bar();
    bar.enabled = false;
}
