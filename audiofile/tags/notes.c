/* What the readers of tags have to tell, gathered so that each thing is said once a file. */
#include "audiofile/tags/metadata.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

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

/* A value that is the start of the fuller one was only cut to fit its field. */
static bool is_start_of(const char *value, const char *fuller)
{
    value += strspn(value, "0");
    return strncmp(fuller + strspn(fuller, "0"), value, strlen(value)) == 0;
}

static void list_other_values(metadata *meta, const metadata *other, const char *name)
{
    const rfa_tag **ours = tags_by_key(meta->tags, meta->tag_count);
    const rfa_tag **theirs = tags_by_key(other->tags, other->tag_count);
    meta->out_of_memory |= !ours || !theirs;
    for (size_t i = 0, count; ours && theirs && i < other->tag_count; i += count) {
        count = tags_with_same_key(theirs + i, other->tag_count - i);
        const rfa_tag *const *found = tags_find(ours, meta->tag_count, theirs[i]->key);
        size_t known =
            found ? tags_with_same_key(found, (size_t)(ours + meta->tag_count - found)) : 0;
        for (size_t j = 0; found && j < count; j++) {
            if (j >= known || !is_start_of(theirs[i + j]->value, found[j]->value)) {
                metadata_leave_out(meta, "another %.40s in the %s tag", theirs[i]->key, name);
            }
        }
    }
    free(ours);
    free(theirs);
}

static void list_other_pictures(metadata *meta, const metadata *other, const char *name)
{
    for (const rfa_picture *p = other->pictures; p && p < other->pictures + other->picture_count;
         p++) {
        bool has_type = false;
        bool has_copy = false;
        for (size_t i = 0; i < meta->picture_count && !has_copy; i++) {
            const rfa_picture *own = &meta->pictures[i];
            has_type |= own->type == p->type;
            has_copy = own->size == p->size && memcmp(own->data, p->data, p->size) == 0;
        }
        if (has_type && !has_copy) {
            metadata_leave_out(meta, "another picture in the %s tag", name);
        }
    }
}

void metadata_fill(metadata *meta, metadata *other, const char *name)
{
    if (other->tag_count > 0) {
        list_other_values(meta, other, name);
    }
    list_other_pictures(meta, other, name);
    metadata_subtract(other, meta);
    metadata_take(meta, other);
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
        report_loss(to, "%s: %s", fate, meta->left_out);
    }
    if (meta->over_limit) {
        report_loss(to, "tags or pictures beyond the limits (" METADATA_LIMITS ") are %s", fate);
    }
    meta->doubts = 0;
    meta->left_out[0] = 0;
    meta->over_limit = false;
    return true;
}
