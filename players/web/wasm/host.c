#include "host.h"

#include "transcode/unpack.h"

#include <errno.h>

/* Returns the number of bytes read, or -1. */
IMPORT(int, read_file, (double offset, void *buffer, size_t size));
IMPORT(void, give_note, (const char *text));

static report messages;
static input file;

static ptrdiff_t read_at(void *user, uint64_t offset, void *data, size_t size)
{
    (void)user;
    errno = EIO;
    return read_file((double)offset, data, size);
}

static void warn(void *user, const char *text)
{
    (void)user;
    give_note(text);
}

input *host_file(void)
{
    return &file;
}

EXPORT(void, web_start, (double size))
{
    messages.warn = warn;
    file = input_from_callback(read_at, NULL, (uint64_t)size, &messages);
}

EXPORT(bool, web_is_rfa, (void))
{
    return input_is_rfa(&file);
}

EXPORT(const char *, web_error, (void))
{
    return messages.error;
}
