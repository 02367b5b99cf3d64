/* The date of version 2.3: TYER is YYYY, TDAT is DDMM and TIME is HHMM. */
#include "audiofile/tags/id3_frames.h"

#include <stdio.h>
#include <stdlib.h>

/* The value of a key if it is four digits, of which the two pairs lie within bounds. */
static const char *find_pairs(const metadata *meta, const char *key, unsigned long least,
                              unsigned long most_first, unsigned long most_second)
{
    const char *text = metadata_find(meta, key);
    if (!text || strlen(text) != 4 || strspn(text, "0123456789") != 4) {
        return NULL;
    }
    unsigned long first = strtoul(text, NULL, 10) / 100;
    unsigned long second = strtoul(text + 2, NULL, 10);
    return smaller(first, second) >= least && first <= most_first && second <= most_second ? text
                                                                                           : NULL;
}

void id3_join_date(metadata *meta)
{
    const char *year = metadata_find(meta, "TYER");
    const char *known = metadata_find(meta, "DATE");
    if (!year || (known && strncmp(known, year, strlen(year)) != 0)) {
        return;
    }
    const char *day =
        find_pairs(meta, "TYER", 0, 99, 99) ? find_pairs(meta, "TDAT", 1, 31, 12) : NULL;
    const char *time = day ? find_pairs(meta, "TIME", 0, 23, 59) : NULL;
    char date[24] = "";
    if (day) {
        int length = snprintf(date, sizeof date, "%.4s-%.2s-%.2s", year, day + 2, day);
        if (time) {
            snprintf(date + length, sizeof date - (size_t)length, "T%.2s:%.2s", time, time + 2);
        }
    }
    if (known && strncmp(known, date, strlen(date)) != 0) {
        return;
    }
    if (!known && day) {
        metadata_add_tag(meta, "DATE", date);
    }
    for (size_t i = 0, count = meta->tag_count; !known && !day && i < count; i++) {
        if (strcmp(meta->tags[i].key, "TYER") == 0) {
            metadata_add_tag(meta, "DATE", meta->tags[i].value);
        }
    }
    const char *const used[] = {"TYER", day ? "TDAT" : NULL, time ? "TIME" : NULL};
    for (size_t i = 0; i < LENGTH(used) && used[i]; i++) {
        metadata_set(meta, used[i], NULL);
    }
}
