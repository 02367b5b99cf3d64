#include "audiofile/report.h"

#include <stdarg.h>
#include <stdio.h>

void report_error(report *log, outcome kind, const char *format, ...)
{
    if (!report_clean(log)) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(log->error, sizeof log->error, format, arguments);
    va_end(arguments);
    log->outcome = kind;
}

void report_warning(report *log, const char *format, ...)
{
    char text[sizeof log->error];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (log->warn) {
        log->warn(log->user, text);
    }
}

void report_loss(report *log, const char *format, ...)
{
    char text[sizeof log->error];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (!log->loss[0]) {
        snprintf(log->loss, sizeof log->loss, "%.*s", (int)sizeof log->loss - 1, text);
    }
    report_warning(log, "%s", text);
}
