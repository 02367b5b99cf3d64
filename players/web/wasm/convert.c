/* The work of rfenc and rfdec, for worker/convert.js. Bytes leave as they are made. */
#include "host.h"

#include "transcode/export.h"
#include "transcode/packer.h"

IMPORT(void, append_output, (const void *data, size_t size));
IMPORT(void, overwrite_output, (double offset, const void *data, size_t size));
IMPORT(void, give_position, (double bytes));

static bool append(void *user, const void *data, size_t size)
{
    (void)user;
    append_output(data, size);
    return true;
}

static bool overwrite(void *user, uint64_t offset, const void *data, size_t size)
{
    (void)user;
    overwrite_output((double)offset, data, size);
    return true;
}

static const writer output = {append, overwrite, NULL};

static void advance(void *user)
{
    (void)user;
    give_position((double)host_file()->position);
}

static bool pack(feed *from, packer *to)
{
    to->out = output;
    for (piece next; feed_next(from, &next);) {
        if (next.meta) {
            metadata_report(next.meta, feed_is_verbatim(from), from->log);
        }
        if (!packer_add(to, &next)) {
            return false;
        }
        advance(NULL);
    }
    return report_clean(from->log) && packer_finish(to);
}

/* extension is that of the file's name, without its dot. */
EXPORT(bool, web_encode, (rfa_level level, const char *extension))
{
    bool names_audio = container_from_extension(extension) != CONTAINER_UNKNOWN;
    feed_request request = {.extension = names_audio ? extension : "",
                            .codec = RFA_INIT(rfa_options)};
    request.codec.level = level;
    feed from = {0};
    packer to = {0};
    bool done = feed_open(&from, host_file(), &request) &&
                packer_open(&to, &from.info, &request.codec, from.audio.wants_md5, from.log) &&
                pack(&from, &to);
    packer_close(&to);
    feed_close(&from);
    return done;
}

static bool open_output(void *user, container kind, writer *out)
{
    (void)user;
    (void)kind;
    *out = output;
    return true;
}

static void note_damage(void *user, const char *line)
{
    (void)user;
    report_loss(host_file()->log, "%s", line);
}

/* extension names the format to write. */
EXPORT(bool, web_export, (const char *extension, bool salvage))
{
    static const watcher watch = {advance, note_damage, NULL};
    export_request request = {.format = container_from_extension(extension), .open = open_output};
    rfa_options options = RFA_INIT(rfa_options);
    options.salvage = salvage;
    unpacker stream = {0};
    export_result result;
    bool done = unpacker_open(&stream, host_file(), &options);
    stream.watcher = &watch;
    done = done && export_audio(&stream, &request, &result);
    if (done) {
        unpacker_note_foreign_tags(&stream, "which is passed over");
    }
    unpacker_close(&stream);
    return done;
}
