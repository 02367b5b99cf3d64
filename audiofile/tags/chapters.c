#include "audiofile/tags/chapters.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#define DIGITS "0123456789"
#define PREFIX_SIZE 7 /* "CHAPTER" */
#define MAX_CHAPTERS 1000
#define NONE UINT64_MAX

typedef struct chapter_list {
    uint64_t starts[MAX_CHAPTERS]; /* in ms, or NONE */
    int numbers[MAX_CHAPTERS];     /* after the cut, or -1 */
} chapter_list;

static const char *suffix_of(const char *key)
{
    return key + PREFIX_SIZE + strspn(key + PREFIX_SIZE, DIGITS);
}

long chapter_of_key(const char *key)
{
    size_t digits =
        strncasecmp(key, "CHAPTER", PREFIX_SIZE) == 0 ? strspn(key + PREFIX_SIZE, DIGITS) : 0;
    return digits >= 2 && digits <= 3 ? strtol(key + PREFIX_SIZE, NULL, 10) : -1;
}

/* HH:MM:SS.mmm in ms, or NONE. */
static uint64_t read_time(const char *text)
{
    uint64_t seconds = 0;
    for (int part = 0; part < 3; part++) {
        size_t digits = strspn(text, DIGITS);
        if (digits == 0 || digits > 5 || (part < 2 && text[digits] != ':')) {
            return NONE;
        }
        seconds = 60 * seconds + strtoul(text, NULL, 10);
        text += digits + (part < 2);
    }
    uint64_t time = 1000 * seconds;
    text += *text == '.';
    for (unsigned scale = 100; *text >= '0' && *text <= '9'; text++, scale /= 10) {
        time += (uint64_t)(*text - '0') * scale;
    }
    return *text ? NONE : time;
}

static uint64_t milliseconds(uint64_t frame, uint32_t rate)
{
    return frame / rate * 1000 + (frame % rate * 1000 + rate / 2) / rate;
}

/* The last chapter to start by the cut's start stays too, as its beginning. */
static void choose(chapter_list *list, uint64_t first, uint64_t end)
{
    uint64_t opening = 0;
    int next = -1;
    for (int i = 0; i < MAX_CHAPTERS; i++) {
        opening = list->starts[i] <= first && list->starts[i] > opening ? list->starts[i] : opening;
        next = next < 0 && list->starts[i] != NONE ? i : next;
    }
    for (size_t i = 0; i < MAX_CHAPTERS; i++) {
        list->numbers[i] = list->starts[i] >= opening && list->starts[i] < end ? next++ : -1;
    }
}

static void add_shifted(metadata *kept, const rfa_tag *tag, int number, uint64_t time)
{
    const char *suffix = suffix_of(tag->key);
    char text[48];
    buffer key = {0};
    snprintf(text, sizeof text, "CHAPTER%0*d", (int)(suffix - tag->key) - PREFIX_SIZE, number);
    buffer_append_text(&key, text);
    buffer_append_text(&key, suffix);
    snprintf(text, sizeof text, "%02" PRIu64 ":%02u:%02u.%03u", time / 3600000,
             (unsigned)(time / 60000 % 60), (unsigned)(time / 1000 % 60), (unsigned)(time % 1000));
    if (buffer_text(&key)) {
        metadata_add_tag(kept, buffer_text(&key), *suffix ? tag->value : text);
    }
    kept->out_of_memory |= key.failed;
    buffer_free(&key);
}

static bool is_chapter(const rfa_tag *tag, const void *user)
{
    (void)user;
    return chapter_of_key(tag->key) >= 0;
}

void chapters_cut(metadata *meta, uint32_t rate, uint64_t first, uint64_t end, report *log)
{
    chapter_list list;
    memset(list.starts, 0xFF, sizeof list.starts);
    for (size_t i = 0; i < meta->tag_count; i++) {
        long chapter = chapter_of_key(meta->tags[i].key);
        if (chapter >= 0 && !*suffix_of(meta->tags[i].key)) {
            list.starts[chapter] = read_time(meta->tags[i].value);
        }
    }
    uint64_t shift = milliseconds(first, rate);
    choose(&list, shift, end == RFA_UNKNOWN_FRAMES ? NONE : milliseconds(end, rate));
    metadata kept = {0};
    bool unreadable = false;
    for (size_t i = 0; i < meta->tag_count; i++) {
        long chapter = chapter_of_key(meta->tags[i].key);
        if (chapter >= 0 && list.numbers[chapter] >= 0) {
            uint64_t start = list.starts[chapter];
            add_shifted(&kept, &meta->tags[i], list.numbers[chapter],
                        start - smaller(start, shift));
        }
        unreadable |= chapter >= 0 && list.starts[chapter] == NONE;
    }
    if (unreadable) {
        report_loss(log, "a cut leaves out chapters whose time is not HH:MM:SS.mmm");
    }
    metadata_remove_if(meta, is_chapter, NULL);
    metadata_take(meta, &kept);
}
