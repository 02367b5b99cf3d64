#include "transcode/channel_list.h"

#include <stdlib.h>
#include <string.h>

/* Between any blanks. 0 if there is no such channel. */
static unsigned read_channel(const char **at)
{
    *at += strspn(*at, " ");
    size_t digits = strspn(*at, "0123456789");
    unsigned long number = digits > 0 ? strtoul(*at, NULL, 10) : 0;
    *at += digits;
    *at += strspn(*at, " ");
    return number <= RFA_MAX_CHANNELS ? (unsigned)number : 0;
}

bool channel_list_parse(channel_list *list, const char *text, report *log)
{
    bool is_taken[RFA_MAX_CHANNELS + 1] = {0};
    const char *at = text;
    list->count = 0;
    do {
        unsigned first = read_channel(&at);
        unsigned last = first;
        if (*at == '-') {
            at++;
            last = read_channel(&at);
        }
        if (first == 0 || last < first || (*at && *at != ',')) {
            return FAIL(log, OUTCOME_USAGE,
                        "--channels takes numbers from 1 and ranges, such as 1,3-4, not '%s'",
                        text);
        }
        for (unsigned channel = first; channel <= last; channel++) {
            if (is_taken[channel]) {
                return FAIL(log, OUTCOME_USAGE, "--channels names channel %u twice", channel);
            }
            is_taken[channel] = true;
            list->channels[list->count++] = (uint16_t)(channel - 1);
        }
    } while (*at++);
    return true;
}
