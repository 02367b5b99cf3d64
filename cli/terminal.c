#include "cli/terminal.h"

#include "audiofile/input.h"
#include "audiofile/tags/text.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#define REDRAW_SECONDS 0.1
#define MAX_BAR_WIDTH 40
#define ERASE_LINE "\r\033[K"
#define LINE_SIZE (2 * PATH_MAX + 2048)

static const char *program_name = "";
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct {
    bool enabled, on_screen;
    uint64_t total, done;
    double started, drawn;
} bar;

void terminal_start(const char *program)
{
    program_name = program;
    /* A closed stream's number would go to an output file, and messages with it. */
    for (int fd = 0; fd <= STDERR_FILENO; fd++) {
        if (fcntl(fd, F_GETFD) < 0) {
            open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY);
        }
    }
    /* Let these fail as writes, with a message and an exit code. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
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

static void erase_bar(void)
{
    if (bar.on_screen) {
        fputs(ERASE_LINE, stderr);
        bar.on_screen = false;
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
    pthread_mutex_lock(&lock);
    erase_bar();
    fwrite(line, 1, length, stderr);
    pthread_mutex_unlock(&lock);
}

void terminal_error(const char *subject, const char *text)
{
    terminal_say("%s: %s%s%s", program_name, subject ? subject : "", subject ? ": " : "", text);
}

bool print_and_free(buffer *text, report *log)
{
    bool printed = (!text->failed || FAIL_MEMORY(log)) &&
                   (write_fully(STDOUT_FILENO, text->data, text->size) ||
                    FAIL(log, OUTCOME_IO, "cannot write standard output: %s", strerror(errno)));
    buffer_free(text);
    return printed;
}

double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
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

short_text format_position(uint64_t frame, uint32_t sample_rate)
{
    uint64_t seconds = sample_rate ? frame / sample_rate : 0;
    uint64_t milliseconds = sample_rate ? frame % sample_rate * 1000 / sample_rate : 0;
    short_text position;
    snprintf(position.text, sizeof position.text, "%" PRIu64 ":%02u.%03u", seconds / 60,
             (unsigned)(seconds % 60), (unsigned)milliseconds);
    return position;
}

static int terminal_width(void)
{
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

static void draw_bar(double elapsed)
{
    char line[200];
    short_text speed = format_size((uint64_t)((double)bar.done / (elapsed + 1e-6)));
    int columns = terminal_width() - 1;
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
    fprintf(stderr, "\r%.*s\033[K", columns, line);
    bar.on_screen = true;
}

void progress_start(uint64_t total_bytes)
{
    bar.enabled = isatty(STDERR_FILENO);
    bar.total = total_bytes;
    bar.started = seconds_now();
}

void progress_advance(uint64_t bytes)
{
    if (!bar.enabled) {
        return;
    }
    pthread_mutex_lock(&lock);
    double now = seconds_now();
    bar.done += bytes;
    if (bar.done > 0 && (!bar.on_screen || now - bar.drawn >= REDRAW_SECONDS)) {
        bar.drawn = now;
        draw_bar(now - bar.started);
    }
    pthread_mutex_unlock(&lock);
}

void progress_end(void)
{
    erase_bar();
    bar.enabled = false;
}
