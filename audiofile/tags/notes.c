/* What the readers of tags have to tell, gathered so that each thing is said once a file. */
#include "audiofile/tags/metadata.h"

#include <stdarg.h>
#include <stdio.h>

#define MORE "and more"

void metadata_leave_out(metadata *meta, const char *format, ...)
{
    char name[sizeof meta->left_out];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name, sizeof name, format, arguments);
    va_end(arguments);
    size_t used = strlen(meta->left_out);
    if (strstr(meta->left_out, name) || strstr(meta->left_out, MORE)) {
        return;
    }
    size_t room = sizeof meta->left_out - used;
    bool fits = strlen(name) + sizeof ", , " MORE <= room || (used == 0 && strstr(name, MORE));
    snprintf(meta->left_out + used, room, "%s%s", used ? ", " : "", fits ? name : MORE);
}

bool metadata_report(metadata *meta, bool source_is_kept, report *log)
{
    if (meta->out_of_memory || meta->flac_blocks.failed) {
        return FAIL_MEMORY(log);
    }
    report aside = {.warn = log->warn, .user = log->user};
    report *to = source_is_kept ? &aside : log;
    const char *fate = source_is_kept ? "kept only in the source's own bytes" : "left out";
    text_report(meta->doubts, to);
    if (meta->left_out[0]) {
        report_loss(to, "%s, for want of a tag to hold it: %s", fate, meta->left_out);
    }
    if (meta->over_limit) {
        report_loss(to, "tags or pictures beyond the limits (" METADATA_LIMITS ") are %s", fate);
    }
    meta->doubts = 0;
    meta->left_out[0] = 0;
    meta->over_limit = false;
    return true;
}
